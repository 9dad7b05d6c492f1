"""The rows of a file of meters or prices, which are refused by their numbers in it."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Self

import pandas as pd

from market.case.dates import prefer_dated
from market.case.findings import Findings, quote
from market.case.saved.table import read_table
from market.columns import Table
from market.faults import suggest


@dataclass(frozen=True)
class Given:
    table: Table
    file: str
    rows: pd.DataFrame

    @classmethod
    def read(cls, table: Table, source: Path | bytes, name: str = "") -> Self:
        file = name or (source.name if isinstance(source, Path) else f"{table.name}.csv")
        return cls(table, file, read_table(table, source, file))

    def check_days(self, days: Collection[date]) -> None:
        rows, findings = self.rows, self.findings()
        others = rows[~rows["date"].isin(["", *map(str, days)])]
        problem, cure = (
            "{date} is not among the days to settle",
            "Name that day too, or cut its rows",
        )
        findings.add(self.table.name, others, "date", problem, cure, once_per="date")
        findings.raise_any()

    def of_day(self, day: date) -> Self:
        rows = self.rows[self.rows["date"].isin(["", str(day)])]
        return replace(self, rows=prefer_dated(self.table, rows))

    def findings(self) -> Findings:
        return Findings(places={self.table.name: self.file})

    def checked(self, column: str, known: Collection[str], day: date, hours: int) -> Findings:
        """What is wrong with each row's hour, and with the name in that column."""
        rows, findings = self.rows, self.findings()
        findings.add(
            self.table.name,
            rows[~rows[column].isin(known)],
            column,
            lambda row: f"{day} has no {column} {quote(row[column])} to correct",
            lambda row: suggest(row[column], known, "Name one of that day's, or cut the row"),
            once_per=column,
        )
        problem = f"hour {{hour}} is outside {day}, whose last is {hours}"
        cure = f"Give an hour from 1 to {hours}"
        findings.add(self.table.name, rows[rows["hour"] > hours], "hour", problem, cure)
        return findings
