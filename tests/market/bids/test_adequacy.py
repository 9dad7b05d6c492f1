import pytest

from tests.market.bids.submitting import csv, curve, day_ahead, resource, rows, segments, verdicts

RA_UNIT = resource(pmin_mw=50, pmax_mw=200, ra_mw=180)
MERCHANT = resource(pmin_mw=50, pmax_mw=200)
HEAT_RATE = csv("resource,from_mw,to_mw,btu_per_kwh", "G,50,200,9000")
SHORT_BID = [(50, 100, 30), (100, 140, 55)]


def ruc_bid(mw, price=5):
    return csv("resource,mw,price", f"G,{mw},{price}")


def ruc_offers(bids):
    return rows(bids.ruc, "ra_mw", "mw", "price")


@pytest.mark.parametrize(("gas", "price"), [(5, 55), (6.5, 60.5), (200, 1000)])
def test_an_ra_bid_is_extended_at_proxy_cost_or_its_last_price(gas, price):
    """BID-4, BID-33, and the rulebook's second example."""
    bids = day_ahead(
        RA_UNIT,
        rules={"gas_usd_per_mmbtu": gas},
        energy_bids=curve(*SHORT_BID),
        heat_rates=HEAT_RATE,
    )
    assert segments(bids) == [*SHORT_BID, (140, 180, price)]
    assert verdicts(bids) == [("modified", "BID-33")]


def test_use_limited_ra_is_never_extended_and_enters_ruc_as_far_as_it_bid():
    limited = RA_UNIT | {"use_limited": True}
    bids = day_ahead(limited, energy_bids=curve(*SHORT_BID), heat_rates=HEAT_RATE)
    assert (segments(bids), ruc_offers(bids)) == (SHORT_BID, [(140, 0, 0)])
    silent = day_ahead(limited, heat_rates=HEAT_RATE)
    assert silent.energy.empty and silent.ruc.empty


def test_a_generated_bid_follows_the_heat_rates_and_the_hours_outages():
    """BID-34, RA-15, RA-17: 8,000 and 10,000 Btu/kWh at $5, plus $2."""
    bids = day_ahead(
        RA_UNIT,
        hours=3,
        heat_rates=csv("resource,from_mw,to_mw,btu_per_kwh", "G,50,130,8000", "G,130,200,10000"),
        resource_limits=csv("resource,hour,pmax_mw", "G,2,120", "G,3,40"),
    )
    assert rows(bids.energy, "hour", "from_mw", "to_mw", "price") == [
        (1, 50, 130, 42),
        (1, 130, 180, 52),
        (2, 50, 120, 42),
    ]
    assert verdicts(bids) == [("generated", "BID-34")] * 2
    assert rows(bids.ruc, "hour", "ra_mw") == [(1, 180), (2, 120)]


def test_an_invalid_ra_bid_is_replaced():
    bids = day_ahead(RA_UNIT, energy_bids=curve((50, 200, 2000)), heat_rates=HEAT_RATE)
    assert segments(bids) == [(50, 180, 47)]
    assert verdicts(bids) == [("invalid", "BID-9"), ("generated", "BID-34")]


def test_ra_that_bid_only_reserves_is_priced_at_its_default_bid():
    spin = csv("resource,product,mw,price", "G,spin,20,3")
    assert segments(day_ahead(RA_UNIT, as_bids=spin, heat_rates=HEAT_RATE)) == [(50, 180, 51.7)]


def test_with_no_heat_rate_the_cost_is_the_negotiated_bid_or_else_vom():
    negotiated = csv("resource,from_mw,to_mw,price", "G,50,200,44")
    assert segments(day_ahead(RA_UNIT, default_energy_bids=negotiated)) == [(50, 180, 44)]
    assert segments(day_ahead(RA_UNIT)) == [(50, 180, 2)]


@pytest.mark.parametrize(("mw", "inserted"), [(100, [(100, 180, 47)]), (180, [])])
def test_a_self_schedule_counts_toward_the_obligation(mw, inserted):
    bids = day_ahead(RA_UNIT, self_schedules=csv("resource,mw", f"G,{mw}"), heat_rates=HEAT_RATE)
    assert segments(bids) == inserted


def test_ra_under_pmin_is_met_by_offering_minimum_load():
    assert segments(day_ahead(RA_UNIT | {"ra_mw": 30}, heat_rates=HEAT_RATE)) == [(50, 50, 47)]


def test_ra_enters_ruc_free_and_a_bid_prices_only_the_rest():
    """BID-20, RA-16"""
    unbid = day_ahead(RA_UNIT)
    assert (ruc_offers(unbid), verdicts(unbid, "ruc")) == ([(180, 0, 0)], [("generated", "RA-16")])
    priced = day_ahead(RA_UNIT, ruc_bids=ruc_bid(150))
    assert (ruc_offers(priced), verdicts(priced, "ruc")) == (
        [(180, 20, 5)],
        [("modified", "BID-20")],
    )
    assert segments(priced) == [(50, 200, 2)]


def test_an_energy_curve_is_extended_over_its_ruc_bid():
    bids = day_ahead(MERCHANT, energy_bids=curve(*SHORT_BID), ruc_bids=ruc_bid(120))
    assert (segments(bids), ruc_offers(bids)) == ([*SHORT_BID, (140, 170, 55)], [(0, 120, 5)])


@pytest.mark.parametrize(
    ("bidder", "ruc_bids", "verdict"),
    [
        (MERCHANT, ruc_bid(10, 250.01), ("invalid", "BID-11")),
        (MERCHANT, ruc_bid(10, -1), ("invalid", "BID-11")),
        (MERCHANT, ruc_bid(151), ("invalid", "BID-20")),
        (MERCHANT, ruc_bid(-1), ("rejected", "BID-12")),
        (MERCHANT, csv(ruc_bid(10), "G,10,6"), ("rejected", "BID-20")),
        (MERCHANT | {"technology": "hydro"}, ruc_bid(10), ("invalid", "DA-21")),
        (resource(kind="import"), ruc_bid(10), ("invalid", "DA-21")),
        (resource(kind="load"), ruc_bid(10), ("invalid", "BID-12")),
    ],
)
def test_a_faulty_ruc_bid_is_left_out(bidder, ruc_bids, verdict):
    bids = day_ahead(bidder, energy_bids=curve((50, 200, 30)), ruc_bids=ruc_bids)
    assert (ruc_offers(bids), verdicts(bids, "ruc")) == ([], [verdict])


def test_a_ruc_bid_needs_an_energy_bid():
    assert verdicts(day_ahead(MERCHANT, ruc_bids=ruc_bid(10)), "ruc") == [("invalid", "BID-20")]


@pytest.mark.parametrize(
    ("figures", "takes_part"),
    [
        ({"kind": "import"}, True),
        ({"technology": "wind"}, True),
        ({"technology": "wind", "use_limited": True}, False),
        ({"technology": "hydro"}, False),
    ],
)
def test_which_ra_takes_part_in_ruc(figures, takes_part):
    """DA-21"""
    bids = day_ahead(resource(pmax_mw=90, ra_mw=90) | figures, energy_bids=curve((0, 90, 5)))
    assert ruc_offers(bids) == [(90, 0, 0)] * takes_part
