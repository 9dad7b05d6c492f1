"""The DC model of a grid, with MATPOWER's conventions."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from network.arrays import Bools, Floats, Ints

BASE_MVA = 100.0


@dataclass(frozen=True)
class Grid:
    """Buses are numbered from 0. Every array has one entry for each branch."""

    buses: int
    from_bus: Ints
    to_bus: Ints
    x_pu: Floats
    r_pu: Floats
    tap: Floats
    shift_deg: Floats

    @property
    def branches(self) -> int:
        return len(self.x_pu)

    @property
    def mw_per_radian(self) -> Floats:
        return BASE_MVA / (self.x_pu * self.tap)

    def incidence(self) -> sparse.csr_array:
        """[branch, bus]: 1 where a branch begins and -1 where it ends."""
        rows = np.tile(np.arange(self.branches), 2)
        ends = np.concatenate([self.from_bus, self.to_bus])
        signs = np.repeat([1.0, -1.0], self.branches)
        return sparse.csr_array((signs, (rows, ends)), shape=(self.branches, self.buses))

    def islands(self, in_service: Bools) -> Ints:
        """For each bus, the number of its connected part."""
        ends = (self.from_bus[in_service], self.to_bus[in_service])
        links = sparse.coo_array((np.ones(len(ends[0])), ends), shape=(self.buses, self.buses))
        return connected_components(links, directed=False)[1].astype(np.int64)

    def losses_mw(self, flow_mw: Floats) -> Floats:
        """Losses as [branch, interval] (PRC-3)."""
        return self.r_pu[:, None] * flow_mw**2 / BASE_MVA

    def marginal_losses(self, flow_mw: Floats) -> Floats:
        """MW lost for one more MW of flow, as [branch, interval]."""
        return 2 * self.r_pu[:, None] * flow_mw / BASE_MVA

    def nearest(self, connected: Bools, tie_order: Ints) -> Ints:
        """For each bus, the connected one at the least summed reactance, or -1 (PRC-5)."""
        nearest = np.where(connected, np.arange(self.buses), -1)
        if connected.all():
            return nearest
        candidates = tie_order[connected[tie_order]]
        lengths = self._least_reactances()
        for bus in np.flatnonzero(~connected):
            distance = dijkstra(lengths, directed=False, indices=[bus])[0, candidates].round(12)
            if np.isfinite(distance.min()):
                nearest[bus] = candidates[distance.argmin()]
        return nearest

    def _least_reactances(self) -> sparse.csr_array:
        """[bus, bus]. Of parallel branches, a path takes the shortest."""
        order = np.argsort(np.abs(self.x_pu))
        ends = np.sort([self.from_bus[order], self.to_bus[order]], axis=0)
        ends, first = np.unique(ends, axis=1, return_index=True)
        lengths = np.abs(self.x_pu)[order][first]
        return sparse.csr_array((lengths, (ends[0], ends[1])), shape=(self.buses, self.buses))
