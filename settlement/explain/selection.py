"""Finding the statement lines that a question is about."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import NoReturn

import pandas as pd

from market.faults import Fault, InputError, suggest
from market.results.report import Tables

LINES = "statement_lines"
# An error lists no more names than this.
LISTED = 8


@dataclass(frozen=True)
class Line:
    party: str
    rule: str
    charge: str
    resource: str
    detail: str
    hour: int
    interval: int
    minutes: int
    quantity: float
    price: float
    amount_usd: float

    @classmethod
    def each(cls, rows: pd.DataFrame) -> list["Line"]:
        columns = (rows[part.name].tolist() for part in fields(cls))
        return [cls(*cells) for cells in zip(*columns, strict=True)]

    @property
    def when(self) -> str:
        if not self.hour:
            return "the day"
        step = "quarter" if self.minutes == 15 else "interval"
        return f"hour {self.hour}" + f", {step} {self.interval}" * bool(self.interval)


def matching_lines(
    tables: Tables, filters: Mapping[str, str | int | None], viewer_sc: str | None
) -> pd.DataFrame:
    """Each filter narrows what the ones before it left, so an error names the one at fault."""
    rows = tables.get(LINES)
    if rows is None or rows.empty:
        _refuse("these results are not settled", "Run the day through day-ahead or real-time")
    if viewer_sc is not None:
        rows = rows[rows["party"] == viewer_sc]
    asked: list[str] = []
    for column, value in filters.items():
        if value is None:
            continue
        known = rows[column].unique().tolist()
        spellings = [each for each in known if str(each).casefold() == str(value).casefold()]
        if value not in known and len(spellings) != 1:
            among = f" among those with {', '.join(asked)}" * bool(asked)
            _refuse(f"no line{among} has {column} {value!r}", _cure(column, value, known))
        rows = rows[rows[column] == (value if value in known else spellings[0])]
        asked.append(f"{column} {value!r}")
    return rows


def _cure(column: str, value: str | int, known: list[str] | list[int]) -> str:
    names = [str(each) for each in sorted(known) if each]
    if not names:
        return (
            "This SC has no lines" if column == "party" else f"Leave out {column}: they have none"
        )
    listed = f"Try {', '.join(names[:LISTED])}"
    listed += f" or one of {len(names) - LISTED} more" * (len(names) > LISTED)
    if not isinstance(value, str):
        return listed
    within = [name for name in names if value and value.casefold() in name.casefold()]
    if within:
        return f"Did you mean {' or '.join(map(repr, within[:LISTED]))}?"
    return suggest(value, names, listed)


def _refuse(problem: str, cure: str) -> NoReturn:
    raise InputError([Fault(LINES, problem, cure)])
