"""What the commands that keep the books share."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zoneinfo import ZoneInfo

import typer

from gridclear.cli.options import exit_status
from market.case.calendar import DEFAULT_TIMEZONE, YEARS
from market.faults import Fault, InputError

if TYPE_CHECKING:
    from cluster.store.store import Store

ACTOR = "command line"

On = Annotated[
    str | None,
    typer.Option("--on", metavar="YYYY-MM-DD", help="The date in the books.  [default: today]"),
]


def dated(on: str | None, flag: str = "--on") -> date:
    if on is None:
        return datetime.now(ZoneInfo(DEFAULT_TIMEZONE)).date()
    try:
        day = date.fromisoformat(on)
    except ValueError:
        raise InputError([Fault(flag, f"{on!r} is no date", "Write it as YYYY-MM-DD")]) from None
    if day.year not in YEARS:
        cure = f"Give a day of the years {YEARS[0]} to {YEARS[-1]}"
        raise InputError([Fault(flag, f"it cannot be {day}", cure)])
    return day


@contextmanager
def opened(data: Path, *, create: bool = False) -> Iterator["Store"]:
    """The store, with faults reported as a command's. A mistyped folder makes no empty books."""
    with exit_status():
        from cluster.store.store import Location, Store, is_there

        if not create and not is_there(data):
            cure = "Name their folder with --data, or begin them with `gridclear settle`"
            raise InputError([Fault(str(data), "there are no books here", cure)])
        with Store.open(Location.from_environment(data)) as store:
            yield store
