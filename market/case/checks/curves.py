"""Checks of the curves in the master file (BID-1), whose rows may come in any order."""

from collections.abc import Mapping

import pandas as pd

from market.case.checks.resources import ROUNDING_MW, with_own_range
from market.case.findings import Findings

OWNER = ["resource", "configuration"]


def check_curves(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    for table in ("ramp_curves", "heat_rates"):
        if len(tables[table]):
            segments = _segments(table, tables[table], findings)
            _check_span(table, with_own_range(segments, tables, findings), findings)
    if len(tables["forbidden_regions"]):
        regions = _segments("forbidden_regions", tables["forbidden_regions"], findings)
        _check_forbidden_regions(with_own_range(regions, tables, findings), findings)
    for table, check in (
        ("ramp_curves", _check_ramp_rates),
        ("startup_tiers", _check_startup_tiers),
        ("default_energy_bids", _check_default_bids),
    ):
        if len(tables[table]):
            check(tables[table], findings)


def _segments(table: str, rows: pd.DataFrame, findings: Findings, *split: str) -> pd.DataFrame:
    """The sound curves in MW order, with where the segment before ends and the next begins."""
    ends = findings.sound(table, rows, "from_mw")
    problem = "{to_mw:.10g} is not above from_mw, {from_mw:.10g}"
    cure = "Give each segment from its lower end to its upper end"
    findings.add(table, ends[ends["to_mw"] <= ends["from_mw"]], "to_mw", problem, cure)
    rows = findings.sound_groups(table, rows, *OWNER, "from_mw", "to_mw", *split)
    rows = rows.sort_values("from_mw", kind="stable")
    curves = rows.groupby([*OWNER, *split])
    rows = rows.assign(before_mw=curves["to_mw"].shift(), next_mw=curves["from_mw"].shift(-1))
    findings.add(
        table,
        rows[rows["from_mw"] < rows["before_mw"] - ROUNDING_MW],
        "from_mw",
        "it overlaps the segment of {resource!r} that ends at {before_mw:.10g} MW",
        "Begin it where that one ends",
    )
    return rows


def _check_span(table: str, segments: pd.DataFrame, findings: Findings) -> None:
    findings.add(
        table,
        segments[segments["from_mw"] > segments["before_mw"] + ROUNDING_MW],
        "from_mw",
        "the curve of {resource!r} has a gap from {before_mw:.10g} to {from_mw:.10g} MW",
        "Begin each segment where the one before ends",
    )
    first = segments[segments["before_mw"].isna()]
    findings.add(
        table,
        first[(first["from_mw"] - first["pmin"]).abs() > ROUNDING_MW],
        "from_mw",
        "the curve of {resource!r} begins at {from_mw:.10g} MW",
        "Begin it at the resource's pmin_mw, {pmin:.10g}",
    )
    last = segments[segments["next_mw"].isna()]
    problem = "the curve of {resource!r} ends at {to_mw:.10g} MW"
    for wrong, cure in (
        (last["pmax"].isna(), "Give the resource that pmax_mw"),
        ((last["to_mw"] - last["pmax"]).abs() > ROUNDING_MW, "End it at its pmax_mw, {pmax:.10g}"),
    ):
        findings.add(table, last[wrong], "to_mw", problem, cure)


def _check_forbidden_regions(regions: pd.DataFrame, findings: Findings) -> None:
    cure = "Keep the region within the resource's limits"
    low = regions[regions["from_mw"] < regions["pmin"] - ROUNDING_MW]
    problem = "{from_mw:.10g} is below the pmin_mw of {resource!r}, {pmin:.10g}"
    findings.add("forbidden_regions", low, "from_mw", problem, cure)
    high = regions[regions["to_mw"] > regions["pmax"] + ROUNDING_MW]
    problem = "{to_mw:.10g} is above the pmax_mw of {resource!r}, {pmax:.10g}"
    findings.add("forbidden_regions", high, "to_mw", problem, cure)


def _check_ramp_rates(ramp_curves: pd.DataFrame, findings: Findings) -> None:
    rows = findings.sound("ramp_curves", ramp_curves, "mw_per_min")
    findings.add(
        "ramp_curves",
        rows[rows["min_mw_per_min"] > rows["mw_per_min"]],
        "min_mw_per_min",
        "{min_mw_per_min:.10g} is above mw_per_min, {mw_per_min:.10g}",
        "Lower it, or leave it blank",
    )


def _check_startup_tiers(tiers: pd.DataFrame, findings: Findings) -> None:
    """BID-27, BID-28."""
    tiers = findings.sound_groups("startup_tiers", tiers, *OWNER, "down_minutes")
    tiers = tiers.sort_values("down_minutes", kind="stable")
    first = tiers.drop_duplicates(OWNER)
    problem = "the first tier of {resource!r} begins at {down_minutes:.10g} minutes"
    late = first[first["down_minutes"] != 0]
    findings.add("startup_tiers", late, "down_minutes", problem, "Begin it at 0")
    cure = "Give a colder start at least the cost of a warmer one"
    for cost in ("startup_usd", "startup_fuel_mmbtu"):
        _check_rising(findings, "startup_tiers", tiers, OWNER, cost, cure)


def _check_default_bids(bids: pd.DataFrame, findings: Findings) -> None:
    table = "default_energy_bids"
    segments = _segments(table, bids, findings, "time_of_use")
    cure = "Give each segment at least the price of the one before"
    _check_rising(findings, table, segments, [*OWNER, "time_of_use"], "price", cure)


def _check_rising(
    findings: Findings, table: str, rows: pd.DataFrame, curve: list[str], column: str, cure: str
) -> None:
    rows = findings.sound(table, rows, column).dropna(subset=column)
    rows = rows.assign(before=rows.groupby(curve)[column].shift())
    problem = f"it falls from {{before:.10g}} to {{{column}:.10g}} for {{resource!r}}"
    findings.add(table, rows[rows[column] < rows["before"]], column, problem, cure)
