"""The bids of storage, virtual traders, COGs and the intermittent programme, and BID-8."""

import pytest

from market.bids.utility_forecasts import utility_forecasts
from market.faults import InputError
from tests.market.bids.submitting import (
    characteristics,
    csv,
    curve,
    day_ahead,
    market_of,
    real_time,
    resource,
    rows,
    schedules,
    segments,
    verdicts,
)

STORE = resource(kind="storage", pmin_mw=-40, pmax_mw=40, max_mwh=100)
LOADS = [resource(f"L{sc}", "load", sc=sc) for sc in "XYZW"]


def test_a_curve_of_charging_alone_reaches_up_to_0():
    assert segments(day_ahead(STORE, energy_bids=curve((-40, -10, 5)))) == [(-40, 0, 5)]


def test_storage_may_not_bid_to_charge_faster_than_it_can():
    assert verdicts(day_ahead(STORE, energy_bids=curve((-50, 40, 5)))) == [("invalid", "BID-13")]


def test_silent_storage_keeps_charging_in_real_time():
    """BID-35."""
    clean = real_time(STORE, cleared={"schedules": [{"mw": -30, "online": True}]})
    assert schedules(clean) == [("day_ahead", -30)]


def test_a_virtual_bid_is_a_day_ahead_curve_and_nothing_else():
    trader = resource(kind="virtual_supply")
    assert verdicts(day_ahead(trader, self_schedules="resource,mw\nG,5")) == [("rejected", "SET-7")]
    late = real_time(trader, energy_bids=curve((0, 10, 5), market="real_time"))
    assert verdicts(late) == [("rejected", "SET-7")]


@pytest.mark.parametrize("election", [{"pmin_mw": 49.99}, {"constrained_output": True}])
def test_a_cog_is_flexible_at_its_calculated_bid(election):
    """PRC-41: $3,000 an hour over 50 MW."""
    cog = resource(pmax_mw=50, min_load_usd_per_h=3000, **election)
    assert segments(day_ahead(cog, energy_bids=curve((49.99, 50, 1)))) == [(0, 50, 60)]
    assert rows(characteristics(cog).resources, "pmin_mw", "min_load_usd_per_h") == [(0, 0)]


@pytest.mark.parametrize(("ra_mw", "expected"), [(20, [("ordinary", 31)]), (0, [])])
def test_ra_in_the_intermittent_programme_self_schedules_its_forecast(ra_mw, expected):
    """RT-32: eleven intervals at 30 MW and one at 42."""
    wind = resource(pmax_mw=100, technology="wind", intermittent_programme=True, ra_mw=ra_mw)
    limits = csv("resource,market,interval,pmax_mw", "G,real_time,,30", "G,real_time,12,42")
    assert schedules(real_time(wind, resource_limits=limits)) == expected


def test_forecasts_filed_by_six_are_summed_for_each_utility():
    """BID-8."""
    filed = csv(
        "sc,utility,hour,mw,filed_at",
        "X,NORTH,,100,2026-07-14 06:00",
        "X,SOUTH,2,7,",
        "Y,NORTH,2,50,2026-07-14T12:59Z",
        "Z,NORTH,,999,2026-07-14 06:01",
    )
    report = utility_forecasts(market_of(*LOADS, hours=2, sc_forecasts=filed))
    totals = rows(report.tables["utility_forecasts"], "utility", "hour", "mw", "scs")
    assert totals == [("NORTH", 1, 100, 1), ("NORTH", 2, 150, 2), ("SOUTH", 2, 7, 1)]
    assert [warning[-2] for warning in report.warnings] == ["Z", "W"]


def test_a_filing_time_must_be_one():
    with pytest.raises(InputError, match="row 2, column filed_at: 'dawn' is not a date and time"):
        market_of(*LOADS, sc_forecasts="sc,utility,mw,filed_at\nX,NORTH,1,dawn")


@pytest.mark.long
def test_a_ramp_derate_cuts_reserves_to_the_fastest_rate_that_is_left():
    """BID-22, BID-26. The day-ahead market knows only the derates of the whole day."""
    derates = csv("resource,hour,from_mw,to_mw,mw_per_min", "G,,,50,1", "G,,50,,3", "G,2,,,0.5")
    tables = {"as_bids": "resource,product,mw\nG,spin,40", "ramp_derates": derates, "hours": 2}
    unit = resource(pmax_mw=100, ramp_mw_per_min=5)
    assert day_ahead(unit, **tables).reserves["mw"].tolist() == [30, 30]
    assert real_time(unit, **tables).reserves["mw"].tolist() == [30, 5]
