"""Checks of the ancillary service regions (AS-3)."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations

import pandas as pd

from market.case.findings import Findings
from market.case.tables.operations import SYSTEM


def check_regions(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    buses, members = tables["buses"], tables["as_regions"]
    zones = {str(zone): set(rows["bus"]) for zone, rows in buses.groupby("zone") if zone}
    _check_names(buses, members, zones, findings)
    regions = defaultdict(set, zones)
    members = findings.sound_groups("as_regions", members, "region", "member")
    for region, member in zip(members["region"], members["member"], strict=True):
        regions[region] |= zones.get(member, {member})
    _check_nesting(tables["as_requirements"], regions, findings)


def _check_names(
    buses: pd.DataFrame, members: pd.DataFrame, zones: Mapping[str, set[str]], findings: Findings
) -> None:
    problem = f"{SYSTEM!r} is the name of the whole grid"
    for table, rows, key in (("buses", buses, "zone"), ("as_regions", members, "region")):
        findings.add(table, rows[rows[key] == SYSTEM], key, problem, "Rename it", once_per=key)
    findings.add(
        "as_regions",
        members[members["region"].isin(zones)],
        "region",
        "{region!r} is a zone, and so a region already",
        "Rename the region, or remove its rows",
        once_per="region",
    )
    ambiguous = set(buses["bus"]) & {zone for zone in zones if zones[zone] != {zone}}
    problem = "{member!r} is both a bus and a zone"
    unclear = members[members["member"].isin(ambiguous)]
    findings.add("as_regions", unclear, "member", problem, "Rename the zone", once_per="member")


def _check_nesting(
    requirements: pd.DataFrame, regions: Mapping[str, set[str]], findings: Findings
) -> None:
    """Of two regions with requirements, one holds the other or they share no bus."""
    named = requirements[requirements["region"].isin(regions)].drop_duplicates("region")
    crossed = {}
    for earlier, later in combinations(named["region"], 2):
        shared = regions[earlier] & regions[later]
        if shared and shared not in (regions[earlier], regions[later]):
            crossed[later] = f"{later!r} shares bus {min(shared)!r} with {earlier!r}"
    findings.add(
        "as_requirements",
        named[named["region"].isin(crossed)],
        "region",
        lambda row: f"{crossed[row['region']]}, but neither holds the other",
        "Make the regions nested or separate (AS-3)",
    )
