import pandas as pd
import pytest

from tests.market.bids.submitting import (
    TEXTBOOK,
    csv,
    curve,
    day_ahead,
    resource,
    rows,
    schedules,
    segments,
    verdicts,
)

UNIT = resource(pmin_mw=50, pmax_mw=200)
LOAD = resource(kind="load")
IMPORT = resource(kind="import", location="TIE")
HUB = csv("aggregate,kind,bus,weight", "HUB,hub,A,1", "LAP,default_lap,A,1")
ELEVEN_STEPS = [(50 + 10 * step, 60 + 10 * step, 20 + step) for step in range(11)]


def test_a_valid_bid_enters_every_hour_unchanged():
    """BID-6, BID-31"""
    bids = day_ahead(UNIT, hours=2, energy_bids=curve((100, 200, 30), (50, 100, 30)))
    assert segments(bids) == [(50, 100, 30), (100, 200, 30)] * 2
    assert rows(bids.status, "resource", "market", "hour", "status") == [
        ("G", "day_ahead", 1, "valid"),
        ("G", "day_ahead", 2, "valid"),
    ]


@pytest.mark.parametrize(
    ("steps", "verdict"),
    [
        ([(50, 100, 30), (100, 200, 29)], ("rejected", "BID-13")),
        ([(50, 100, 30), (110, 200, 40)], ("rejected", "BID-13")),
        ([(50, 100, 30), (90, 200, 40)], ("rejected", "BID-13")),
        ([(100, 50, 30)], ("rejected", "BID-13")),
        ([(50, 100, 30), (100, 100, 40)], ("rejected", "BID-13")),
        (ELEVEN_STEPS, ("rejected", "BID-13")),
        ([(50, 200, 1000.01)], ("invalid", "BID-9")),
        ([(40, 200, 30)], ("invalid", "BID-13")),
        ([(50, 201, 30)], ("invalid", "BID-13")),
    ],
)
def test_a_faulty_curve_is_left_out(steps, verdict):
    bids = day_ahead(UNIT, energy_bids=curve(*steps))
    assert (segments(bids), verdicts(bids)) == ([], [verdict])


def test_a_bid_at_every_limit_is_valid():
    bids = day_ahead(UNIT, energy_bids=curve(*ELEVEN_STEPS[:9], (140, 200, 1000)))
    assert verdicts(bids) == [("valid", "")]


def test_validation_stops_at_the_step_that_fails_and_tells_all_its_faults():
    """BID-30"""
    malformed = day_ahead(UNIT, energy_bids=curve((50, 100, 2000), (100, 300, 1500)))
    assert verdicts(malformed) == [("rejected", "BID-13")]
    unlawful = day_ahead(UNIT, energy_bids=curve((50, 300, 1500)))
    assert unlawful.status["message"].tolist() == [
        "The curve's price of $1500/MWh is above the cap of $1000/MWh",
        "The curve reaches 300 MW, above the Pmax of 200 MW",
    ]


def test_a_failure_takes_out_only_its_own_part_and_hour():
    offers = pd.concat([curve((50, 200, 30), hour=None), curve((50, 200, 600), hour=2)])
    bids = day_ahead(
        UNIT,
        hours=3,
        rules={"energy_bid_cap": 500},
        energy_bids=offers,
        self_schedules=csv("resource,mw", "G,60"),
        as_bids=csv("resource,product,mw,price", "G,spin,10,1"),
    )
    assert bids.energy["hour"].tolist() == [1, 3]
    assert bids.self_schedules["hour"].tolist() == bids.reserves["hour"].tolist() == [1, 2, 3]


def test_a_price_under_the_floor_is_accepted_and_noted():
    bids = day_ahead(UNIT, energy_bids=curve((50, 200, -150)))
    assert (segments(bids), verdicts(bids)) == ([(50, 200, -150)], [("valid", "BID-10")])


def test_a_derate_does_not_invalidate_a_bid():
    limits = csv("resource,pmax_mw", "G,120")
    bids = day_ahead(UNIT, energy_bids=curve((50, 200, 30)), resource_limits=limits)
    assert segments(bids) == [(50, 200, 30)]


@pytest.mark.parametrize(
    ("mw", "verdict"),
    [(-1, ("rejected", "BID-13")), (49, ("invalid", "BID-13")), (201, ("invalid", "BID-13"))],
)
def test_a_self_schedule_lies_within_the_units_range(mw, verdict):
    bids = day_ahead(UNIT, self_schedules=csv("resource,mw", f"G,{mw}"))
    assert (schedules(bids), verdicts(bids)) == ([], [verdict])


def test_self_schedules_of_different_priority_add_up():
    """BID-12, BID-15"""
    given = csv("resource,mw,priority", "G,30,must_take", "G,30,")
    assert schedules(day_ahead(UNIT, self_schedules=given)) == [("must_take", 30), ("ordinary", 30)]


def test_a_self_schedule_is_raised_to_the_curve():
    """BID-32, and the rulebook's first example."""
    bids = day_ahead(
        UNIT, energy_bids=curve((80, 200, 30)), self_schedules=csv("resource,mw", "G,60")
    )
    assert (schedules(bids), segments(bids)) == ([("ordinary", 80)], [(80, 200, 30)])
    assert verdicts(bids) == [("modified", "BID-32")]


