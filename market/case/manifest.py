"""`case.toml`: the format, the trading day and the rules of a case."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from market.case.calendar import DEFAULT_TIMEZONE
from market.case.cells import parse_date
from market.case.csv_text import as_utf8
from market.case.draft import Draft
from market.case.findings import quote
from market.case.rules import Rules
from market.case.tables import FORMAT
from market.faults import Fault, InputError, suggest

MANIFEST = "case.toml"
MOST_HOURS = 366 * 24
CURES = {
    "format": f"Write format = {FORMAT}",
    "trading_day": "Write it like trading_day = 2026-07-15",
    "timezone": f'Write an IANA name, like timezone = "{DEFAULT_TIMEZONE}"',
    "hours": f"Write a whole number from 1 to {MOST_HOURS}, or leave it out for the whole day",
    "rules": "Write [rules] on a line, and the settings below it",
}
# ZoneInfo takes a name for a file's, and `localtime` would be this machine's own zone.
IANA_NAME = r"[A-Z][A-Za-z0-9_+-]*(/[A-Z][A-Za-z0-9_+-]*){0,2}"
REQUIRED = ("format", "trading_day")
# Stands in for a trading day that cannot be read, so that the tables are still checked.
ANY_DAY = date(2001, 1, 1)


def read_manifest(content: bytes) -> Draft:
    """A draft with no tables yet. A key at fault is reported, and left at its default."""
    given = _parse_toml(content)
    version = given.get("format")
    if isinstance(version, int) and version > FORMAT:
        problem = f"format {version} is newer than format {FORMAT}, which this Gridclear reads"
        raise InputError([Fault(MANIFEST, problem, "Upgrade Gridclear")])
    usable = {key: value for key, value in given.items() if _is_usable(key, value)}
    return Draft(
        trading_day=parse_date(str(usable.get("trading_day"))) or ANY_DAY,
        tables={},
        timezone=usable.get("timezone", DEFAULT_TIMEZONE),
        hours=usable.get("hours"),
        settings=usable.get("rules", {}),
        faults=tuple(_faults(given, usable)),
    )


def _parse_toml(content: bytes) -> dict[str, Any]:
    try:
        return tomllib.loads(as_utf8(content, MANIFEST).decode())
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        cure = "Write each line as key = value, with quotes round text"
        raise InputError([Fault(MANIFEST, f"it is not valid TOML: {error}", cure)]) from None


def _is_usable(key: str, value: object) -> bool:
    match key:
        case "format":
            return type(value) is int and value >= 1
        case "trading_day":
            return parse_date(str(value)) is not None
        case "timezone":
            return _is_timezone(str(value))
        case "hours":
            return type(value) is int and 1 <= value <= MOST_HOURS
    return key == "rules" and isinstance(value, dict)


def _is_timezone(name: str) -> bool:
    if not re.fullmatch(IANA_NAME, name):
        return False
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _faults(given: Mapping[str, object], usable: Mapping[str, object]) -> Iterator[Fault]:
    for key, value in given.items():
        if key in Rules.model_fields:
            yield Fault(MANIFEST, f"{key} is a setting of the rules", "Move it below [rules]")
        elif key not in CURES:
            cure = suggest(key, CURES, f"Use one of {', '.join(CURES)}")
            yield Fault(MANIFEST, f"there is no key {quote(key)}", cure)
        elif key not in usable:
            yield Fault(MANIFEST, f"{key} cannot be {quote(value)}", CURES[key])
    for key in REQUIRED:
        if key not in given:
            yield Fault(MANIFEST, f"{key} is missing", CURES[key])
