from datetime import date, datetime

import pytest

from market.bids.windows import day_ahead_window, real_time_window
from market.case.calendar import DEFAULT_TIMEZONE, TradingDay, hours_in_day

at = datetime.fromisoformat


def trading_day(text):
    day = date.fromisoformat(text)
    return TradingDay(day, DEFAULT_TIMEZONE, hours_in_day(day, DEFAULT_TIMEZONE))


@pytest.mark.parametrize(
    ("moment", "day_ahead", "real_time"),
    [
        ("2026-07-07T23:59:59", False, False),
        ("2026-07-08T00:00:00", True, False),
        ("2026-07-14T10:00:00", True, False),
        ("2026-07-14T10:00:01", False, False),
        ("2026-07-14T11:30:00", False, False),
        ("2026-07-14T13:00:00", False, True),
        ("2026-07-15T12:45:00", False, True),
        ("2026-07-15T12:45:01", False, False),
    ],
)
def test_windows_for_the_hour_that_starts_at_14(moment, day_ahead, real_time):
    """BID-5, RT-1, and the rulebook's fifth example."""
    day, now = trading_day("2026-07-15"), at(f"{moment}-07:00")
    assert (now in day_ahead_window(day)) == day_ahead
    assert (now in real_time_window(day, 15)) == real_time


@pytest.mark.parametrize(
    ("day", "hour", "closes_at"),
    [
        # Hour 3 starts at 03:00 summer time, which is 02:00 standard time.
        ("2026-03-08", 3, "2026-03-08T00:45-08:00"),
        ("2026-03-08", 23, "2026-03-08T21:45-07:00"),
        # Hours 4 and 5 close at the day's two 01:45s.
        ("2026-11-01", 4, "2026-11-01T01:45-07:00"),
        ("2026-11-01", 5, "2026-11-01T01:45-08:00"),
        ("2026-11-01", 25, "2026-11-01T21:45-08:00"),
    ],
)
def test_real_time_closes_75_elapsed_minutes_ahead_on_a_clock_change_day(day, hour, closes_at):
    assert real_time_window(trading_day(day), hour).closes_at == at(closes_at)


def test_the_day_ahead_window_keeps_prevailing_time_across_a_clock_change():
    window = day_ahead_window(trading_day("2026-03-09"))
    assert window.opens_at == at("2026-03-02T00:00-08:00")
    assert window.closes_at == at("2026-03-08T10:00-07:00")
