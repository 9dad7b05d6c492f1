"""What each lever takes hold of in a case. A lever that would move nothing is refused."""

import re
from collections.abc import Sequence
from fnmatch import translate
from typing import NoReturn

import pandas as pd

from market.case.case import Case
from market.case.findings import quote
from market.case.tables.resources import SUPPLY_KINDS
from market.faults import Fault, InputError, suggest
from market.scenarios.definition import Outage, Selection

NAMES_OFFERED = 8
FUEL_FIGURES = ["min_load_btu_per_kwh", "startup_fuel_mmbtu"]


def chosen(case: Case, selection: Selection) -> pd.DataFrame:
    """The rows of `resources` that fit the selection."""
    resources = rows = case["resources"]
    for column, names in selection.names.items():
        rows = rows[rows[column].isin(_matches(resources[column], names, column))]
    if rows.empty:
        _refuse(f"no resource fits both its {' and its '.join(selection.names)}", "Leave one out")
    return rows


def branches(case: Case, outage: Outage) -> list[str]:
    return _matches(case["branches"]["branch"], outage.branch, "branch")


def fuel_burners(case: Case, selection: Selection) -> "pd.Series[str]":
    rows, tiers = chosen(case, selection), case["startup_tiers"]
    burns = (
        rows["resource"].isin(case["heat_rates"]["resource"])
        | rows["resource"].isin(tiers["resource"][tiers["startup_fuel_mmbtu"].notna()])
        | rows[FUEL_FIGURES].notna().any(axis="columns")
        | rows["resource"].isin(
            case["configurations"].dropna(subset=FUEL_FIGURES, how="all")["resource"]
        )
    )
    if not burns.any():
        problem = "a fuel price moves nothing, as none of these resources has heat rates"
        _refuse(problem, "Add heat_rates to the case, or move the bids with markups")
    return rows["resource"][burns]


def sellers(case: Case, selection: Selection) -> "pd.Series[str]":
    rows = chosen(case, selection)
    sells = rows["kind"].isin(SUPPLY_KINDS) & rows["resource"].isin(case["energy_bids"]["resource"])
    if not sells.any():
        problem = "a mark-up moves nothing, as none of these resources bids to supply energy"
        _refuse(problem, "Choose generators or imports that have energy_bids")
    return rows["resource"][sells]


def loads(case: Case) -> "pd.Series[str]":
    resources = case["resources"]
    names = resources["resource"][resources["kind"] == "load"]
    if names.empty and case["forecasts"].empty:
        _refuse("load_scale moves nothing, as the case has no load", "Leave it out")
    return names


def plants(case: Case, technologies: Sequence[str]) -> "pd.Series[str]":
    resources = case["resources"]
    fits = resources["technology"].isin(technologies) & resources["kind"].isin(SUPPLY_KINDS)
    if not fits.any():
        problem = f"there is no {' or '.join(technologies)} plant to scale"
        _refuse(problem, "Give the plants their technology in the case's resources")
    return resources["resource"][fits]


def _matches(column: "pd.Series[str]", names: Sequence[str], noun: str) -> list[str]:
    """A name stands for itself if the case has it, and else may be a pattern."""
    known = dict.fromkeys(column.tolist())
    found: list[str] = []
    for name in names:
        if not (fitting := [name] if name in known else list(filter(_pattern(name).match, known))):
            few = 0 < len(known) <= NAMES_OFFERED
            otherwise = f"The case has {', '.join(known)}" if few else "Name one of the case's"
            _refuse(f"there is no {noun} {quote(name)}", suggest(name, known, otherwise))
        found += fitting
    return found


def _pattern(name: str) -> re.Pattern[str]:
    """Only `*` is special."""
    return re.compile(translate(re.sub(r"[?[]", r"[\g<0>]", name)))


def _refuse(problem: str, cure: str) -> NoReturn:
    raise InputError([Fault("scenario", problem, cure)])
