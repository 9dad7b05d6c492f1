"""The calendar of CRRs: terms, times of use and business days (CRR-4)."""

import re
from calendar import MONDAY, SUNDAY, THURSDAY
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
import pandas as pd

from market.case.calendar import TradingDay
from market.case.case import Case
from market.case.rules import Rules
from market.case.tables.crr import TIMES_OF_USE
from network.arrays import Bools

TERM_PATTERN = r"(?:19|2[0-9])[0-9]{2}-(?:Q[1-4]|0[1-9]|1[0-2])"
MONTHS_PER_SEASON = 3
DAY = timedelta(days=1)
# What a blank start or end stands for. As ISO text, dates sort as they should.
EVER, NEVER = "1900-01-01", "2999-12-31"


@dataclass(frozen=True)
class Term:
    """A month, as `2026-07`, or a season, as `2026-Q3`."""

    name: str

    @classmethod
    def month_of(cls, day: date) -> "Term":
        return cls(f"{day:%Y-%m}")

    @property
    def is_season(self) -> bool:
        return "Q" in self.name

    @property
    def months(self) -> int:
        return MONTHS_PER_SEASON if self.is_season else 1

    @property
    def first(self) -> date:
        number = int(re.split("-Q?", self.name)[1])
        return date(int(self.name[:4]), (number - 1) * self.months + 1, 1)

    @property
    def last(self) -> date:
        return (self.first + 31 * self.months * DAY).replace(day=1) - DAY

    @property
    def quarter(self) -> int:
        return (self.first.month - 1) // MONTHS_PER_SEASON + 1

    @property
    def season(self) -> "Term":
        return Term(f"{self.first.year}-Q{self.quarter}")

    @property
    def a_year_before(self) -> "Term":
        return Term(f"{self.first.year - 1}{self.name[4:]}")

    def hours(self, case: Case) -> pd.DataFrame:
        """A row for each hour, as it falls: its `day`, `hour_ending` and `time_of_use`."""
        starts = pd.date_range(
            self.first, self.last + DAY, freq="h", tz=case.day.timezone, inclusive="left"
        )
        days = pd.Series(starts.strftime("%Y-%m-%d"))
        return pd.DataFrame(
            {
                "day": days,
                "hour_ending": days.groupby(days).cumcount() + 1,
                "time_of_use": np.where(_on_peak(starts, case.rules), *TIMES_OF_USE),
            }
        )


@dataclass(frozen=True)
class Period:
    """What one allocation or auction is for."""

    term: Term
    time_of_use: str

    def __str__(self) -> str:
        return f"{self.term.name} {self.time_of_use}"

    @property
    def columns(self) -> dict[str, str]:
        return {"term": self.term.name, "time_of_use": self.time_of_use}

    def hours(self, case: Case) -> pd.DataFrame:
        hours = self.term.hours(case)
        return hours[hours["time_of_use"] == self.time_of_use].drop(columns="time_of_use")

    def among(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows that name this period, or leave it blank."""
        named = rows["term"].isin(["", self.term.name])
        return rows[named & rows["time_of_use"].isin(["", self.time_of_use])]


def periods_of(case: Case) -> list[Period]:
    """Those that the case's settings ask for."""
    name, time_of_use = case.rules.crr_term, case.rules.crr_time_of_use
    if name.isdecimal():
        terms = [Term(f"{name}-Q{quarter}") for quarter in range(1, 5)]
    else:
        terms = [Term(name) if name else Term.month_of(case.day.date)]
    times = TIMES_OF_USE if time_of_use == "both" else (time_of_use,)
    return [Period(term, time) for term in terms for time in times]


@lru_cache
def holidays(year: int) -> tuple[date, ...]:
    """New Year's, Independence and Christmas days; Memorial, Labor and Thanksgiving days."""
    fixed = (date(year, 1, 1), date(year, 7, 4), date(year, 12, 25))
    floating = ((5, 25, MONDAY), (9, 1, MONDAY), (11, 22, THURSDAY))
    earliest = [(date(year, month, day), weekday) for month, day, weekday in floating]
    return (
        *(day + DAY * (day.weekday() == SUNDAY) for day in fixed),
        *(day + DAY * ((weekday - day.weekday()) % 7) for day, weekday in earliest),
    )


def _is_holiday(day: date, rules: Rules) -> bool:
    return rules.crr_holidays and day in holidays(day.year)


def _on_peak(starts: pd.DatetimeIndex, rules: Rules) -> Bools:
    ending = np.asarray(starts.hour) + 1
    working = [day.weekday() != SUNDAY and not _is_holiday(day, rules) for day in starts.date]
    peak = (ending >= rules.crr_first_peak_hour) & (ending <= rules.crr_last_peak_hour)
    return np.asarray(peak & working)


def peak_hours(day: TradingDay, rules: Rules) -> Bools:
    """For each hour of a trading day, whether CRRs count it as on-peak."""
    return _on_peak(pd.date_range(day.clock(0), periods=day.hours, freq="h"), rules)


def business_day(day: date, later: int, rules: Rules) -> date:
    """That many business days after a day, or before it if negative."""
    step = DAY if later > 0 else -DAY
    for _ in range(abs(later)):
        day += step
        while day.isoweekday() > 5 or _is_holiday(day, rules):
            day += step
    return day


def with_days_held(crrs: pd.DataFrame) -> pd.DataFrame:
    """The rights with their `first` and `last` days, from their terms and their dates."""
    terms = [Term(name) for name in crrs["term"].unique() if name]
    begins = crrs["term"].map({"": EVER} | {term.name: str(term.first) for term in terms})
    ends = crrs["term"].map({"": NEVER} | {term.name: str(term.last) for term in terms})
    return crrs.assign(
        first=pd.array(list(map(max, begins, crrs["start_date"])), dtype="str"),
        last=pd.array(list(map(min, ends, crrs["end_date"].replace("", NEVER))), dtype="str"),
    )
