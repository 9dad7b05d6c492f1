import pytest

from tests.market.bids.submitting import (
    csv,
    curve,
    real_time,
    resource,
    rows,
    schedules,
    segments,
    verdicts,
)

UNIT = resource(pmin_mw=50, pmax_mw=200)
HEAT_RATE = csv("resource,from_mw,to_mw,btu_per_kwh", "G,50,200,9000")


def scheduled(mw, **more):
    return {"schedules": [{"mw": mw, "online": mw != 0}], **more}


def test_a_blank_market_is_both_and_a_real_time_price_may_fall():
    """BID-7"""
    both = csv(
        "resource,market,hour,from_mw,to_mw,price", "G,,,50,200,30", "G,real_time,1,50,200,9"
    )
    bids = real_time(UNIT, hours=2, energy_bids=both, cleared=scheduled(120))
    assert (segments(bids), schedules(bids)) == ([(50, 200, 9), (50, 200, 30)], [])
    assert rows(bids.status, "market", "status") == [("real_time", "valid")] * 2


def test_day_ahead_bids_lapse():
    bids = real_time(
        UNIT,
        energy_bids=curve((50, 200, 30), market="day_ahead"),
        ruc_bids=csv("resource,mw,price", "G,10,1"),
    )
    assert bids.energy.empty and bids.ruc.empty and bids.status.empty


def test_real_time_bids_are_validated():
    bids = real_time(
        UNIT, energy_bids=curve((50, 200, 1001), market="real_time"), cleared=scheduled(90)
    )
    assert verdicts(bids) == [("invalid", "BID-9"), ("generated", "BID-35")]
    assert (segments(bids), schedules(bids)) == ([], [("day_ahead", 90)])


@pytest.mark.parametrize(
    ("market", "expected"), [("", []), ("real_time", [("rejected", "RT-1")] * 2)]
)
def test_loads_do_not_bid(market, expected):
    """BID-14"""
    bids = real_time(
        resource(kind="load"),
        energy_bids=curve((10, 50, 90), market=market),
        self_schedules=csv("resource,market,mw", f"G,{market},10"),
        cleared=scheduled(-50),
    )
    assert (segments(bids), schedules(bids), verdicts(bids)) == ([], [], expected)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (",30,", [("day_ahead", 20)]),
        ("real_time,30,", [("day_ahead", 20)]),
        ("real_time,30,etc", [("etc", 30)]),
    ],
)
def test_an_export_holds_its_schedule_unless_it_has_contract_rights(line, expected):
    """RT-1, RT-34"""
    given = csv("resource,market,mw,priority", f"G,{line}")
    bids = real_time(resource(kind="export"), self_schedules=given, cleared=scheduled(-20))
    assert schedules(bids) == expected


def test_a_priced_export_bid_replaces_the_schedule():
    offer = curve((0, 10, 40), market="real_time")
    bids = real_time(resource(kind="export"), energy_bids=offer, cleared=scheduled(-20))
    assert (segments(bids), schedules(bids)) == ([(0, 10, 40)], [])


@pytest.mark.parametrize(
    ("market", "rules"), [("", ["BID-35"]), ("real_time", ["BID-17", "BID-35"])]
)
def test_a_block_is_day_ahead_only_and_its_schedule_stands(market, rules):
    offer = curve((0, 50, 20), market=market, block="night")
    bids = real_time(resource(kind="import"), energy_bids=offer, cleared=scheduled(50))
    assert (schedules(bids), bids.status["rule"].tolist()) == ([("day_ahead", 50)], rules)


def test_a_path_closed_after_the_day_ahead_carries_nothing():
    """BID-18"""
    bids = real_time(
        resource(kind="import", location="TIE"),
        interties=csv("intertie,bus,market,import_limit_mw", "TIE,A,,99", "TIE,A,real_time,0"),
        cleared=scheduled(50),
    )
    assert bids.energy.empty and bids.self_schedules.empty


def test_a_curve_is_filled_and_extended_over_the_schedule_and_ruc_capacity():
    cleared = scheduled(120, ruc_awards=[{"market": "ruc", "capacity_mw": 30}])
    bids = real_time(UNIT, energy_bids=curve((80, 100, 60)), heat_rates=HEAT_RATE, cleared=cleared)
    assert segments(bids) == [(50, 80, 47), (80, 100, 60), (100, 150, 60)]
    assert verdicts(bids) == [("modified", "BID-35")] * 2


