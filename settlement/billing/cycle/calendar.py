"""Business days, and the weekly dates that follow from them (BIL-1, BIL-13)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

import pandas as pd
from pandas.tseries import holiday

from settlement.billing.cycle.terms import HOLIDAYS
from settlement.billing.journal import Journal, refusal
from settlement.billing.terms import terms

DAY = timedelta(days=1)
WEDNESDAY, SATURDAY = 2, 5
PAYMENT_BUSINESS_DAYS = 4
YEARS = range(1899, 3010)

_FEDERAL = tuple(holiday.USFederalHolidayCalendar.rules)
_CLOSED = (
    holiday.Holiday("New Year's Day", month=1, day=1, observance=holiday.nearest_workday),
    holiday.USMartinLutherKingJr,
    holiday.USMemorialDay,
    holiday.Holiday("Independence Day", month=7, day=4, observance=holiday.nearest_workday),
    holiday.USLaborDay,
    holiday.USThanksgivingDay,
    holiday.Holiday("Christmas Day", month=12, day=25, observance=holiday.nearest_workday),
)


@dataclass(frozen=True)
class Calendar:
    """The usual holidays, but for the days that `closed` and `federal` speak of."""

    closed: Mapping[date, bool] = field(default_factory=dict)
    federal: Mapping[date, bool] = field(default_factory=dict)

    def is_open(self, day: date) -> bool:
        """Whether it is a B."""
        return day.weekday() < SATURDAY and not self.closed.get(day, day in _closed_in(day.year))

    def is_federal_holiday(self, day: date) -> bool:
        return self.federal.get(day, day in _federal_in(day.year))

    def is_federal_business_day(self, day: date) -> bool:
        """Whether it is an FB."""
        return self.is_open(day) and not self.is_federal_holiday(day)

    def business_days_after(self, day: date, days: int) -> date:
        return _counted(day, days, self.is_open)

    def federal_business_days_after(self, day: date, days: int) -> date:
        return _counted(day, days, self.is_federal_business_day)

    def invoice_date(self, day: date) -> date:
        """The first weekly issue date on or after the day."""
        # Last Wednesday's run is still to come if a holiday put it off.
        wednesday = day - DAY * ((day.weekday() - WEDNESDAY) % 7)
        while (issued := self._off_holidays(wednesday)) < day:
            wednesday += 7 * DAY
        return issued

    def payment_date(self, issued: date) -> date:
        return self._off_holidays(self.business_days_after(issued, PAYMENT_BUSINESS_DAYS))

    def _off_holidays(self, day: date) -> date:
        return self.federal_business_days_after(day - DAY, 1)


def calendar_of(journal: Journal) -> Calendar:
    rows = terms(journal, HOLIDAYS)
    days = [date.fromisoformat(day) for day in rows["date"]]
    return Calendar(
        closed=dict(zip(days, rows["closed"].tolist(), strict=True)),
        federal=dict(zip(days, rows["federal"].tolist(), strict=True)),
    )


def months_after(day: date, months: int) -> date:
    return (pd.Timestamp(day) + pd.DateOffset(months=months)).date()


def _counted(day: date, days: int, counts: Callable[[date], bool]) -> date:
    while days > 0:
        day += DAY
        days -= counts(day)
    return day


@cache
def _federal_in(year: int) -> frozenset[date]:
    return _observed(_FEDERAL, year)


@cache
def _closed_in(year: int) -> frozenset[date]:
    friday = {day + DAY for day in _observed((holiday.USThanksgivingDay,), year)}
    return _observed(_CLOSED, year) | friday


def _observed(holidays: tuple[holiday.Holiday, ...], year: int) -> frozenset[date]:
    if year not in YEARS:
        raise refusal(f"year {year}", "the calendar does not reach it", "Check the date")
    span = date(year, 1, 1), date(year, 12, 31)
    return frozenset(day.date() for each in holidays for day in each.dates(*span))