def test_raising_a_self_schedule_adds_no_protected_mw():
    given = csv("resource,mw,priority", "G,60,etc")
    bids = day_ahead(LOAD, energy_bids=curve((80, 200, 30)), self_schedules=given)
    assert schedules(bids) == [("etc", 60), ("ordinary", 20)]


@pytest.mark.parametrize(("bidder", "bottom_mw"), [(UNIT, 50), (LOAD, 0)])
def test_a_curve_with_nothing_under_it_is_extended_down(bidder, bottom_mw):
    bids = day_ahead(
        bidder,
        energy_bids=curve((80, 90, 30), (90, 99, 30)),
        self_schedules=csv("resource,mw", "G,0"),
    )
    assert segments(bids) == [(bottom_mw, 90, 30), (90, 99, 30)]
    assert (schedules(bids), verdicts(bids)) == ([], [("modified", "BID-13")])


@pytest.mark.parametrize("figures", [{"pmax_mw": 50}, {"pmax_mw": 200, "must_run": True}])
def test_a_unit_that_needs_no_curve_is_offered_at_pmin(figures):
    bids = day_ahead(resource(pmin_mw=50, **figures))
    assert (segments(bids), verdicts(bids)) == ([(50, 50, 0)], [("generated", "BID-29")])


def test_a_unit_that_bids_nothing_and_owes_nothing_gets_nothing():
    bids = day_ahead(UNIT)
    assert bids.energy.empty and bids.ruc.empty and bids.status.empty


def test_demand_prices_fall():
    """BID-14"""
    assert verdicts(day_ahead(LOAD, energy_bids=curve((0, 9, 40), (9, 20, 30)))) == [("valid", "")]
    rising = day_ahead(LOAD, energy_bids=curve((0, 9, 30), (9, 20, 40)))
    assert verdicts(rising) == [("rejected", "BID-14")]


def test_a_demand_curve_must_reach_its_self_schedule():
    bids = day_ahead(
        LOAD, energy_bids=curve((0, 50, 40)), self_schedules=csv("resource,mw", "G,100")
    )
    assert (schedules(bids), verdicts(bids)) == ([("ordinary", 100)], [("invalid", "BID-14")])


@pytest.mark.parametrize(
    ("location", "priority", "status"),
    [("LAP", "", "valid"), ("A", "", "valid"), ("HUB", "", "invalid"), ("HUB", "tor", "valid")],
)
def test_a_load_schedules_at_its_lap(location, priority, status):
    given = csv("resource,mw,priority", f"G,10,{priority}")
    bids = day_ahead(LOAD | {"location": location}, aggregates=HUB, self_schedules=given)
    assert bids.status["status"].tolist() == [status]


def test_a_closed_intertie_takes_no_bid_in_that_direction_and_hour():
    bids = day_ahead(
        IMPORT | {"ra_mw": 50},
        resource("OUT", "export", location="TIE"),
        hours=2,
        interties=csv("intertie,bus,hour,import_limit_mw", "TIE,A,,100", "TIE,A,2,0"),
        energy_bids=curve((0, 50, 20)),
        self_schedules=csv("resource,mw", "OUT,5"),
    )
    assert (bids.energy["hour"].tolist(), bids.self_schedules["hour"].tolist()) == ([1], [1, 2])
    assert rows(bids.status.query("status == 'invalid'"), "hour", "rule") == [(2, "BID-18")]


@pytest.mark.parametrize(
    ("kind", "second_price", "blocks"),
    [("import", 20, ["night", "night"]), ("import", 21, []), ("generator", 20, [])],
)
def test_a_block_is_an_imports_and_has_one_price(kind, second_price, blocks):
    """BID-17"""
    offers = curve((0, 50, 20), (0, 50, second_price), hour=[1, 2], block="night")
    bids = day_ahead(resource(kind=kind), hours=2, energy_bids=offers)
    assert bids.energy["block"].tolist() == blocks
    assert verdicts(bids) == [("valid", "") if blocks else ("invalid", "BID-17")] * 2


def test_textbook_rules_waive_the_tariffs_limits():
    steps = [(-20, 50, -500), *ELEVEN_STEPS, (160, 200, 5000)]
    unit = resource(pmin_mw=-20, pmax_mw=200)
    assert segments(day_ahead(unit, rules=TEXTBOOK, energy_bids=curve(*steps))) == steps
    assert verdicts(day_ahead(unit, energy_bids=curve((0, 200, 5)))) == [("invalid", "BID-13")]


def test_textbook_curves_are_still_monotone_but_for_rounding():
    rounded = curve((50, 100, 30), (100 + 1e-10, 200, 30 - 1e-10))
    assert day_ahead(UNIT, rules=TEXTBOOK, energy_bids=rounded).energy["from_mw"].tolist() == [
        50,
        100,
    ]
    falling = curve((50, 100, 30), (100, 200, 29.99))
    assert verdicts(day_ahead(UNIT, rules=TEXTBOOK, energy_bids=falling)) == [
        ("rejected", "BID-13")
    ]
