"""One market's published rows, read as arrays of [item, interval]."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat

import numpy as np
import pandas as pd

from market.case.case import Case, Stage
from market.results.report import Tables
from market.verify.check import Subject, moment
from network.arrays import Bools, Floats, Ints

# The markets that publish binding or complete schedules. The HASP's rows are hourly means.
MINUTES = {"ccr": 60, "acr": 60, "ifm": 60, "ruc": 60, "fmm": 15, "rtd": 5}

# A fallback (RT-29), and the operator's own modes of dispatch (RT-27, RT-28).
STOOD_IN = ("fallback", "contingency", "manual")

# Beyond this many cells, it pays to look each distinct name up once.
LONG_COLUMN = 2000

Names = pd.Index | pd.Series | Sequence[str]


def places(names: Names, wanted: Names) -> Ints:
    """Where each of `wanted` is among `names`, or -1."""
    if not len(wanted):
        return np.zeros(0, dtype=np.int64)
    if len(wanted) > LONG_COLUMN:
        codes, distinct = pd.factorize(pd.Index(wanted), use_na_sentinel=False)
        return _looked_up(names, distinct)[codes]
    return _looked_up(names, wanted)


def _looked_up(names: Names, wanted: Names) -> Ints:
    """A dictionary is several times quicker than an index of text."""
    place = {name: number for number, name in enumerate(np.asarray(names, dtype=object).tolist())}
    found = map(place.get, np.asarray(wanted, dtype=object).tolist(), repeat(-1))
    return np.fromiter(found, dtype=np.int64, count=len(wanted))


@dataclass(frozen=True)
class Sheet:
    case: Case
    tables: Tables
    market: str
    _rows: dict[tuple[object, ...], pd.DataFrame] = field(default_factory=dict)
    # By the identity of some rows and names, which are kept so that it stays theirs.
    _cells: dict[tuple[int, str, int], tuple[Bools, Ints, Ints, object]] = field(
        default_factory=dict
    )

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
        """False for an interval whose schedule no solve of its own gave."""
        solves = self.rows("solves")
        return ~np.isin(np.arange(self.count), solves["at"][solves["status"].isin(STOOD_IN)])

    def rows(self, table: str, **equal: str) -> pd.DataFrame:
        """The market's rows that have these values. `at` counts intervals from 0."""
        key = (table, *equal.items())
        if key not in self._rows:
            rows = self.rows(table) if equal else self._own_rows(self.tables[table])
            for column, value in equal.items() if len(rows) else ():
                rows = rows[rows[column].array == value]
            self._rows[key] = rows
        return self._rows[key]

    def _own_rows(self, rows: pd.DataFrame) -> pd.DataFrame:
        if not len(rows):
            return rows.assign(at=np.zeros(0, dtype=np.int64))
        serial = np.maximum(rows["interval"].to_numpy() - 1, 0)
        at = (rows["hour"].to_numpy() - 1) * self.per_hour + serial
        own = np.flatnonzero((rows["market"].array == self.market) & (at >= 0) & (at < self.count))
        rows = rows.take(own)
        rows.index, rows["at"] = pd.RangeIndex(len(own)), at[own]
        return rows

    def spread(
        self, rows: pd.DataFrame, key: str, names: Names, column: str, blank: float = np.nan
    ) -> Floats:
        """A column of some of those rows as [name, interval]."""
        values = np.full((len(names), self.count), float(blank))
        if not len(rows):
            return values
        if (identity := (id(rows), key, id(names))) not in self._cells:
            place = places(names, rows[key])
            known = place >= 0
            self._cells[identity] = known, place[known], rows["at"].to_numpy()[known], (rows, names)
        known, place, at, _ = self._cells[identity]
        values[place, at] = rows[column].to_numpy()[known]
        return values

    def about(self, names: Names, detail: str = "") -> Subject:
        """The cells of [name, interval]."""

        def describe(item: int, at: int) -> str:
            interval = (at % self.per_hour + 1) * (self.per_hour > 1)
            when = moment(self.market, at // self.per_hour + 1, interval)
            return f"{when}, {list(names)[item]} {detail}".strip()

        return Subject((len(names), self.count), describe)
