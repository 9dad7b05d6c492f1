"""A multi-stage plant in the IFM and RUC (DA-29, DA-31, DA-32, DA-34)."""

import pytest

from tests.market.clearing import clear, forecast, generator, load, required
from tests.market.plants.building import column, combined_cycle, path

PEAKER = generator("PEAKER", (0, 500, 80))


def test_it_pays_for_its_start_and_its_move_and_stays_out_of_the_gap():
    day = clear(combined_cycle(), PEAKER, load("L", [350, 350, 220]), hours=3)
    assert path(day) == [("1x1", 200), ("2x1", 350), ("1x1", 200)]
    assert day.lmp()["A"] == [80, 25, 80]
    assert column(day, "commitments", "startup_usd", "ifm") == [1000, 0, 0]
    assert column(day, "commitments", "transition_usd", "ifm") == [0, 300, 0]
    assert column(day, "commitments", "from_configuration", "ifm") == ["", "1x1", "2x1"]
    assert day.cost_usd() == 1300 + 2 * 4000 + 8000 + 170 * 80


def test_half_an_interval_rounds_up_and_is_spent_in_the_old_configuration_without_reserves():
    cc = combined_cycle(up={"minutes": 90}, initial_mw=200)
    cc["as_bids"] = [
        {"resource": "CC", "configuration": "1x1", "product": "spin", "mw": 50, "price": 1}
    ]
    peaker = generator("PEAKER", (0, 500, 80), spin=(50, 9))
    day = clear(cc, peaker, load("L", [150, 150, 150, 350]), required(spin=20), hours=4)
    assert path(day) == [("1x1", 150)] * 3 + [("2x1", 350)]
    assert column(day, "schedules", "in_transition", "ifm") == [False, True, True, False]
    assert day.reserves()["CC", "spin"] == [20, 0, 0, 0]


def test_a_transition_ramps_as_usual_and_jumps_the_gap():
    """From 130 MW, an hour at 1.5 MW a minute and the 50 MW gap reach 270 MW."""
    cc = combined_cycle(initial_mw=130, ramp_mw_per_min=1.5)
    assert path(clear(cc, PEAKER, load("L", 400))) == [("2x1", 270)]


def test_an_outage_of_one_configuration_leaves_the_other():
    limits = "resource,configuration,hour,pmax_mw\nCC,2x1,2,0"
    cc = combined_cycle(initial_mw=300, large={"min_up_h": 4}, initial_h=1)
    day = clear(cc, PEAKER, load("L", 350), hours=2, resource_limits=limits)
    assert path(day) == [("2x1", 350), ("1x1", 200)]
    assert day.shortages() == {}


def test_a_self_schedule_that_it_cannot_reach_is_named():
    cc = combined_cycle()
    cc["self_schedules"] = [{"resource": "CC", "configuration": "2x1", "mw": 300}]
    day = clear(cc, PEAKER, load("L", 300), hours=2)
    assert path(day) == [("1x1", 200), ("2x1", 300)]
    assert day.shortages() == {("self_schedule", "CC"): [100, 0], ("unit_limit", "CC"): [250, 0]}


def test_the_daily_energy_limit_is_the_plants():
    cc = combined_cycle(initial_mw=200, max_daily_mwh=500)
    day = clear(cc, PEAKER, load("L", [200, 400]), hours=2)
    assert sum(day.mw()["CC"]) == 500


@pytest.mark.long
def test_ruc_moves_it_up_and_pays_only_for_what_the_ifm_did_not():
    cc = combined_cycle(initial_mw=150)
    day = clear(cc, load("L", 150), forecast(300), through="day-ahead")
    assert (path(day), path(day, "ruc")) == ([("1x1", 150)], [("2x1", 300)])
    assert (day.ruc("capacity_mw")["CC"], day.ruc("award_mw")["CC"]) == (150, 50)
    assert day.cost_usd("ruc") == 300 + (5500 - 2000) + 50 * 1


@pytest.mark.parametrize(("minutes", "first"), [(20, ("2x1", 350)), (75, ("1x1", 200))])
def test_a_faster_transition_bid_is_cleared_on_and_a_slower_one_is_not(minutes, first):
    """BID-39. The registered hour would be spent in 1x1, and 20 minutes round to none."""
    cc = combined_cycle(up={"minutes": 60}, initial_mw=200)
    bids = f"resource,configuration,to_configuration,minutes\nCC,1x1,2x1,{minutes}"
    day = clear(cc, PEAKER, load("L", 350), hours=2, transition_bids=bids)
    assert path(day) == [first, ("2x1", 350)]


def test_it_gives_no_non_spin_while_it_is_off():
    cc = combined_cycle(small={"startup_usd": 9000}, startup_minutes=5)
    cc["as_bids"] = [
        {"resource": "CC", "configuration": "1x1", "product": "non_spin", "mw": 50, "price": 1}
    ]
    peaker = generator("PEAKER", (0, 500, 80), non_spin=(50, 9))
    day = clear(cc, peaker, load("L", 50), required(non_spin=20))
    assert day.reserves() == {("PEAKER", "non_spin"): 20}
