"""The network, with emergency ratings, contingencies, hubs and interties."""

import pandas as pd

from market.importers.california.source import Source
from market.importers.outages import can_be_lost

BULK_KV = 230
EMERGENCY_SHARE = 1.25


def bulk_outages(source: Source) -> pd.Series:
    """The bulk branches whose loss leaves the grid whole."""
    branches = source.branches
    return branches["branch"][can_be_lost(branches["from_bus"], branches["to_bus"], _bulk(source))]


def _at_ends(source: Source, column: str) -> list[pd.Series]:
    by_bus = source.buses.set_index("bus")[column]
    return [source.branches[end].map(by_bus) for end in ("from_bus", "to_bus")]


def _bulk(source: Source) -> pd.Series:
    from_kv, to_kv = _at_ends(source, "kv")
    return (from_kv >= BULK_KV) & (to_kv >= BULK_KV)


def network_tables(source: Source, lost: pd.Series) -> dict[str, pd.DataFrame]:
    """Each branch in `lost` is a contingency. Bulk lines between zones are competitive."""
    branches, plants, (from_zone, to_zone) = (
        source.branches,
        source.plants,
        _at_ends(source, "zone"),
    )
    imported = plants["fuel"] == "import"
    ties = plants[imported].groupby("bus", as_index=False).agg(import_limit_mw=("pmax_mw", "sum"))
    hubs = plants[~imported].groupby(["zone", "bus"], as_index=False).agg(weight=("pmax_mw", "sum"))
    return {
        "buses": source.buses.drop(columns="load_mw"),
        "branches": branches.assign(
            emergency_limit_mw=EMERGENCY_SHARE * branches["limit_mw"],
            competitive=_bulk(source) & (from_zone != to_zone),
        ),
        "contingencies": pd.DataFrame({"contingency": "loss_of_" + lost, "branch": lost}),
        "interties": ties.assign(intertie="tie_" + ties["bus"]),
        "aggregates": hubs.drop(columns="zone").assign(aggregate="hub_" + hubs["zone"], kind="hub"),
    }
