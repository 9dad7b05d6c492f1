"""Making a case in memory and saving it, as `gridclear` exports them."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from gridclear.new_case import check_case_place, save_case
from gridclear.request import as_date
from market.case import load
from market.case.calendar import DEFAULT_TIMEZONE
from market.case.case import Case
from market.faults import Fault, InputError
from market.importers.frames import Rows, case_from_frames, changed_case
from market.importers.pypsa import network_draft


def make_case(
    trading_day: date | str,
    *,
    hours: int | None = None,
    timezone: str = DEFAULT_TIMEZONE,
    settings: Mapping[str, object] | None = None,
    **tables: Rows,
) -> Case:
    """Check tables given by name, such as `buses=`. Raises InputError with every fault found."""
    if (day := as_date(trading_day)) is None:
        raise InputError([Fault("trading_day", "it is missing", "Write it as YYYY-MM-DD")])
    return case_from_frames(day, hours, timezone, settings or {}, tables)


def change_case(
    case: Case, *, settings: Mapping[str, object] | None = None, **tables: Rows
) -> Case:
    """A checked copy, with these settings on top of its own and these tables for its own."""
    return changed_case(case, settings or {}, tables)


def from_pypsa(
    network: Any, *, day: date | str | None = None, settings: Mapping[str, object] | None = None
) -> Case:
    """A `pypsa.Network` as a case under textbook rules. Its `warnings` name what is left out."""
    return load.make_case(network_draft(network, as_date(day)), overrides=settings)


def write_case(case: Case, out: str | PathLike[str]) -> None:
    """Save a case as a new folder, or as a new workbook if `out` ends in .xlsx."""
    check_case_place(Path(out))
    save_case(case, Path(out))
