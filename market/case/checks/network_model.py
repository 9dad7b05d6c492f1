"""Checks of constraint actions, distribution factors and the neighbours' pricing points."""

from collections.abc import Mapping

import pandas as pd

from market.case.findings import Findings
from market.case.tables.grid import DEFAULT_POINT_KINDS, LAP_KINDS, POINT_KINDS

Tables = Mapping[str, pd.DataFrame]


def check_network_model(tables: Tables, findings: Findings) -> None:
    checks = (
        ("areas", _check_areas),
        ("resources", _check_connections),
        ("meea_certificates", _check_certificates),
        ("constraint_actions", _check_actions),
        ("aggregates", _check_points),
        ("distribution_factors", _check_factors),
        ("load_estimates", _check_estimates),
        ("lap_meters", _check_lap_meters),
    )
    for table, check in checks:
        if len(tables[table]):
            check(tables, findings)


def _check_areas(tables: Tables, findings: Findings) -> None:
    buses = findings.sound("buses", tables["buses"], "area")
    findings.add(
        "buses",
        buses[(buses["area"] != "") & (buses["mss"] != "")],
        "mss",
        "bus {bus!r} is in the neighbouring area {area!r}, and an MSS lies in the ISO's own",
        "Leave one of area and mss blank",
    )


def _check_connections(tables: Tables, findings: Findings) -> None:
    rows = tables["resources"]
    if not (connected := rows["connection"] != "").any():
        return
    rows = findings.sound("resources", rows[connected], "kind", "location")
    findings.add(
        "resources",
        rows[
            (rows["kind"] != "generator") | rows["location"].isin(tables["aggregates"]["aggregate"])
        ],
        "connection",
        "{resource!r} is a {kind} at {location!r}, and only a generator at a bus has a connection",
        "Leave it blank; an aggregated plant injects by its distribution factors",
    )


def _check_certificates(tables: Tables, findings: Findings) -> None:
    table, resources, points = "meea_certificates", tables["resources"], tables["aggregates"]
    rows = findings.sound(table, tables[table], "resource", "mwh")
    agreed = resources["location"].isin(points["aggregate"][points["kind"] == "meea"])
    findings.add(
        table,
        rows[rows["resource"].isin(resources["resource"][~agreed])],
        "resource",
        "{resource!r} is not at a point of kind meea",
        "Remove the row, or locate the resource at its agreement's point",
        once_per="resource",
    )
    findings.add(
        table,
        rows[rows["challenged_mwh"] > rows["mwh"]],
        "challenged_mwh",
        "{challenged_mwh:.10g} is more than was certified, {mwh:.10g}",
        "Challenge at most what was certified",
    )


def _check_actions(tables: Tables, findings: Findings) -> None:
    table = "constraint_actions"
    rows = findings.sound(table, tables[table], "constraint", "contingency", "action")
    findings.add(
        table,
        rows[(rows["constraint"] == "") == (rows["contingency"] == "")],
        "constraint",
        "a row is about one constraint or one contingency",
        "Fill in just one of the two columns",
    )
    findings.add(
        table,
        rows[rows["constraint"].isin(tables["interties"]["intertie"])],
        "constraint",
        "{constraint!r} is an intertie, whose limits the operator may not adjust (PRC-34)",
        f"Remove the row, and give its ratings in {findings.file('interties')}",
    )
    unrated = (rows["action"] == "drop") | (rows["contingency"] != "")
    for column, usual in (("limit_share", 1), ("margin_mw", 0)):
        findings.add(
            table,
            rows[unrated & (rows[column] != usual)],
            column,
            "only a branch or a nomogram that is enforced has a rating to change",
            "Leave it blank, or give it on a row that enforces the constraint",
        )


