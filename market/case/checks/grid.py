"""Checks across the rows and tables that describe the grid."""

from collections.abc import Mapping

import pandas as pd

from market.case.checks.network_model import check_network_model
from market.case.findings import Findings

# A smaller reactance overflows the factorisation just as zero does.
LEAST_REACTANCE_PU = 1e-12
# Results list these in one column, so a name may be only one of them.
SHARED_NAMES = (
    ("aggregates", "aggregate", "buses", "bus"),
    ("interties", "intertie", "buses", "bus"),
    ("interties", "intertie", "aggregates", "aggregate"),
    ("interties", "intertie", "branches", "branch"),
    ("nomograms", "nomogram", "branches", "branch"),
    ("nomograms", "nomogram", "interties", "intertie"),
)


def check_grid(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    _check_lines(tables["branches"], tables["dc_lines"], findings)
    _check_nomograms(tables["nomograms"], findings)
    _check_aggregates(tables["aggregates"], findings)
    _check_same(findings, "interties", tables["interties"], "intertie", "bus")
    for table, key, other_table, other_key in SHARED_NAMES:
        rows = tables[table]
        clashes = rows[rows[key].isin(tables[other_table][other_key])]
        problem = f"{{{key}!r}} is a name in {findings.file(other_table)} too"
        findings.add(table, clashes, key, problem, "Rename one of the two", once_per=key)
    check_network_model(tables, findings)


def _check_lines(branches: pd.DataFrame, dc_lines: pd.DataFrame, findings: Findings) -> None:
    findings.add(
        "branches",
        branches[branches["x_pu"].abs() < LEAST_REACTANCE_PU],
        "x_pu",
        "branch {branch!r} has zero reactance",
        "Give it a small one, such as 0.0001, or merge its two buses",
    )
    for table, rows in (("branches", branches), ("dc_lines", dc_lines)):
        loops = rows[rows["from_bus"] == rows["to_bus"]]
        problem = "both ends are at bus {to_bus!r}"
        findings.add(table, loops, "to_bus", problem, "Correct one end, or remove the row")
    dc_lines = findings.sound("dc_lines", dc_lines, "max_mw")
    findings.add(
        "dc_lines",
        dc_lines[dc_lines["min_mw"] > dc_lines["max_mw"]],
        "min_mw",
        "{min_mw:.10g} is above max_mw, {max_mw:.10g}",
        "Swap them; a transfer backwards is negative",
    )


def _check_nomograms(nomograms: pd.DataFrame, findings: Findings) -> None:
    rows = findings.sound_groups("nomograms", nomograms, "nomogram", "limit_mw")
    limited = rows[rows["limit_mw"].notna()]
    findings.add(
        "nomograms",
        rows[~rows["nomogram"].isin(limited["nomogram"])],
        "limit_mw",
        "nomogram {nomogram!r} has no limit",
        "Give it on one of the nomogram's rows",
        once_per="nomogram",
    )
    _check_same(findings, "nomograms", limited, "nomogram", "limit_mw")


def _check_aggregates(aggregates: pd.DataFrame, findings: Findings) -> None:
    _check_same(findings, "aggregates", aggregates, "aggregate", "kind")
    tied = aggregates[aggregates["intertie"] != ""]
    _check_same(findings, "aggregates", tied, "aggregate", "intertie")
    rows = findings.sound_groups("aggregates", aggregates, "aggregate", "weight")
    findings.add(
        "aggregates",
        rows[rows.groupby("aggregate")["weight"].transform("sum") == 0],
        "weight",
        "every weight of {aggregate!r} is 0",
        "Give at least one of its buses a weight",
        once_per="aggregate",
    )


def _check_same(findings: Findings, table: str, rows: pd.DataFrame, key: str, column: str) -> None:
    """Rows with the same `key` must agree in `column`."""
    if rows.empty:
        return
    rows = findings.sound(table, rows, key, column)
    first = rows.assign(row=rows.index).groupby(key)[[column, "row"]].transform("first")
    rows = rows.assign(usual=first[column].to_numpy(), row=first["row"].to_numpy())
    findings.add(
        table,
        rows[rows[column] != rows["usual"]],
        column,
        f"{{{key}!r}} has {{{column}!r}} here but {{usual!r}} in row {{row}}",
        f"Give each {key} one {column}",
        once_per=key,
    )
