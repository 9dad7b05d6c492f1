"""Checks of EIM areas, day-ahead tags and agreed prices (SET-30, 35, 36, 46, 52)."""

from collections.abc import Mapping

import pandas as pd

from market.case.checks.resources import INTERTIE_KINDS
from market.case.findings import Findings
from market.case.tables.operator import ASSISTANCE
from market.case.tables.resources import SUPPLY_KINDS, VIRTUAL_KINDS

# Each table's kinds of resource, and what to call them.
KINDS = {
    "day_ahead_tags": (INTERTIE_KINDS, "an import or an export"),
    "fifteen_minute_response": (("demand_response",), "demand response"),
    "black_start_prices": ({*SUPPLY_KINDS} - {*VIRTUAL_KINDS}, "a physical supplier"),
}


def check_interchange(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    resources = findings.sound("resources", tables["resources"], "resource", "kind")

    def refuse(table: str, wrong: pd.Series, problem: str) -> None:
        rows = tables[table][tables[table]["resource"].isin(resources["resource"][wrong])]
        problem = f"{{resource!r}} {problem}"
        findings.add(table, rows, "resource", problem, "Remove its rows", once_per="resource")

    for table, (kinds, name) in KINDS.items():
        if len(tables[table]):
            refuse(table, ~resources["kind"].isin(kinds), f"is not {name}")
    if len(tables["fifteen_minute_response"]):
        refuse("fifteen_minute_response", resources["hourly_block"], "is an hourly block")
    if len(orders := tables["exceptional_dispatches"]):
        exports = resources["resource"][resources["kind"] == "export"]
        sales = orders[(orders["reason"] == ASSISTANCE) & orders["resource"].isin(exports)]
        findings.add(
            "exceptional_dispatches",
            sales[sales["price"].notna()],
            "price",
            "emergency assistance is sold at the LMP, never at an agreed price",
            "Leave it blank, and set any charges in assistance_export_usd_per_mwh",
        )
    if len(tables["eim_areas"]) and findings.all_known("eim_members", "area"):
        _check_areas(tables, resources, findings)


def _check_areas(
    tables: Mapping[str, pd.DataFrame], resources: pd.DataFrame, findings: Findings
) -> None:
    areas, buses, members = tables["eim_areas"], tables["buses"], tables["eim_members"]
    if len(findings.sound("eim_members", members, "area", "member")) < len(members):
        return
    named = dict(zip(members["member"], members["area"], strict=True))
    area_of = {
        bus: named.get(bus, named.get(zone, ""))
        for bus, zone in zip(buses["bus"], buses["zone"], strict=True)
    }
    findings.add(
        "eim_areas",
        areas[~areas["area"].isin(set(area_of.values()))],
        "area",
        "{area!r} has no buses",
        f"Give it some in {findings.file('eim_members')}",
    )
    parts = tables["aggregates"]
    counts = parts["bus"].map(area_of).groupby(parts["aggregate"]).nunique()
    physical = resources[~resources["kind"].isin(VIRTUAL_KINDS)]
    findings.add(
        "resources",
        physical[physical["location"].isin(counts.index[counts > 1])],
        "location",
        "{location!r} has buses in more than one balancing area",
        "Split it into an aggregate for each area",
        once_per="location",
    )
