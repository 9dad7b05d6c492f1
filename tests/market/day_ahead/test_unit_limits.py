"""Commitment and the limits of each unit (DA-14, PRC-23), and who may set a price (DA-16)."""

import pytest

from tests.market.clearing import TEXTBOOK, clear, generator, load, resource

PEAKER = generator("Peaker", (0, 500, 100))
WIND = generator("Wind", (0, 100, 0))


@pytest.mark.parametrize(("demand_mw", "steam_mw", "cost_usd"), [(30, 0, 3000), (40, 40, 3400)])
def test_a_unit_starts_only_if_that_pays_for_its_commitment(demand_mw, steam_mw, cost_usd):
    steam = generator("Steam", (20, 100, 20), startup_usd=2000, min_load_usd_per_h=1000)
    day = clear(steam, PEAKER, load("L", demand_mw))
    assert (day.mw()["Steam"], day.cost_usd()) == (steam_mw, cost_usd)


def test_a_unit_at_minimum_load_sets_no_price():
    """DA-16."""
    day = clear(generator("Steam", (50, 100, 60), min_load_usd_per_h=3000), WIND, load("L", 120))
    assert (day.mw()["Steam"], day.lmp()["A"]) == (50, 0)


def test_a_minimum_run_time_rounds_up_to_whole_hours():
    steam = generator("Steam", (20, 100, 30), min_load_usd_per_h=600, min_up_h=2.5)
    day = clear(steam, WIND, PEAKER, load("L", [180, 50, 50, 50]), hours=4)
    assert day.mw()["Steam"] == [80, 20, 20, 0]


def test_a_minimum_down_time_keeps_a_unit_on_through_a_short_lull():
    steam = generator("Steam", (20, 100, 30), min_load_usd_per_h=600, min_down_h=2)
    day = clear(steam, WIND, PEAKER, load("L", [180, 50, 180, 50, 50, 180]), hours=6)
    assert day.mw()["Steam"] == [80, 20, 80, 0, 0, 80]


def test_run_and_down_times_count_the_hours_before_the_day():
    day = clear(
        generator(
            "Dear", (20, 99, 200), min_load_usd_per_h=4e3, min_up_h=3, initial_mw=20, initial_h=1
        ),
        generator("Cheap", (20, 100, 10), min_down_h=4, initial_mw=0, initial_h=3),
        PEAKER,
        load("L", 80),
        hours=3,
    )
    assert (day.mw()["Dear"], day.mw()["Cheap"]) == ([20, 20, 0], [0, 60, 80])


def test_a_start_needs_its_notice_from_when_the_market_publishes():
    """DA-1: 13 hours from 13:00 is 02:00."""
    steam = generator("Steam", (20, 100, 10), startup_minutes=13 * 60)
    assert clear(steam, PEAKER, load("L", 80), hours=3).mw()["Steam"] == [0, 0, 80]


def test_a_limit_on_daily_starts_bridges_a_lull():
    steam = generator("Steam", (20, 100, 30), min_load_usd_per_h=600, max_daily_starts=1)
    day = clear(steam, WIND, PEAKER, load("L", [180, 50, 50, 180]), hours=4)
    assert day.mw()["Steam"] == [80, 20, 20, 80]


def test_limited_energy_goes_to_the_dearest_hour():
    gas = generator("Gas", (0, 100, 30), (100, 500, 70))
    hydro = generator("Hydro", (0, 100, 5), max_daily_mwh=60)
    day = clear(gas, hydro, load("L", [90, 180]), hours=2)
    assert (day.mw()["Hydro"], day.lmp()["A"]) == ([0, 60], [30, 70])


@pytest.mark.parametrize(("hours_off", "startup_usd"), [(2, 100), (3, 300), (4, 300), (5, 900)])
@pytest.mark.parametrize("stops_today", [True, False])
def test_a_start_costs_the_tier_that_its_time_offline_has_passed(
    hours_off, startup_usd, stops_today
):
    """BID-27: exactly at a breakpoint, the warmer tier still applies."""
    before = {"initial_mw": 50} if stops_today else {"initial_mw": 0, "initial_h": hours_off}
    demand_mw = [0] * hours_off * stops_today + [50]
    day = clear(
        generator("Steam", (50, 100, 10), **before),
        load("L", demand_mw),
        startup_tiers="resource,down_minutes,startup_usd\nSteam,0,100\nSteam,120,300\nSteam,240,900",
        hours=len(demand_mw),
    )
    assert day.cost_usd() == day.rows("commitments")["startup_usd"].sum() == startup_usd


def test_a_ramping_unit_sets_no_price_and_its_ramp_shows_in_the_hour_before():
    """DA-16: a MW more in hour 1 costs 20, and lets Slow replace a MW at 100 in hour 2."""
    slow = generator("Slow", (0, 500, 20), ramp_mw_per_min=1, initial_mw=100)
    day = clear(slow, PEAKER, load("L", [100, 200]), hours=2)
    assert (day.mw()["Slow"], day.lmp()["A"]) == ([100, 160], [-60, 100])


