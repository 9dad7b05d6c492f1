"""Checks of multi-stage plants: who may be one, its configurations and its matrix (DA-29)."""

from collections.abc import Mapping

import pandas as pd

from market.case.checks.resources import ROUNDING_MW, with_range
from market.case.findings import Findings, quote
from market.case.rules import Rules
from market.case.tables import CASE_TABLES
from market.faults import suggest
from market.plants.names import unit_names

FEWEST_CONFIGURATIONS = 2
MOST_CONFIGURATIONS = 10
MOST_RAMP_SEGMENTS = 2
# With this many configurations, each has few transitions up and few down.
MANY_CONFIGURATIONS = 7
FEW_TRANSITIONS = 2
# A plant's rows in these tables mean nothing without a configuration (BID-39).
BY_CONFIGURATION = (
    "energy_bids",
    "self_schedules",
    "as_bids",
    "ruc_bids",
    "ramp_bids",
    "commitment_bids",
    "ramp_curves",
    "forbidden_regions",
    "transition_bids",
)
WAIVER = "or set bid_limits = false"


def check_plants(tables: Mapping[str, pd.DataFrame], rules: Rules, findings: Findings) -> None:
    configurations = tables["configurations"]
    if not findings.all_known("configurations", "configuration"):
        return
    check_configuration_names(tables, findings)
    if configurations.empty:
        return
    _check_ranges(configurations, tables["resources"], findings)
    _check_kinds(tables["resources"], configurations, findings)
    sound = findings.sound_groups("configurations", configurations, "resource", "configuration")
    moves = _check_matrix(sound, tables["transitions"], findings)
    if rules.bid_limits:
        _check_eligibility(tables, findings)
        _check_counts(sound, moves, tables["ramp_curves"], findings)


