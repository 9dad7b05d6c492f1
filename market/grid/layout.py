"""One topology as the market sees it: its islands, and where each location's MW go."""

from collections.abc import Iterable
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from market.grid.sites import Sites
from network.arrays import Bools, Floats, Ints
from network.contingencies import WORKING_CELLS, Contingencies
from network.mapper import Mapper
from network.topology import Topology

INTACT = -1


class Layout:
    """An island is live if it has both supply and demand. The other buses are disconnected."""

    def __init__(self, sites: Sites, in_service: Bools, mapper: Mapper) -> None:
        self.sites = sites
        self.topology = Topology(sites.grid, in_service)
        self.contingencies = Contingencies(self.topology, sites.lost_branches, mapper)
        # For each bus, the number of its live island, or -1.
        self.island = _live_islands(sites, self.topology.island)
        self.live = self.island >= 0
        buses = np.flatnonzero(self.live)
        # [island, bus]
        self.members = sparse.csr_array(
            (np.ones(len(buses)), (self.island[buses], buses)),
            shape=(self.island.max() + 1, sites.grid.buses),
        )
        # [island, branch]
        self.branch_members = self.members[:, sites.grid.from_bus]
        self.first_buses = buses[np.unique(self.island[buses], return_index=True)[1]]

        self._to_nearest = self._nearest_live()
        self._monitors: dict[tuple[int, int], sparse.csr_array | None] = {}
        self._factors: dict[tuple[int, int], Floats] = {}
        self._weigh(sites.weights, None)

    def reweighted(self, weights: sparse.csr_array, sources: NDArray[Any]) -> "Layout":
        """With other weights [bus, location]. The two share all that is known of the topology."""
        other = copy(self)
        other._weigh(weights, sources)
        return other

    def _weigh(self, weights: sparse.csr_array, sources: NDArray[Any] | None) -> None:
        # By location, where its weights came from; None if all are the registered ones.
        self.sources = sources
        live_share = self.live @ weights
        self.connected: Bools = live_share > 0
        rescale = sparse.diags_array(1 / np.where(self.connected, live_share, 1))
        # [bus, location]: an aggregate's MW go to those of its buses that are live (BID-15).
        self.spread = sparse.csr_array(
            sparse.diags_array(self.live.astype(float)) @ weights @ rescale
        )
        self.portion_location, self.portion_island, self.portions = self._portions()
        cut_off = sparse.diags_array((~self.connected).astype(float))
        # [location, bus]: the live buses whose prices a location takes.
        self.priced_at = sparse.csr_array((self.spread + self._to_nearest @ weights @ cut_off).T)

    def island_totals(self, values: Floats) -> Floats:
        """[bus, n] summed to [island, n]."""
        return np.asarray(self.members @ values)

    def by_island(self, values: Floats) -> Floats:
        """[bus, n] with each bus holding its island's total; 0 where disconnected."""
        return np.where(self.live[:, None], self.island_totals(values)[self.island], 0)

    def against(self, reference: Floats, factors: Floats) -> Floats:
        """Factors [bus, n] against the slack, turned to a distributed reference (PRC-2)."""
        return factors - self.by_island(reference * factors)

    def monitor(self, element: int, contingency: int) -> sparse.csr_array | None:
        """[1, branch]: a limited flow as weights on the intact flows, if this topology has it."""
        self.learn([(element, contingency)])
        return self._monitors[element, contingency]

    def learn(self, flows: Iterable[tuple[int, int]]) -> None:
        """Work out many elements' flows after contingencies at once, which is far quicker."""
        new = [flow for flow in dict.fromkeys(flows) if flow not in self._monitors]
        size = max(1, WORKING_CELLS // max(self.sites.grid.branches, 1))
        for first in range(0, len(new), size):
            part = new[first : first + size]
            self._monitors.update(dict.fromkeys(part))
            self.contingencies.learn([element for element, lost in part if lost != INTACT])
            weights = {flow: found for flow in part if (found := self._weights(*flow)) is not None}
            if weights:
                factors = self.topology.kept_shift_factors(np.array(list(weights.values())).T)
                self._factors.update(zip(weights, np.ascontiguousarray(factors.T), strict=True))
                self._monitors.update((flow, _row(dense)) for flow, dense in weights.items())

    def _weights(self, element: int, contingency: int) -> Floats | None:
        if contingency == INTACT:
            return np.asarray(self.sites.monitors[[element]].toarray()[0])
        return self.contingencies.weights(element, contingency)

    def shift_factors(self, element: int, contingency: int, direction: int) -> Floats:
        """[bus]: of a flow that is being monitored, against the slack."""
        return direction * self._factors[element, contingency]

    def limited_flow_mw(self, element: int, contingency: int, flow_mw: Floats) -> float:
        """From the intact flows [branch]; 0 if this topology has no such flow."""
        weights = self.monitor(element, contingency)
        return 0.0 if weights is None else float((weights @ flow_mw)[0])

    def _portions(self) -> tuple[Ints, Ints, sparse.csr_array]:
        """Each location split by island: whose portion it is, where, and [portion, bus]."""
        spread = sparse.coo_array(self.spread)
        spread.eliminate_zeros()
        pairs = np.stack([spread.col, self.island[spread.row]])
        (location, island), portion = np.unique(pairs, axis=1, return_inverse=True)
        shape = (len(location), self.sites.grid.buses)
        return location, island, sparse.csr_array((spread.data, (portion, spread.row)), shape=shape)

    def _nearest_live(self) -> sparse.csr_array:
        """[live bus, bus]: a disconnected location takes the nearest prices (PRC-5, RT-38)."""
        grid = self.sites.grid
        by_name = np.argsort(self.sites.locations[: grid.buses].to_numpy())
        nearest = grid.nearest(self.live, by_name)
        # A bus that no branch ever reaches has no nearest one, so the first by name serves.
        nearest[nearest < 0] = by_name[self.live[by_name]][0]
        return sparse.csr_array(
            (np.ones(grid.buses), (nearest, np.arange(grid.buses))), shape=(grid.buses,) * 2
        )


def _row(weights: Floats) -> sparse.csr_array:
    places = np.flatnonzero(weights)
    return sparse.csr_array((weights[places], places, [0, len(places)]), shape=(1, len(weights)))


def _live_islands(sites: Sites, parts: Ints) -> Ints:
    supplied = np.bincount(parts, sites.has_supply) > 0
    live = supplied & (np.bincount(parts, sites.has_demand) > 0)
    if not live.any():
        live[np.bincount(parts).argmax()] = True
    return np.where(live, np.cumsum(live) - 1, -1)[parts]