def test_a_unit_ramps_from_pmin_after_a_start_and_down_to_it_before_a_stop():
    steam = generator("Steam", (50, 300, 10), ramp_mw_per_min=1, ramp_down_mw_per_min=0.5)
    day = clear(steam, PEAKER, load("L", [300, 300, 300, 300, 0]), hours=5)
    assert day.mw()["Steam"] == [110, 140, 110, 80, 0]


@pytest.mark.long
def test_start_and_stop_limits_both_hold_in_a_run_of_one_hour():
    steam = generator("Steam", (50, 300, 10), startup_mw=120, shutdown_mw=90)
    day = clear(steam, PEAKER, load("L", [300, 0, 300, 300]), hours=4)
    assert day.mw()["Steam"] == [90, 0, 120, 300]


RAMP_CURVE = "resource,from_mw,to_mw,mw_per_min\nSteam,50,110,2\nSteam,110,300,0.5"


@pytest.mark.parametrize(
    ("price", "initial_mw", "path_mw"), [(10, 50, [125, 155]), (200, 155, [125, 50])]
)
@pytest.mark.long
def test_a_ramp_changes_rate_at_its_breakpoint(price, initial_mw, path_mw):
    """BID-25: 60 MW take 30 minutes under the breakpoint, and 15 MW take 30 above it."""
    steam = generator("Steam", (50, 300, price), initial_mw=initial_mw, must_run=True)
    day = clear(steam, PEAKER, load("L", 300), ramp_curves=RAMP_CURVE, hours=2)
    assert day.mw()["Steam"] == path_mw


@pytest.mark.long
def test_no_schedule_rests_in_a_forbidden_region():
    """DA-16: at the region's edge the unit sets no price."""
    day = clear(
        generator("Steam", (0, 200, 20)),
        PEAKER,
        load("L", [70, 110, 130]),
        forbidden_regions="resource,from_mw,to_mw\nSteam,80,120",
        hours=3,
    )
    assert (day.mw()["Steam"], day.lmp()["A"]) == ([70, 80, 130], [20, 100, 20])


@pytest.mark.parametrize(("price", "block_mw"), [(40, 60), (55, 20)])
@pytest.mark.long
def test_a_block_clears_the_same_mw_in_each_hour(price, block_mw):
    """BID-17: past 20 MW it replaces $100 in one hour and $0 in the other."""
    block = resource("import", "In", (0, 60, price, 1, "B"), (0, 60, price, 2, "B"))
    day = clear(block, WIND, PEAKER, load("L", [120, 200]), hours=2)
    assert day.mw()["In"] == [block_mw, block_mw]


@pytest.mark.long
def test_an_outage_cuts_a_minimum_run_short():
    day = clear(
        generator(
            "Steam", (50, 200, 10), min_up_h=8, ramp_mw_per_min=0.5, initial_mw=200, initial_h=1
        ),
        PEAKER,
        load("L", 300),
        resource_limits="resource,hour,pmax_mw\nSteam,2,0",
        hours=3,
    )
    assert day.mw()["Steam"] == [200, 0, 80]


def test_a_derate_wins_over_the_ramp_rate_by_no_more_than_it_must():
    day = clear(
        generator("Steam", (0, 300, 10), ramp_mw_per_min=0.5, initial_mw=300),
        PEAKER,
        load("L", 400),
        resource_limits="resource,hour,pmax_mw\nSteam,2,100",
        hours=3,
    )
    assert day.mw()["Steam"] == [270, 100, 130]


def test_a_unit_with_no_bid_ramps_down_and_stops():
    steam = generator("Steam", pmin_mw=50, pmax_mw=300, ramp_mw_per_min=1, initial_mw=200)
    assert clear(steam, PEAKER, load("L", 300), hours=3).mw()["Steam"] == [140, 80, 0]


@pytest.mark.long
def test_a_self_schedule_waits_for_the_minimum_down_time_and_is_reported_as_cut():
    steam = generator(
        "Steam", schedule=80, pmin_mw=50, pmax_mw=100, min_down_h=2, initial_mw=0, initial_h=1
    )
    day = clear(steam, PEAKER, load("L", 300), hours=2)
    assert day.shortages() == {("self_schedule", "Steam"): [80, 0]}


@pytest.mark.long
def test_two_self_schedules_too_close_for_a_stop_are_bridged():
    steam = generator("Steam", schedule=[80, 0, 80], pmin_mw=50, pmax_mw=100, min_down_h=2)
    assert clear(steam, PEAKER, load("L", 300), hours=3).mw()["Steam"] == [80, 50, 80]


@pytest.mark.parametrize("rules", [{}, TEXTBOOK])
@pytest.mark.long
def test_an_energy_limit_that_cannot_be_kept_is_reported(rules):
    steam = generator("Steam", (50, 100, 10), must_run=True, max_daily_mwh=70)
    day = clear(steam, PEAKER, load("L", 300), hours=2, rules=rules)
    assert day.mw()["Steam"] == [50, 50]
    assert sum(day.shortages()["unit_limit", "Steam"]) == 30
    assert day.lmp()["A"] == [100, 100]
