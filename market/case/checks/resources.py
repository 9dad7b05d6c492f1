"""Checks of what each resource is, where it is, and its limits."""

from collections.abc import Mapping

import pandas as pd

from market.case.findings import Findings
from market.case.tables import CASE_TABLES
from market.case.tables.resources import DEMAND_KINDS

# MW that differ by less than this are the same point, however they were rounded.
ROUNDING_MW = 1e-6
INTERTIE_KINDS = ("import", "export")
ORDERED_LIMITS = (("pmin_mw", "pmax_mw"), ("reg_min_mw", "reg_max_mw"))


def check_resources(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    resources = tables["resources"]
    demand = resources.loc[resources["kind"].isin(DEMAND_KINDS), "resource"]
    for table in ("resources", "resource_limits"):
        _check_demand_signs(table, tables[table][tables[table]["resource"].isin(demand)], findings)
    for table in ("resources", "configurations"):
        if len(tables[table]):
            _check_order(table, tables[table], findings)
    _check_initial_output(resources, findings)
    _check_intertie_users(resources, tables["interties"], findings)
    _check_raised_minimums(tables, findings)
    _check_forced_outages(tables["forced_outages"], findings)


def with_range(
    rows: pd.DataFrame, owners: pd.DataFrame, findings: Findings, table: str = "resources"
) -> pd.DataFrame:
    """The rows whose resource, or configuration, has a sound range, as `pmin` and `pmax`."""
    keys = list(CASE_TABLES[table].subject)
    sound = findings.sound(table, owners, *keys, "pmin_mw", "pmax_mw")
    ranges = sound.set_index(keys)[["pmin_mw", "pmax_mw"]]
    return rows.join(ranges.set_axis(["pmin", "pmax"], axis="columns"), on=keys, how="inner")


def with_own_range(
    rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame], findings: Findings
) -> pd.DataFrame:
    """As `with_range`, with its configuration's range for a row that names one."""
    whole = rows["configuration"] == ""
    if whole.all():
        return with_range(rows, tables["resources"], findings)
    parts = (rows[whole], "resources"), (rows[~whole], "configurations")
    return pd.concat([with_range(own, tables[name], findings, name) for own, name in parts])


def _check_order(table: str, limits: pd.DataFrame, findings: Findings) -> None:
    for low, high in ORDERED_LIMITS:
        rows = findings.sound(table, limits, high)
        problem = f"{{{low}:.10g}} is above {high}, {{{high}:.10g}}"
        findings.add(
            table, rows[rows[low] > rows[high]], low, problem, f"Lower it, or raise {high}"
        )


def _check_demand_signs(table: str, demand: pd.DataFrame, findings: Findings) -> None:
    for column in ("pmin_mw", "pmax_mw"):
        problem = "the limit of {resource!r} is negative"
        cure = "Write the MW of loads and exports as positive numbers"
        findings.add(table, demand[demand[column] < 0], column, problem, cure)


def _check_initial_output(resources: pd.DataFrame, findings: Findings) -> None:
    rows = findings.sound("resources", resources, "pmin_mw", "pmax_mw")
    initial_mw = rows["initial_mw"]
    # The IFM may leave a constrained output generator at any output (PRC-42).
    least_mw = rows["pmin_mw"].mask(rows["constrained_output"], 0.0)
    findings.add(
        "resources",
        rows[(initial_mw != 0) & (initial_mw < least_mw - ROUNDING_MW)],
        "initial_mw",
        "{initial_mw:.10g} is below pmin_mw, {pmin_mw:.10g}",
        "Give an output within the limits, or 0 if it was offline",
    )
    findings.add(
        "resources",
        rows[(initial_mw != 0) & (initial_mw > rows["pmax_mw"] + ROUNDING_MW)],
        "initial_mw",
        "{initial_mw:.10g} is above pmax_mw, {pmax_mw:.10g}",
        "Give an output within the limits",
    )


def _check_intertie_users(
    resources: pd.DataFrame, interties: pd.DataFrame, findings: Findings
) -> None:
    rows = findings.sound("resources", resources, "kind")
    points = findings.sound("interties", interties, "intertie")["intertie"]
    findings.add(
        "resources",
        rows[rows["location"].isin(points) & ~rows["kind"].isin(INTERTIE_KINDS)],
        "location",
        "{location!r} is an intertie, and {resource!r} is a {kind}",
        "Put it at a bus; only imports and exports may be at an intertie",
    )


def _check_raised_minimums(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    if (limits := tables["resource_limits"]).empty:
        return
    rows = with_own_range(limits[limits["pmin_mw"] > 0], tables, findings)
    findings.add(
        "resource_limits",
        rows[rows["pmin_mw"] > rows["pmax"] + ROUNDING_MW],
        "pmin_mw",
        "{pmin_mw:.10g} is above the registered pmax_mw of {resource!r}, {pmax:.10g}",
        "Lower it; for an outage, give a pmax_mw of 0",
    )


def _check_forced_outages(outages: pd.DataFrame, findings: Findings) -> None:
    no_resource, no_branch = outages["resource"] == "", outages["branch"] == ""
    for wrong, problem, cure in (
        (no_resource & no_branch, "it names neither a resource nor a branch", "Name what fails"),
        (~no_resource & ~no_branch, "it names both a resource and a branch", "Give each a row"),
    ):
        findings.add("forced_outages", outages[wrong], "resource", problem, cure)
