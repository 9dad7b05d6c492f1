"""One market's published rows, read as arrays of [item, interval]."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from market.case.case import Case, Stage
from market.results.report import Tables
from market.verify.check import Subject, moment
from network.arrays import Bools, Floats, Ints

# The markets that publish binding or complete schedules. The HASP's rows are hourly means.
MINUTES = {"ccr": 60, "acr": 60, "ifm": 60, "ruc": 60, "fmm": 15, "rtd": 5}

Names = pd.Index | pd.Series | Sequence[str]


def places(names: Names, wanted: Names) -> Ints:
    """Where each of `wanted` is among `names`, or -1."""
    if not len(wanted):
        return np.zeros(0, dtype=np.int64)
    return pd.Index(names).get_indexer(pd.Index(wanted)).astype(np.int64)


@dataclass(frozen=True)
class Sheet:
    case: Case
    tables: Tables
    market: str
    _rows: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def minutes(self) -> int:
        return MINUTES[self.market]

    @property
    def per_hour(self) -> int:
        return 60 // self.minutes

    @property
    def count(self) -> int:
        return self.case.day.hours * self.per_hour

    @property
    def stage(self) -> Stage:
        return "day_ahead" if self.minutes == 60 else "real_time"

    @cached_property
    def hour(self) -> Ints:
        """Each interval's hour, from 0."""
        return np.arange(self.count) // self.per_hour

    @property
    def begins_at(self) -> Floats:
        """The minute of the day at which each interval begins."""
        return np.arange(0, self.count * self.minutes, self.minutes, dtype=float)

    @cached_property
    def solved(self) -> Bools:
        """False for an interval whose solve failed, and which took a fallback (RT-29)."""
        solves = self.rows("solves")
        return ~np.isin(np.arange(self.count), solves["at"][solves["status"] == "fallback"])

    def rows(self, table: str, **equal: str) -> pd.DataFrame:
        """The market's rows that have these values. `at` counts intervals from 0."""
        if table not in self._rows:
            own = self.tables[table][self.tables[table]["market"] == self.market]
            serial = np.maximum(own["interval"].to_numpy() - 1, 0)
            at = (own["hour"].to_numpy() - 1) * self.per_hour + serial
            in_day = (at >= 0) & (at < self.count)
            self._rows[table] = own.assign(at=at)[in_day].reset_index(drop=True)
        rows = self._rows[table]
        for column, value in equal.items() if len(rows) else ():
            rows = rows[rows[column] == value]
        return rows

    def spread(
        self, rows: pd.DataFrame, key: str, names: Names, column: str, blank: float = np.nan
    ) -> Floats:
        """A column of some of those rows as [name, interval]."""
        values = np.full((len(names), self.count), float(blank))
        if rows.empty:
            return values
        place = places(names, rows[key])
        known = place >= 0
        values[place[known], rows["at"].to_numpy()[known]] = rows[column].to_numpy()[known]
        return values

    def about(self, names: Names, detail: str = "") -> Subject:
        """The cells of [name, interval]."""

        def describe(item: int, at: int) -> str:
            interval = (at % self.per_hour + 1) * (self.per_hour > 1)
            when = moment(self.market, at // self.per_hour + 1, interval)
            return f"{when}, {list(names)[item]} {detail}".strip()

        return Subject((len(names), self.count), describe)
