"""The case's network as sparse matrices."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from market.case.case import Case
from market.case.tables.resources import SUPPLY_KINDS
from market.verify.sheet import Names, places
from network.arrays import Bools, Floats, Ints

BASE_MVA = 100


def tally(names: Names, wanted: Names) -> sparse.csr_array:
    """[name, wanted]: adds figures up by the name that each belongs to."""
    cells = places(names, wanted), np.arange(len(wanted))
    return sparse.csr_array((np.ones(len(wanted)), cells), shape=(len(names), len(wanted)))


class Grid:
    def __init__(self, case: Case) -> None:
        branches, aggregates, nomograms = case["branches"], case["aggregates"], case["nomograms"]
        self.buses, self.branches = pd.Index(case["buses"]["bus"]), pd.Index(branches["branch"])
        self.from_bus = places(self.buses, branches["from_bus"])
        self.to_bus = places(self.buses, branches["to_bus"])
        # [bus, branch]: 1 where the branch's flow leaves, and -1 where it arrives.
        self.ends = tally(self.buses, branches["from_bus"]) - tally(self.buses, branches["to_bus"])
        self.x_pu, self.r_pu = branches["x_pu"].to_numpy(), branches["r_pu"].to_numpy()
        self.mw_per_radian = BASE_MVA / (self.x_pu * branches["tap"].replace(0, 1).to_numpy())
        self.shift_radians = np.radians(branches["shift_deg"].to_numpy())

        self.interties = pd.Index(case["interties"]["intertie"].unique())
        # The buses come first. `weights` is [bus, location].
        self.locations, self.weights = _locations(case)
        pools = aggregates["aggregate"][aggregates["kind"] != "custom_lap"]
        self.pooled = self.locations.isin(pools)
        self.unit_location = places(self.locations, case["resources"]["location"])
        # [location, unit]
        self.units_at = tally(self.locations, case["resources"]["location"])

        # What is rated: the branches, then the nomograms. `sums` is [element, branch].
        self.elements = self.branches.append(pd.Index(nomograms["nomogram"].unique()))
        terms = tally(self.elements, nomograms["nomogram"]) * nomograms["coefficient"].to_numpy()
        self.sums = sparse.csr_array(
            tally(self.elements, self.branches)
            + terms @ tally(self.branches, nomograms["branch"]).T
        )
        self.contingencies = {
            str(name): places(self.branches, lost)
            for name, lost in case["contingencies"].groupby("contingency")["branch"]
        }
        self.has_supply, self.has_demand = self._roles(case)

    def parts(self, in_service: Bools) -> Ints:
        """For each bus, the number of the connected part that it is in."""
        links = np.ones(in_service.sum()), (self.from_bus[in_service], self.to_bus[in_service])
        graph = sparse.csr_array(links, shape=(len(self.buses),) * 2)
        return connected_components(graph, directed=False)[1].astype(np.int64)

    def losses_mw(self, flow_mw: Floats) -> Floats:
        return np.asarray(self.r_pu[:, None] * flow_mw**2 / BASE_MVA)

    def _roles(self, case: Case) -> tuple[Bools, Bools]:
        """The buses at which something can inject, and those at which something can withdraw."""
        resources, lines = case["resources"], case["dc_lines"]
        supplies = resources["kind"].isin(SUPPLY_KINDS)
        takers = resources["location"][~supplies | (resources["pmin_mw"] < 0)]
        terminals = [*lines["from_bus"], *lines["to_bus"]]
        supply, demand = (
            self.weights @ self.locations.isin([*names, *terminals]) > 0
            for names in (
                resources["location"][supplies],
                [*takers, *case["forecasts"]["location"]],
            )
        )
        return supply, demand


def _locations(case: Case) -> tuple[pd.Index, sparse.csr_array]:
    buses, ties = case["buses"], case["interties"].drop_duplicates("intertie")
    shares = pd.concat(
        [
            buses.assign(location=buses["bus"], weight=1.0),
            case["aggregates"].rename(columns={"aggregate": "location"}),
            ties.assign(location=ties["intertie"], weight=1.0),
        ]
    )
    locations = pd.Index(shares["location"].unique())
    share = shares["weight"] / shares.groupby("location")["weight"].transform("sum")
    by_bus = tally(buses["bus"], shares["bus"]) * share.to_numpy()
    return locations, sparse.csr_array(by_bus @ tally(locations, shares["location"]).T)
