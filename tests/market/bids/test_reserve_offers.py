import pytest

from tests.market.bids.submitting import TEXTBOOK, csv, day_ahead, resource, rows, verdicts

UNIT = resource(pmin_mw=20, pmax_mw=200, startup_minutes=60)
RAMPING = UNIT | {"ramp_mw_per_min": 3, "ramp_down_mw_per_min": 2}
SCHEDULE = csv("resource,mw", "G,50")


def offers(*lines):
    return csv("resource,product,mw,price,self_provided", *(f"G,{line}" for line in lines))


def quantities(bids):
    return rows(bids.reserves, "mw", "self_provided_mw", "offline_mw")


def test_the_same_mw_may_go_to_several_services_with_no_energy_bid():
    """BID-21, BID-23"""
    given = csv("resource,product,mw,price,contingency_only", "G,spin,200,250,1", "G,reg_up,200,,")
    bids = day_ahead(UNIT, as_bids=given)
    assert rows(bids.reserves, "product", "mw", "price", "contingency_only") == [
        ("reg_up", 200, 0, False),
        ("spin", 200, 250, True),
    ]


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        (["spin,-1,5,"], ("rejected", "BID-12")),
        (["spin,10,5,1"], ("rejected", "BID-12")),
        (["spin,10,5,", "spin,10,6,"], ("rejected", "BID-21")),
        (["spin,10,251,"], ("invalid", "BID-11")),
        (["spin,10,-1,"], ("invalid", "BID-11")),
        (["spin,201,5,"], ("invalid", "BID-21")),
        (["spin,10,,1"], ("invalid", "BID-23")),
    ],
)
def test_a_faulty_offer_takes_out_only_its_service(lines, verdict):
    bids = day_ahead(UNIT, as_bids=offers(*lines, "reg_up,10,5,"))
    assert (bids.reserves["product"].tolist(), verdicts(bids, "spin")) == (["reg_up"], [verdict])


@pytest.mark.parametrize(
    ("figures", "products"),
    [
        ({"kind": "import", "dynamic": True}, ["non_spin", "reg_down", "reg_up", "spin"]),
        ({"kind": "import"}, ["non_spin", "spin"]),
        ({"kind": "load"}, ["non_spin"]),
        ({"kind": "export"}, []),
    ],
)
def test_what_each_kind_may_offer(figures, products):
    given = offers("reg_up,5,1,", "reg_down,5,1,", "spin,5,1,", "non_spin,5,1,")
    assert day_ahead(resource(**figures), as_bids=given).reserves["product"].tolist() == products


def test_an_hourly_import_may_not_self_provide():
    bids = day_ahead(resource(kind="import"), as_bids=offers("spin,5,,1"), self_schedules=SCHEDULE)
    assert verdicts(bids, "spin") == [("invalid", "BID-21")]


@pytest.mark.parametrize(
    ("certificate", "verdict"),
    [
        ("spin,30,", ("valid", "")),
        ("spin,29,", ("invalid", "BID-21")),
        ("spin,30,1", ("invalid", "AS-4")),
        ("reg_up,30,", ("invalid", "AS-4")),
    ],
)
def test_an_offer_and_self_provision_together_need_a_current_certificate(certificate, verdict):
    bids = day_ahead(
        UNIT,
        as_bids=offers("spin,20,5,", "spin,10,,1"),
        self_schedules=SCHEDULE,
        as_certificates=csv("resource,product,mw,suspended", f"G,{certificate}"),
    )
    assert verdicts(bids, "spin") == [verdict]


def test_self_provision_leans_on_its_scs_schedule_but_spin_on_its_own():
    given = {"as_bids": offers("spin,5,,1", "non_spin,5,,1"), "self_schedules": "resource,mw\nL,9"}
    load = resource("L", "load")
    assert day_ahead(UNIT, load, **given).reserves["product"].tolist() == ["non_spin"]
    assert day_ahead(UNIT, load | {"sc": "OTHER"}, **given).reserves.empty
    assert len(day_ahead(UNIT | {"startup_minutes": 10}, load, **given).reserves) == 2


@pytest.mark.parametrize(
    ("product", "mw"), [("reg_up", 45), ("reg_down", 30), ("spin", 30), ("non_spin", 30)]
)
def test_an_offer_is_cut_to_what_its_ramp_reaches(product, mw):
    bids = day_ahead(RAMPING, rules={"regulation_minutes": 15}, as_bids=offers(f"{product},90,5,"))
    assert (quantities(bids), verdicts(bids, product)) == ([(mw, 0, 0)], [("modified", "BID-22")])


@pytest.mark.parametrize(("minutes", "offline_mw"), [(4, 38), (10, 20), (11, 0)])
def test_offline_non_spin_is_pmin_plus_the_ramp_left_after_starting(minutes, offline_mw):
    bids = day_ahead(RAMPING | {"startup_minutes": minutes}, as_bids=offers("non_spin,90,5,"))
    assert quantities(bids) == [(30, 0, offline_mw)]


def test_self_provision_takes_the_ramp_first():
    bids = day_ahead(RAMPING, as_bids=offers("spin,25,5,", "spin,20,,1"), self_schedules=SCHEDULE)
    assert quantities(bids) == [(10, 20, 0)]


def test_regulation_fits_the_regulating_range():
    """BID-24: its top is the lower of the regulating limit and Pmax."""
    unit = UNIT | {"reg_min_mw": 100, "reg_max_mw": 140}
    assert quantities(day_ahead(unit, as_bids=offers("reg_up,90,5,"))) == [(40, 0, 0)]


def test_textbook_rules_have_no_ten_minute_or_price_limit():
    bids = day_ahead(RAMPING, rules=TEXTBOOK, as_bids=offers("spin,180,900,"))
    assert (quantities(bids), verdicts(bids, "spin")) == ([(180, 0, 0)], [("valid", "")])
