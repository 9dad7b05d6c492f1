"""The calendar, and which rows are in force when."""

from datetime import date

import numpy as np
import pytest

from market.case.calendar import DEFAULT_TIMEZONE, TradingDay, hours_in_day
from market.case.series import coarsen, hourly_limits
from tests.cases import case_of

UNIT = "resource,sc,kind,location,pmin_mw,pmax_mw\nG,S,generator,A,10,100"


@pytest.mark.parametrize(
    ("day", "hours"), [(date(2026, 3, 8), 23), (date(2026, 7, 15), 24), (date(2026, 11, 1), 25)]
)
def test_clock_changes_set_the_length_of_the_day(day, hours):
    """BID-6."""
    assert hours_in_day(day, DEFAULT_TIMEZONE) == hours
    assert hours_in_day(day, "Etc/GMT+8") == 24


def test_the_repeated_hour_has_its_own_offset():
    day = TradingDay(date(2026, 11, 1), DEFAULT_TIMEZONE, 25)
    starts = [day.clock(minute).isoformat() for minute in (60, 120)]
    assert starts == ["2026-11-01T01:00:00-07:00", "2026-11-01T01:00:00-08:00"]


def test_on_peak_is_hours_7_to_22_but_not_on_sunday():
    saturday, sunday = (TradingDay(date(2026, 7, day), DEFAULT_TIMEZONE, 24) for day in (18, 19))
    assert list(np.flatnonzero(saturday.on_peak()) + 1) == list(range(7, 23))
    assert not sunday.on_peak().any()


def test_the_more_specific_row_wins():
    schedules = """
        resource,market,hour,mw
        G,,,10
        G,,2,20
        G,real_time,,30
        G,real_time,3,40
        G,,9,90
    """
    case = case_of(hours=3, resources=UNIT, self_schedules=schedules)
    for stage, expected_mw in (("day_ahead", [10, 20, 10]), ("real_time", [30, 30, 40])):
        rows = case.by_hour("self_schedules", stage).sort_values("hour")
        assert list(rows["mw"]) == expected_mw


def test_an_hour_s_curve_replaces_the_whole_daily_curve():
    bids = "resource,hour,from_mw,to_mw,price\nG,,10,50,20\nG,,50,100,30\nG,2,10,100,25"
    rows = case_of(hours=2, resources=UNIT, energy_bids=bids).by_hour("energy_bids", "day_ahead")
    assert list(zip(rows.index, rows["hour"], strict=True)) == [(2, 1), (3, 1), (4, 2)]


def test_hourly_limits_are_means_within_the_registered_ones():
    limits = "resource,hour,interval,pmin_mw,pmax_mw\nG,1,,0,500\nG,2,,,60\nG,2,12,,0"
    case = case_of(hours=3, resources=UNIT, resource_limits=limits)
    lower_mw, upper_mw = hourly_limits(case, "day_ahead")
    assert lower_mw.tolist() == [[10, 10, 10]]
    assert upper_mw.tolist() == [[100, 55, 100]]


def test_a_level_run_keeps_its_value_exactly():
    assert coarsen(np.full(12, 0.1), 12).tolist() == [0.1]
