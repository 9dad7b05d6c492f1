"""A day's case and result tables, read only as far as a question needs them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from market.case.case import Case
from market.case.findings import quote
from market.faults import Fault, InputError, suggest

Where = Mapping[str, Collection[Any]]
"""The values, never blank, that each named column may hold."""
Reader = Callable[[str, Where], pd.DataFrame]
Row = dict[Any, Any]

NAMES_OFFERED = 5


class UnknownNameError(InputError):
    """The question names something that the results do not have, or the asker may not see."""


class Evidence(Mapping[str, pd.DataFrame]):
    """As a mapping it gives whole tables, each read when it is first asked for."""

    def __init__(self, case: Case, tables: Iterable[str], read: Reader) -> None:
        self.case, self._tables, self._read = case, tuple(tables), read
        self._kept: dict[object, pd.DataFrame] = {}

    @classmethod
    def of(cls, case: Case, tables: Mapping[str, pd.DataFrame]) -> "Evidence":
        def read(name: str, where: Where) -> pd.DataFrame:
            rows = tables[name]
            for column, values in where.items():
                rows = rows[rows[column].isin(values)]
            return rows

        return cls(case, tables, read)

    def rows(self, table: str, /, **wanted: str | int | Iterable[str | int] | None) -> pd.DataFrame:
        """Those in which each column has the value given, or one of several. None is any."""
        where = {
            column: (values,) if isinstance(values, str | int) else tuple(values)
            for column, values in wanted.items()
            if values is not None
        }
        key = (table, *sorted(where.items()))
        if key not in self._kept:
            self._kept[key] = self._read(table, where)
        return self._kept[key]

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self._tables:
            raise KeyError(table)
        return self.rows(table)

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)


def records(rows: pd.DataFrame) -> list[Row]:
    """Several times quicker than `to_dict`, which boxes cell by cell."""
    names = list(rows.columns)
    cells = zip(*(rows[name].tolist() for name in names), strict=True)
    return [dict(zip(names, row, strict=True)) for row in cells]


def check_name(noun: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        some = ", ".join(list(known)[:NAMES_OFFERED])
        cure = suggest(name, known, f"Name one such as {some}" if some else "There are none")
        raise UnknownNameError([Fault(noun, f"there is no {noun} {quote(name)}", cure)])
