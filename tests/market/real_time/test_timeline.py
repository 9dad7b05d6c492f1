from collections import Counter
from datetime import date

import pytest

from market.real_time.timeline import timeline
from tests.market.real_time.days import column, lmp, mw, run


def at(hour, minute=0):
    return 60 * hour + minute


def horizon(step):
    return step.begins_at[0], step.begins_at[-1] + step.minutes


@pytest.mark.parametrize("hours", [23, 24, 25])
def test_every_hour_has_a_hasp_a_stuc_four_fmms_and_twelve_dispatches(hours):
    """RT-4, RT-5, RT-8, RT-10."""
    steps = timeline(hours)
    runs = Counter(step.run for step in steps)
    assert (runs["hasp"], runs["stuc"]) == (hours, hours)
    assert [step.first for step in steps if step.clears_fmm] == list(range(4 * hours))
    assert [step.first for step in steps if step.run == "rtd"] == list(range(12 * hours))


def test_the_clock_for_the_hour_from_14():
    """Example 1 (RT-1, RT-4): every run for the hour begins after its bids close at 12:45."""
    steps = [step for step in timeline(24) if step.hour == 15 and step.run != "rtd"]
    assert [(step.run, step.starts_at, *horizon(step)) for step in steps] == [
        ("hasp", at(12, 52.5), at(13, 15), at(15)),
        ("stuc", at(13), at(13, 45), at(18)),
        ("rtuc", at(13, 7.5), at(13, 30), at(15)),
        ("rtuc", at(13, 22.5), at(13, 45), at(15)),
        ("rtuc", at(13, 37.5), at(14), at(15)),
    ]


def test_a_dispatch_looks_65_minutes_ahead_but_not_past_the_day():
    """RT-10."""
    dispatches = {step.starts_at: horizon(step) for step in timeline(24) if step.run == "rtd"}
    assert dispatches[at(13, 52.5)] == (at(14), at(15, 5))
    assert dispatches[at(23, 42.5)] == (at(23, 50), at(24))


@pytest.mark.long
@pytest.mark.parametrize(
    ("day", "hours", "third_hour"),
    [(date(2026, 3, 8), 23, "03:00:00-07:00"), (date(2026, 11, 1), 25, "01:00:00-08:00")],
)
def test_clock_change_days_have_276_and_300_intervals(day, hours, third_hour):
    results = run(
        hours=None,
        trading_day=day,
        resources="""
            resource,sc,kind,location,pmax_mw
            G,S,generator,A,200
            L,B,load,A,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,200,20",
        self_schedules="resource,mw\nL,120",
    )
    assert mw(results, "rtd", "G") == [120] * 12 * hours
    assert lmp(results, "fmm") == [20] * 4 * hours
    assert column(results, "meters", "mwh", resource="L") == [-10] * 12 * hours
    assert column(results, "lmps", "interval_start", market="rtd")[24].endswith(third_hour)
    solves = {market: totals["solves"] for market, totals in results.summary["markets"].items()}
    assert [solves[market] / hours for market in ("hasp", "stuc", "fmm", "rtd")] == [1, 1, 4, 12]