def check_configuration_names(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    """Each configuration that a row names is one of its resource's."""
    configurations = tables["configurations"]
    for name, table in CASE_TABLES.items():
        rows = tables[name]
        if rows.empty or "resource" not in rows or name == "configurations":
            continue
        for column in table.names:
            if column.endswith("configuration") and rows[column].to_numpy().any():
                _check_known(name, rows[rows[column] != ""], column, configurations, findings)
        if name in BY_CONFIGURATION and len(configurations):
            blank = rows["resource"].isin(configurations["resource"]) & (
                rows["configuration"] == ""
            )
            problem = "{resource!r} is a multi-stage plant, and the row names no configuration"
            cure = "Give each configuration rows of its own"
            findings.add(name, rows[blank], "configuration", problem, cure, once_per="resource")


def _check_known(
    table: str, rows: pd.DataFrame, column: str, configurations: pd.DataFrame, findings: Findings
) -> None:
    def cure(row: dict[str, str]) -> str:
        own = configurations.loc[configurations["resource"] == row["resource"], "configuration"]
        otherwise = f"Correct it, or add it to {findings.file('configurations')}"
        return suggest(row[column], own.tolist(), otherwise)

    rows = findings.sound(table, rows, "resource")
    rows = rows.assign(unit=unit_names(rows, column))
    findings.add(
        table,
        rows[~rows["unit"].isin(unit_names(configurations))],
        column,
        lambda row: f"{quote(row['resource'])} has no configuration {quote(row[column])}",
        cure,
        once_per="unit",
    )


def _check_ranges(
    configurations: pd.DataFrame, resources: pd.DataFrame, findings: Findings
) -> None:
    rows = with_range(configurations, resources, findings)
    findings.add(
        "configurations",
        rows[rows["pmax_mw"] > rows["pmax"] + ROUNDING_MW],
        "pmax_mw",
        "{pmax_mw:.10g} is above the pmax_mw of {resource!r}, {pmax:.10g}",
        "Lower it, or raise the plant's",
    )
    findings.add(
        "configurations",
        rows[rows["pmin_mw"] < rows["pmin"] - ROUNDING_MW],
        "pmin_mw",
        "{pmin_mw:.10g} is below the pmin_mw of {resource!r}, {pmin:.10g}",
        "Raise it, or lower the plant's",
    )


def _check_kinds(resources: pd.DataFrame, configurations: pd.DataFrame, findings: Findings) -> None:
    sound = findings.sound("resources", resources, "kind")
    for barred, what in (
        (~sound["kind"].isin(["generator", "import"]), "neither a generator nor an import"),
        (sound["resource"].isin(resources["pumps_for"]), "pumped storage"),
        (sound["constrained_output"], "a constrained output generator"),
    ):
        _refuse(configurations, sound["resource"][barred], what, "Remove its rows", findings)


def _check_eligibility(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    """A plant whose technology is not given is taken for a combined cycle."""
    resources, configurations = tables["resources"], tables["configurations"]
    pooled = (resources["kind"] == "import") & ~(
        resources["dynamic"] & resources["resource_specific"]
    )
    what = "an import that is not both dynamic and resource-specific"
    cure = f"Flag it as both, {WAIVER}"
    _refuse(configurations, resources["resource"][pooled], what, cure, findings)

    ranges = configurations.groupby("resource").agg({"pmin_mw": "max", "pmax_mw": "min"})
    overlapping = ranges.index[ranges["pmin_mw"] < ranges["pmax_mw"]]
    plain = (
        ~resources["technology"].isin(["combined_cycle", "other"])
        & resources["resource"].isin(overlapping)
        & ~resources["resource"].isin(tables["forbidden_regions"]["resource"])
    )
    what = "no combined cycle, and has neither exclusive ranges nor a forbidden region"
    cure = f"Register it as an ordinary unit, {WAIVER}"
    _refuse(configurations, resources["resource"][plain], what, cure, findings)


def _refuse(
    configurations: pd.DataFrame, plants: pd.Series, what: str, cure: str, findings: Findings
) -> None:
    problem = f"{{resource!r}} cannot be a multi-stage plant: it is {what}"
    rows = configurations[configurations["resource"].isin(plants)]
    findings.add("configurations", rows, "resource", problem, cure, once_per="resource")


def _check_matrix(
    configurations: pd.DataFrame, transitions: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    """A plant can reach each configuration from a start, and a stop from each.

    Returns the sound transitions, with their units as `source` and `target`.
    """
    ends = ("from_configuration", "to_configuration")
    idle = transitions[transitions[ends[0]] == transitions[ends[1]]]
    problem = "it leads from {from_configuration!r} back to itself"
    findings.add("transitions", idle, ends[1], problem, "Remove the row")
    moves = findings.sound_groups("transitions", transitions, "resource", *ends)
    moves = moves.assign(source=unit_names(moves, ends[0]), target=unit_names(moves, ends[1]))
    if findings.partly_read("transitions") or len(moves) < len(transitions):
        return moves

    units, file = unit_names(configurations), findings.file("transitions")
    started = _reached(units[configurations["can_start"]], moves["source"], moves["target"])
    findings.add(
        "configurations",
        configurations[~units.isin(started)],
        "can_start",
        "{resource!r} can never get into {configuration!r}: no start or transition leads there",
        lambda _: f"Let it start there, or add a transition into it to {file}",
    )
    stopped = _reached(units[configurations["can_stop"]], moves["target"], moves["source"])
    findings.add(
        "configurations",
        configurations[~units.isin(stopped)],
        "can_stop",
        "{resource!r} would be stranded in {configuration!r}: no transition leads on to a stop",
        lambda _: f"Let it stop there, or add a transition out of it to {file}",
    )
    return moves


def _reached(first: pd.Series, sources: pd.Series, targets: pd.Series) -> set[str]:
    reached = set(first)
    while further := set(targets[sources.isin(reached)]) - reached:
        reached |= further
    return reached


def _check_counts(
    configurations: pd.DataFrame, moves: pd.DataFrame, ramps: pd.DataFrame, findings: Findings
) -> None:
    rows = configurations.assign(
        count=configurations.groupby("resource")["resource"].transform("size")
    )
    findings.add(
        "configurations",
        rows[~rows["count"].between(FEWEST_CONFIGURATIONS, MOST_CONFIGURATIONS)],
        "resource",
        "the number of configurations of {resource!r} is {count}",
        f"Register {FEWEST_CONFIGURATIONS} to {MOST_CONFIGURATIONS}, {WAIVER}",
        once_per="resource",
    )
    pmax_mw = rows["pmax_mw"].set_axis(pd.Index(unit_names(rows)))
    moves = moves[moves["resource"].isin(rows["resource"][rows["count"] >= MANY_CONFIGURATIONS])]
    rises = moves["target"].map(pmax_mw) > moves["source"].map(pmax_mw)
    moves = moves.assign(way=rises.map({True: "upward", False: "downward"}))
    findings.add(
        "transitions",
        moves[moves.groupby(["source", "way"]).cumcount() == FEW_TRANSITIONS],
        "from_configuration",
        f"{{from_configuration!r}} of {{resource!r}} has over {FEW_TRANSITIONS} {{way}} "
        f"transitions, in a plant of {MANY_CONFIGURATIONS} or more configurations",
        f"Remove one, {WAIVER}",
    )
    ramps = ramps[ramps["configuration"] != ""]
    findings.add(
        "ramp_curves",
        ramps[ramps.groupby(["resource", "configuration"]).cumcount() == MOST_RAMP_SEGMENTS],
        "configuration",
        f"{{configuration!r}} of {{resource!r}} has over {MOST_RAMP_SEGMENTS} ramp segments",
        f"Join two of them, {WAIVER}",
    )
