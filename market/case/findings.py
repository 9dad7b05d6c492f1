"""Faults gathered over whole tables, without repeats or follow-on faults."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from market.faults import Fault, InputError
from network.arrays import Bools

MOST_OF_A_KIND = 10
LONGEST_QUOTE = 60

# A template that the row's cells fill in, or a function of the row.
Wording = str | Callable[[dict[str, Any]], str]


def quote(cell: object) -> str:
    """A user's cell, fit to show in a message."""
    text = str(cell)
    return repr(text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}...")


def capped(faults: Iterable[Fault], count: int) -> list[Fault]:
    """The first faults of a kind, with how many of `count` are left out told in the last."""
    shown = list(islice(faults, MOST_OF_A_KIND))
    if count > len(shown):
        problem = f"{shown[-1].problem} (and {count - len(shown):,} more like it)"
        shown[-1] = replace(shown[-1], problem=problem)
    return shown


class Findings:
    """The faults found so far, and the cells that later checks must not rely on."""

    def __init__(
        self,
        faults: Iterable[Fault] = (),
        source: str = "",
        places: Mapping[str, str] | None = None,
    ) -> None:
        self.faults = list(faults)
        self.warnings: list[str] = []
        self.places = places or {}
        self._source = source
        # By file and column, so that a cell that the reader faulted is not faulted again.
        self._faulty_rows: dict[tuple[str, str], set[int]] = defaultdict(set)
        self._faulty_columns: set[tuple[str, str]] = set()
        for fault in self.faults:
            if fault.row is not None and fault.column is not None:
                self._faulty_rows[fault.file, fault.column].add(fault.row)

    def file(self, table: str) -> str:
        if table in self.places:
            return self.places[table]
        return f"{self._source}, table {table}" if self._source else f"{table}.csv"

    def add(
        self,
        table: str,
        rows: pd.DataFrame,
        column: str,
        problem: Wording,
        cure: Wording,
        *,
        once_per: str | None = None,
    ) -> None:
        """Fault a column in each of these rows, unless that cell is at fault already.

        Of the rows that agree in the column `once_per`, only the first is reported.
        """
        rows = self.sound(table, rows, column)
        if rows.empty:
            return
        self._faulty_rows[self.file(table), column].update(rows.index)
        rows = rows.sort_index(kind="stable")
        rows = rows.drop_duplicates(once_per) if once_per else rows
        faults = []
        for number, *cells in rows.head(MOST_OF_A_KIND).itertuples():
            row = dict(zip(rows.columns, cells, strict=True))
            faults.append(
                Fault(self.file(table), _say(problem, row), _say(cure, row), number, column)
            )
        self.faults += capped(faults, len(rows))

    def add_column(self, table: str, column: str, problem: str, cure: str) -> None:
        """Fault a column once, for all its rows."""
        self._faulty_columns.add((table, column))
        self.faults.append(Fault(self.file(table), problem, cure, column=column))

    def sound(self, table: str, rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """The rows that have no fault in any of these columns."""
        return rows[~faulty] if (faulty := self._faulty(table, rows, columns)).any() else rows

    def sound_groups(self, table: str, rows: pd.DataFrame, key: str, *columns: str) -> pd.DataFrame:
        """The groups of rows, by `key`, that are surely whole and sound in these columns."""
        faulty = self._faulty(table, rows, (key, *columns)) | self.partly_read(table)
        return rows[~rows[key].isin(rows[key][faulty])] if faulty.any() else rows

    def _faulty(self, table: str, rows: pd.DataFrame, columns: Iterable[str]) -> Bools:
        faulty = np.zeros(len(rows), dtype=bool)
        for column in columns:
            if (table, column) in self._faulty_columns:
                faulty[:] = True
            elif numbers := self._faulty_rows.get((self.file(table), column)):
                faulty |= rows.index.isin(numbers)
        return faulty

    def partly_read(self, table: str) -> bool:
        """Whether rows of the table may be missing, because its file could not all be read."""
        file = self.file(table)
        return any(fault.file == file and fault.column is None for fault in self.faults)

    def all_known(self, table: str, column: str) -> bool:
        """Whether a name that is absent from this column is surely undefined."""
        return not self.partly_read(table) and (table, column) not in self._faulty_columns

    def raise_any(self) -> None:
        """Raise everything found, file by file and from the top of each."""
        files = list(dict.fromkeys(fault.file for fault in self.faults))
        if self.faults:
            raise InputError(
                sorted(self.faults, key=lambda at: (files.index(at.file), at.row or 0))
            )


def _say(wording: Wording, row: dict[str, Any]) -> str:
    return wording.format_map(row) if isinstance(wording, str) else wording(row)
