"""The named parts of a case's network, as numbers."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from market.case.case import Case
from market.case.tables.grid import POOLED_KINDS
from market.case.tables.resources import SUPPLY_KINDS, VIRTUAL_KINDS
from market.grid.areas import Ownership, read_ownership
from market.grid.neighbours import injects_at
from network.arrays import Bools, Floats, Ints
from network.grid import Grid


@dataclass(frozen=True)
class DcLines:
    names: pd.Index
    from_bus: Ints
    to_bus: Ints
    min_mw: Floats
    max_mw: Floats


@dataclass(frozen=True)
class Members:
    """Each array has an entry for every bus of every location."""

    locations: pd.Index
    bus: Ints
    location: Ints
    weight: Floats
    # The entries that are the rows of `aggregates`. The buses' own come before them.
    of_aggregates: slice

    def weights(self, of_aggregates: Floats) -> sparse.csr_array:
        """[bus, location], with these weights for the rows of `aggregates`."""
        weight = self.weight.copy()
        weight[self.of_aggregates] = of_aggregates
        share = weight / np.bincount(self.location, weight)[self.location]
        shape = (self.of_aggregates.start, len(self.locations))
        return sparse.csr_array((share, (self.bus, self.location)), shape=shape)


@dataclass(frozen=True)
class Sites:
    # A branch whose owner supplies its losses has no resistance here (PRC-7, PRC-38).
    grid: Grid
    ownership: Ownership
    # The buses, then the aggregates, then the interties.
    locations: pd.Index
    # [bus, location]: where a MW at each location goes, as registered (PRC-9, PRC-13).
    weights: sparse.csr_array
    # Locations whose shift factor is summed first and held to the threshold after (PRC-10).
    pooled: Bools
    interties: Ints
    # The locations that count against an intertie's limits, and which one's (PRC-39).
    tied: Ints
    tied_to: Ints
    # What a rating can apply to: the branches, then the nomograms.
    elements: pd.Index
    # [element, branch]: each element's flow as a weighted sum of branch flows (PRC-33).
    monitors: sparse.csr_array
    competitive: Bools
    contingencies: pd.Index
    lost_branches: list[Ints]
    dc_lines: DcLines
    # By bus, whether anything there can ever inject, or withdraw.
    has_supply: Bools
    has_demand: Bools


def positions(names: pd.Index, wanted: pd.Series | pd.Index) -> Ints:
    return names.get_indexer(pd.Index(wanted)).astype(np.int64)


def _distinct(*names: pd.Series) -> pd.Index:
    distinct: pd.Index = pd.Index(pd.concat(names).unique())
    return distinct


def read_sites(case: Case) -> Sites:
    buses = pd.Index(case["buses"]["bus"])
    aggregates, interties = case["aggregates"], case["interties"]
    locations, weights = location_weights(case)
    branches, nomograms = case["branches"], case["nomograms"]
    elements = _distinct(branches["branch"], nomograms["nomogram"])
    competitive = pd.concat(
        [
            branches["branch"][branches["competitive"]],
            nomograms["nomogram"][nomograms["competitive"]],
        ]
    )
    outages = case["contingencies"]
    lost = positions(elements, outages["branch"])
    contingencies = outages.groupby("contingency").indices
    dc_lines = _dc_lines(case["dc_lines"], buses)

    def reaches(names: pd.Series) -> Bools:
        reached = np.asarray(weights @ locations.isin(names)) > 0
        reached[dc_lines.from_bus] = reached[dc_lines.to_bus] = True
        return reached

    resources = case["resources"]
    supplies = resources["kind"].isin(SUPPLY_KINDS)
    withdraws = resources["location"][~supplies | (resources["pmin_mw"] < 0)]
    grid = branch_grid(branches, buses)
    ownership = read_ownership(case, grid.from_bus, grid.to_bus)
    ties = np.flatnonzero(locations.isin(interties["intertie"]))
    points = aggregates[aggregates["intertie"] != ""].drop_duplicates("aggregate")
    return Sites(
        grid=replace(grid, r_pu=np.where(ownership.self_supplied, 0.0, grid.r_pu)),
        ownership=ownership,
        locations=locations,
        weights=weights,
        pooled=locations.isin(aggregates["aggregate"][aggregates["kind"].isin(POOLED_KINDS)]),
        interties=ties,
        tied=np.append(ties, positions(locations, points["aggregate"])),
        tied_to=np.append(np.arange(len(ties)), positions(locations[ties], points["intertie"])),
        elements=elements,
        monitors=_monitors(case, elements),
        competitive=elements.isin(competitive),
        contingencies=pd.Index(list(contingencies)),
        lost_branches=[lost[rows] for rows in contingencies.values()],
        dc_lines=dc_lines,
        has_supply=reaches(injects_at(resources)[supplies]),
        has_demand=reaches(pd.concat([withdraws, case["forecasts"]["location"]])),
    )


def branch_grid(branches: pd.DataFrame, buses: pd.Index) -> Grid:
    return Grid(
        buses=len(buses),
        from_bus=positions(buses, branches["from_bus"]),
        to_bus=positions(buses, branches["to_bus"]),
        x_pu=branches["x_pu"].to_numpy(),
        r_pu=branches["r_pu"].to_numpy(),
        tap=branches["tap"].replace(0, 1).to_numpy(),
        shift_deg=branches["shift_deg"].to_numpy(),
    )


def _dc_lines(lines: pd.DataFrame, buses: pd.Index) -> DcLines:
    return DcLines(
        pd.Index(lines["dc_line"]),
        positions(buses, lines["from_bus"]),
        positions(buses, lines["to_bus"]),
        lines["min_mw"].to_numpy(),
        lines["max_mw"].to_numpy(),
    )


def read_members(case: Case) -> Members:
    buses = pd.Index(case["buses"]["bus"])
    aggregates, interties = case["aggregates"], case["interties"].drop_duplicates("intertie")
    bus = pd.concat([case["buses"]["bus"], aggregates["bus"], interties["bus"]])
    location = pd.concat([case["buses"]["bus"], aggregates["aggregate"], interties["intertie"]])
    locations = _distinct(location)
    return Members(
        locations=locations,
        bus=positions(buses, bus),
        location=positions(locations, location),
        weight=np.concatenate([np.ones(len(buses)), aggregates["weight"], np.ones(len(interties))]),
        of_aggregates=slice(len(buses), len(buses) + len(aggregates)),
    )


def location_weights(case: Case) -> tuple[pd.Index, sparse.csr_array]:
    """The locations, and their registered weights as [bus, location]."""
    members = read_members(case)
    return members.locations, members.weights(members.weight[members.of_aggregates])


def crr_locations(case: Case, locations: pd.Index) -> Ints:
    """Where CRR settlement needs shift factors: the rights' ends, and what may move their value.

    That is virtual bids, imports and exports (SET-13, SET-17, SET-18).
    """
    crrs, resources = case["crrs"], case["resources"]
    if crrs.empty:
        return np.zeros(0, dtype=np.int64)
    traded = resources["location"][resources["kind"].isin((*VIRTUAL_KINDS, "import", "export"))]
    return np.flatnonzero(locations.isin(_distinct(crrs["source"], crrs["sink"], traded)))


def _monitors(case: Case, elements: pd.Index) -> sparse.csr_array:
    nomograms, own = case["nomograms"], np.arange(len(case["branches"]))
    rows = np.concatenate([own, positions(elements, nomograms["nomogram"])])
    columns = np.concatenate([own, positions(elements, nomograms["branch"])])
    weights = np.concatenate([np.ones(len(own)), nomograms["coefficient"]])
    return sparse.csr_array((weights, (rows, columns)), shape=(len(elements), len(own)))
