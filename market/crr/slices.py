"""Cutting some MW and some days out of a right."""

from datetime import date
from typing import Any

import pandas as pd

from market.case.tables.crr import CRRS, TIMES_OF_USE
from market.case.terms import DAY, EVER, NEVER, with_days_held
from market.crr.book import Book

# A row of `crrs`, with the `first` and `last` days on which it is held.
Right = dict[Any, Any]


def rights_of(book: Book) -> list[Right]:
    return with_days_held(book.crrs).to_dict("records")


def as_crrs(rights: list[Right]) -> pd.DataFrame:
    return CRRS.complete(pd.DataFrame(rights, columns=CRRS.names))


def shifted(day: str, days: int) -> str:
    return str(date.fromisoformat(day) + days * DAY)


def during(right: Right, first: str, last: str) -> Right:
    """The right on just those days."""
    start = right["start_date"] if first in (right["first"], EVER) else first
    end = right["end_date"] if last in (right["last"], NEVER) else last
    return right | {"first": first, "last": last, "start_date": start, "end_date": end}


def cut(
    book: Book, right: Right, mw: float, first: str, last: str, time_of_use: str
) -> tuple[Right, list[Right]]:
    """The part that is cut out, and the rights that are left. The first of those keeps the name."""
    left = []
    if time_of_use != right["time_of_use"]:
        (other,) = set(TIMES_OF_USE) - {time_of_use}
        left.append(right | {"time_of_use": other})
        right = right | {"time_of_use": time_of_use}
    if right["first"] < first:
        left.append(during(right, right["first"], shifted(first, -1)))
    if (kept_mw := round(right["mw"] - mw, 1)) > 0:
        left.append(during(right, first, last) | {"mw": kept_mw})
    if last < right["last"]:
        left.append(during(right, shifted(last, 1), right["last"]))
    left[1:] = [part | {"crr": book.new_name(right["crr"])} for part in left[1:]]
    return during(right, first, last) | {"mw": mw}, left