def _check_points(tables: Tables, findings: Findings) -> None:
    rows = tables["aggregates"]
    is_point, tied = rows["kind"].isin(POINT_KINDS), rows["intertie"] != ""
    if not (is_point | tied).any():
        return
    wrong = findings.sound("aggregates", rows[is_point != tied], "kind")
    findings.add(
        "aggregates",
        wrong,
        "intertie",
        lambda row: f"a {row['kind']} {'has no' if row['intertie'] else 'needs an'} intertie",
        f"Give one on each row of the kinds {', '.join(POINT_KINDS)}, and on no other",
        once_per="aggregate",
    )
    points = findings.sound("aggregates", rows[is_point], "aggregate", "kind", "intertie")
    points = points.drop_duplicates("aggregate")
    defaults = points[points["kind"] != "meea"]
    findings.add(
        "aggregates",
        defaults[defaults.duplicated(["intertie", "kind"])],
        "kind",
        "{aggregate!r} is a second {kind} point of intertie {intertie!r}",
        "Keep one default point each way; a point under an agreement is of kind meea",
    )
    _check_point_users(tables["resources"], points, findings)


def _check_point_users(resources: pd.DataFrame, points: pd.DataFrame, findings: Findings) -> None:
    rows = findings.sound("resources", resources, "kind", "location")
    own_kind = rows["kind"].map(DEFAULT_POINT_KINDS)
    point_kind = rows["location"].map(dict(zip(points["aggregate"], points["kind"], strict=True)))
    allowed = (point_kind == own_kind) | ((point_kind == "meea") & own_kind.notna())
    findings.add(
        "resources",
        rows.assign(point_kind=point_kind)[point_kind.notna() & ~allowed],
        "location",
        "{location!r} is a point of kind {point_kind}, and {resource!r} is a {kind}",
        "Put imports at ibaa_import or meea points, exports at ibaa_export or meea, and no others",
    )
    for kind, default_kind in DEFAULT_POINT_KINDS.items():
        own = points[points["kind"] == default_kind]
        point = rows["location"].map(dict(zip(own["intertie"], own["aggregate"], strict=True)))
        findings.add(
            "resources",
            rows.assign(point=point)[point.notna() & (rows["kind"] == kind)],
            "location",
            "{kind}s over {location!r} are priced at its default point (PRC-39)",
            "Locate it at {point!r}",
        )


def _check_factors(tables: Tables, findings: Findings) -> None:
    table, when = "distribution_factors", ["market", "hour", "season", "time_of_use"]
    _check_members(table, tables, findings)
    rows = findings.sound_groups(table, tables[table], "aggregate", "bus", "weight", "date", *when)
    findings.add(
        table,
        rows[rows.duplicated(["aggregate", "bus", *when])],
        "bus",
        "{aggregate!r} has a factor for bus {bus!r} at this time already",
        "Remove one of the two, or tell them apart",
    )
    findings.add(
        table,
        rows[rows.groupby(["aggregate", *when])["weight"].transform("sum") == 0],
        "weight",
        "every factor of {aggregate!r} at this time is 0",
        "Give at least one of its buses a weight",
        once_per="aggregate",
    )


def _check_estimates(tables: Tables, findings: Findings) -> None:
    rows = findings.sound("load_estimates", tables["load_estimates"], "mw")
    findings.add(
        "load_estimates",
        rows[rows["nodal_mw"] > rows["mw"]],
        "nodal_mw",
        "{nodal_mw:.10g} is more than the bus's whole load, {mw:.10g}",
        "Count it in mw too",
    )


def _check_lap_meters(tables: Tables, findings: Findings) -> None:
    rows = tables["lap_meters"]
    aggregates = findings.sound("aggregates", tables["aggregates"], "kind")
    findings.add(
        "lap_meters",
        rows[rows["aggregate"].isin(aggregates["aggregate"][~aggregates["kind"].isin(LAP_KINDS)])],
        "aggregate",
        "{aggregate!r} is not a LAP",
        "Name a default or a custom LAP",
        once_per="aggregate",
    )
    _check_members("lap_meters", tables, findings)


def _check_members(table: str, tables: Tables, findings: Findings) -> None:
    if not all(findings.all_known("aggregates", column) for column in ("aggregate", "bus")):
        return
    rows = findings.sound(table, tables[table], "aggregate")
    pairs, members = (
        pd.MultiIndex.from_frame(each[["aggregate", "bus"]])
        for each in (rows, tables["aggregates"])
    )
    findings.add(
        table,
        rows[~pairs.isin(members)],
        "bus",
        "bus {bus!r} is not part of {aggregate!r}",
        f"Correct it, or add it to {findings.file('aggregates')}; its weight there may be 0",
    )
