"""Checks of RMR contracts, run history, long-start commitments and waivers."""

from collections.abc import Mapping

import pandas as pd

from market.case.checks.resources import ROUNDING_MW, with_range
from market.case.findings import Findings

PLANT_KINDS = ("generator", "import")


def check_market_power(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    for table, check in (
        ("rmr_contracts", _check_contracts),
        ("long_start_commitments", _check_long_starts),
        ("waivers", _check_waivers),
    ):
        if len(tables[table]):
            check(tables, findings)


def _check_kinds(table: str, tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    resources, rows = findings.sound("resources", tables["resources"], "kind"), tables[table]
    others = resources["resource"][~resources["kind"].isin(PLANT_KINDS)]
    problem = "{resource!r} is neither a generator nor an import"
    cure = "Name a plant, or remove the row"
    findings.add(table, rows[rows["resource"].isin(others)], "resource", problem, cure)


def _check_contracts(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    table = "rmr_contracts"
    _check_kinds(table, tables, findings)
    rows = with_range(
        findings.sound(table, tables[table], "resource"), tables["resources"], findings
    )
    staged = rows["resource"].isin(tables["configurations"]["resource"])
    costed = rows["resource"].isin(tables["heat_rates"]["resource"])
    for wrong, column, problem, cure in (
        (
            rows["mndc_mw"].isna() & rows["pmax"].isna() & ~staged,
            "mndc_mw",
            "it is blank, and {resource!r} has no pmax_mw",
            "Give one of the two",
        ),
        (
            (rows["mndc_mw"] < rows["pmin"] - ROUNDING_MW)
            | (rows["mndc_mw"] > rows["pmax"] + ROUNDING_MW),
            "mndc_mw",
            "{mndc_mw:.10g} is outside the range of {resource!r}",
            "Give a figure from its pmin_mw to its pmax_mw",
        ),
        (
            rows["proxy_price"].isna() & ~costed & (not findings.partly_read("heat_rates")),
            "proxy_price",
            "it is blank, and {resource!r} has no heat rates",
            "Give the contract's cost of energy, or add the unit to heat_rates.csv",
        ),
        (
            (rows["legacy_option"] != "") & (rows["condition"] == 1),
            "legacy_option",
            "{resource!r} is under Condition 1, which has no such option",
            "Leave it blank, or set condition to 2",
        ),
    ):
        findings.add(table, rows[wrong], column, problem, cure)


def _check_long_starts(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    table = "long_start_commitments"
    _check_kinds(table, tables, findings)
    rows = tables[table]
    staged = rows["resource"].isin(tables["configurations"]["resource"])
    findings.add(
        table,
        rows[staged & (rows["configuration"] == "")],
        "configuration",
        "it is blank, and {resource!r} is a multi-stage plant",
        "Name the configuration that is committed",
    )


def _check_waivers(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    rows = tables["waivers"]
    findings.add(
        "waivers",
        rows[(rows["step"] == "ifm") & rows["delay_minutes"].isna()],
        "delay_minutes",
        "it is blank, but the IFM cannot be skipped",
        "Give the minutes by which it is delayed",
    )
