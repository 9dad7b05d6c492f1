"""The network that one term's rights are tested on (CRR-5)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from market.case.case import Case
from market.case.terms import NEVER, Period, peak_hours
from market.faults import Fault, InputError
from market.grid.conditions import hourly_ratings
from market.grid.sites import Sites, positions, read_sites
from market.grid.weights import term_weights
from network.arrays import Bools, Floats, Ints
from network.contingencies import Contingencies
from network.topology import SingularGridError, Topology

# The tables whose rows are for the trading day alone.
OF_THE_DAY = ("derates", "branch_outages")
NAMES_SHOWN = 5


@dataclass(frozen=True)
class TermNetwork:
    sites: Sites
    topology: Topology
    contingencies: Contingencies
    # [bus, location], and each location's island.
    weights: sparse.csr_array
    island: Ints
    # What is rated: the branches, the nomograms, and then the interties.
    elements: pd.Index
    # [element, branch] and [element, location]: an element's flow is the sum of the two.
    on_flows: sparse.csr_array
    on_injections: sparse.csr_array
    # [direction, element] and [direction, branch]: forwards, then backwards.
    normal_mw: Floats
    emergency_mw: Floats
    # How much of it is released.
    share: float

    def places(self, locations: "pd.Series[str]") -> Ints:
        """A blank is -1."""
        return positions(self.sites.locations, locations)

    def paths(self, source: Ints, sink: Ints) -> sparse.csr_array:
        """[location, path]: the injections of one MW on each. An end of -1 has none."""
        ends, column = np.append(source, sink), np.tile(np.arange(len(source)), 2)
        signs, given = np.repeat([1.0, -1.0], len(source)), ends >= 0
        shape = (len(self.sites.locations), len(source))
        return sparse.csr_array((signs[given], (ends[given], column[given])), shape=shape)

    def island_of(self, locations: "pd.Series[str]") -> Ints:
        return self.island[self.places(locations)]

    def joins(self, rows: pd.DataFrame) -> Bools:
        """Whether each row's source and sink are in one island."""
        return np.asarray(self.island_of(rows["source"]) == self.island_of(rows["sink"]))

    @property
    def warnings(self) -> tuple[str, ...]:
        if not (names := self.sites.contingencies[self.contingencies.splitting].tolist()):
            return ()
        more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
        listed = ", ".join(names[:NAMES_SHOWN]) + more
        return (f"Contingencies are skipped while they would split the grid: {listed}.",)


def term_network(case: Case, period: Period) -> TermNetwork:
    sites = read_sites(case)
    elements = sites.elements.append(sites.locations[sites.interties])
    branches = sites.grid.branches
    normal_mw, emergency_mw, out = _of_the_case(case, sites, period)
    changes = _scheduled_changes(case, period)
    derates = changes[changes["kind"] == "derate"].groupby("constraint")["limit_mw"].min()
    derated_mw = derates.reindex(elements).fillna(np.inf).to_numpy()
    normal_mw = np.minimum(normal_mw, derated_mw)
    emergency_mw = np.minimum(emergency_mw, derated_mw[:branches])
    normal_mw[1, branches : len(sites.elements)] = np.inf  # a nomogram limits one direction
    for rated_mw in (normal_mw, emergency_mw):
        rated_mw[:, np.flatnonzero(sites.ownership.monitored)] = np.inf

    out = pd.concat([out, changes["constraint"][changes["kind"] != "derate"]])
    topology = _factorised(sites, ~elements[:branches].isin(out))
    weights, island = _in_one_island(
        term_weights(case, period.term.quarter, period.time_of_use), topology.island
    )
    at_ties = (np.ones(len(sites.tied)), (len(sites.elements) + sites.tied_to, sites.tied))
    no_flow = sparse.csr_array((len(sites.interties), branches))
    return TermNetwork(
        sites=sites,
        topology=topology,
        contingencies=Contingencies(topology, sites.lost_branches),
        weights=weights,
        island=island,
        elements=elements,
        on_flows=sparse.csr_array(sparse.vstack([sites.monitors, no_flow])),
        on_injections=sparse.csr_array(at_ties, shape=(len(elements), len(sites.locations))),
        normal_mw=normal_mw,
        emergency_mw=emergency_mw,
        share=case.rules.crr_annual_share if period.term.is_season else 1.0,
    )


def _of_the_case(
    case: Case, sites: Sites, period: Period
) -> tuple[Floats, Floats, "pd.Series[str]"]:
    """The tightest ratings, and the branches out. Only its own month sees the day's changes."""
    term = period.term
    if term.is_season or not term.first <= case.day.date <= term.last:
        unchanged = {name: case[name].iloc[:0] for name in OF_THE_DAY}
        case = Case(case.day, case.rules, {**case.tables, **unchanged})
    in_use = peak_hours(case.day, case.rules) == (period.time_of_use == "on_peak")
    hours = np.flatnonzero(in_use | ~in_use.any())
    ratings = hourly_ratings(case, sites, "day_ahead").during(hours)
    outages = case.by_hour("branch_outages", "day_ahead")
    return (
        np.concatenate([ratings.normal_mw, ratings.intertie_mw], axis=1).min(axis=2),
        ratings.emergency_mw[:, : sites.grid.branches].min(axis=2),
        outages["branch"][outages["hour"].isin(hours + 1)],
    )


def _scheduled_changes(case: Case, period: Period) -> pd.DataFrame:
    """The outages and derates that count for the term, and the new lines that do not yet."""
    rows, term = case["crr_outages"], period.term
    first = pd.to_datetime([max(day, str(term.first)) for day in rows["start_date"]])
    last = pd.to_datetime([min(day or NEVER, str(term.last)) for day in rows["end_date"]])
    least_days = max(case.rules.crr_long_outage_days, 1) if term.is_season else 1
    counts = pd.Series((last - first).days + 1 >= least_days, rows.index)
    # A season is sold before its year begins.
    modelled_from = term.first.replace(month=1) if term.is_season else term.first
    not_yet = rows["start_date"] > str(modelled_from)
    return rows[not_yet.where(rows["kind"] == "new_line", counts)]


def _factorised(sites: Sites, in_service: Bools) -> Topology:
    topology = Topology(sites.grid, in_service)
    try:
        topology.flow_changes(np.zeros((sites.grid.buses, 1)))
    except SingularGridError:
        problem = "its negative reactances cancel the rest of a loop"
        cure = "Change one, so that the flows are determined"
        raise InputError([Fault("branches.csv", problem, cure, column="x_pu")]) from None
    return topology


def _in_one_island(weights: sparse.csr_array, island: Ints) -> tuple[sparse.csr_array, Ints]:
    """An aggregate that is split keeps the island that has most of its weight."""
    parts = sparse.coo_array(weights)
    by_island = sparse.csc_array((parts.data, (island[parts.row], parts.col)))
    home = np.asarray(by_island.argmax(axis=0)).ravel()
    kept = parts.data * (island[parts.row] == home[parts.col])
    share = kept / np.bincount(parts.col, kept)[parts.col]
    return sparse.csr_array((share, (parts.row, parts.col)), shape=weights.shape), home