def test_upward_reserves_are_covered_by_energy():
    """BID-23, RT-2"""
    awards = [
        {"product": "spin", "mw": 10, "self_provided_mw": 5},
        {"product": "reg_up", "mw": 20},
        {"product": "reg_down", "mw": 40},
    ]
    bids = real_time(UNIT, heat_rates=HEAT_RATE, cleared=scheduled(100, as_awards=awards))
    assert (schedules(bids), segments(bids)) == ([("day_ahead", 100)], [(100, 135, 47)])
    assert verdicts(bids) == [("generated", "BID-35"), ("generated", "BID-23")]
    assert rows(bids.reserves, "product", "mw") == [("reg_down", 40), ("reg_up", 20), ("spin", 15)]


def test_with_no_cost_data_energy_is_inserted_at_its_day_ahead_price_or_the_cap():
    cleared = scheduled(0, as_awards=[{"product": "non_spin", "mw": 70}])
    unknown = real_time(UNIT, cleared=cleared)
    assert segments(unknown) == [(50, 70, 1000)]
    assert unknown.reserves["offline_mw"].tolist() == [70]
    offer = {"market": "day_ahead", "from_mw": 50, "to_mw": 200, "price": 33}
    assert segments(real_time(UNIT, cleared=cleared | {"energy_offers": [offer]})) == [(50, 70, 33)]


def test_capacity_under_an_award_cannot_be_self_scheduled():
    bids = real_time(
        UNIT,
        self_schedules=csv("resource,market,mw", "G,real_time,190"),
        cleared=scheduled(100, as_awards=[{"product": "spin", "mw": 20}]),
    )
    assert (verdicts(bids)[0], schedules(bids)) == (("invalid", "BID-7"), [("day_ahead", 100)])


@pytest.mark.parametrize(
    ("figures", "cleared", "inserted"),
    [
        ({"min_up_h": 4}, None, [(50, 180, 47)]),
        ({"min_up_h": 4.5}, None, []),
        ({"min_up_h": 9}, scheduled(60), [(60, 180, 47)]),
        ({"min_up_h": 9}, {"schedules": [{"market": "ruc", "online": True}]}, [(50, 180, 47)]),
        ({"use_limited": True}, scheduled(60), []),
    ],
)
def test_ra_is_owed_if_committed_or_short_start(figures, cleared, inserted):
    """RA-17, RA-18"""
    unit = UNIT | {"ra_mw": 180, "startup_minutes": 60} | figures
    assert segments(real_time(unit, heat_rates=HEAT_RATE, cleared=cleared)) == inserted


@pytest.mark.parametrize(("technology", "top_mw"), [("wind", 90), ("steam", 10)])
def test_wind_keeps_its_curve_whatever_the_hours_limit(technology, top_mw):
    plant = resource(pmax_mw=90, ra_mw=90, technology=technology)
    bids = real_time(plant, resource_limits=csv("resource,pmax_mw", "G,10"))
    assert bids.energy["to_mw"].tolist() == [top_mw]


def test_an_energy_bid_offers_each_certified_service_that_it_left_out():
    """BID-35, RT-2"""
    tables = {
        "as_certificates": csv("resource,product,mw", "G,spin,40", "G,non_spin,25", "G,reg_up,9"),
        "as_bids": csv("resource,product,mw,price", "G,non_spin,5,7"),
    }
    bids = real_time(UNIT | {"ramp_mw_per_min": 3}, energy_bids=curve((50, 200, 30)), **tables)
    assert rows(bids.reserves, "product", "mw", "price") == [
        ("non_spin", 5, 7),
        ("reg_up", 9, 0),
        ("spin", 30, 0),
    ]
    assert verdicts(bids, "spin") == [("generated", "BID-35")]
    assert real_time(UNIT, **tables).reserves["product"].tolist() == ["non_spin"]


@pytest.mark.parametrize(
    ("market", "expected"), [("", []), ("real_time", [("rejected", "BID-23")])]
)
def test_self_provision_is_made_day_ahead(market, expected):
    given = csv("resource,market,product,mw,self_provided", f"G,{market},spin,5,1")
    bids = real_time(UNIT, as_bids=given)
    assert (len(bids.reserves), verdicts(bids, "spin")) == (0, expected)
