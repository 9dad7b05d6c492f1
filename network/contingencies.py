"""Flows after the loss of branches, and which of them overload (PRC-33)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from network.arrays import Bools, Floats, Ints
from network.mapper import Mapper, map_in_turn
from network.topology import Topology

# Smaller outage factors are not stored. Screening allows for them with a margin.
STORED_FACTOR = 1e-3
# Under this a contingency does not reach the branch, so its normal rating applies.
FELT_FACTOR = 1e-6
# The most numbers held at once, which also sizes a batch.
WORKING_CELLS = 2_000_000


@dataclass(frozen=True)
class Overloads:
    """Parallel arrays. `contingency` is -1 for the intact grid."""

    element: Ints
    contingency: Ints
    direction: Ints
    interval: Ints

    def rows(self) -> Ints:
        return np.column_stack([self.element, self.contingency, self.direction, self.interval])


@dataclass(frozen=True)
class _Loss:
    """One contingency that leaves its island whole."""

    branches: Ints
    # Turns the lost branches' flows into the transfers across them that cancel those flows.
    gain: Floats
    # [branch, 1]: the sum of the sizes of its outage factors, where that is worth storing.
    reach: sparse.csc_array


def _study(topology: Topology, contingencies: Sequence[Ints]) -> list[_Loss | None]:
    """None for a contingency that splits the grid."""
    losses: list[_Loss | None] = []
    for listed in contingencies:
        lost = listed[topology.in_service[listed]]
        remaining = topology.in_service.copy()
        remaining[lost] = False
        if topology.grid.islands(remaining).max() > topology.island.max():
            losses.append(None)
            continue
        transfers = topology.flow_changes(topology.incidence[lost].toarray().T)
        gain = np.linalg.pinv(np.eye(len(lost)) - transfers[lost]).astype(np.float64)
        reach = np.abs(transfers @ gain).sum(axis=1, keepdims=True)
        reach[lost] = 0
        losses.append(_Loss(lost, gain, sparse.csc_array(reach * (reach > STORED_FACTOR))))
    return losses


class Contingencies:
    """The listed contingencies on one topology. Those that split the grid are in `splitting`."""

    def __init__(
        self, topology: Topology, listed: Sequence[Ints], mapper: Mapper = map_in_turn
    ) -> None:
        size = max(1, WORKING_CELLS // max(topology.grid.branches, 1))
        batches = [listed[first : first + size] for first in range(0, len(listed), size)]
        studied = [loss for batch in mapper(partial(_study, topology), batches) for loss in batch]
        self.splitting = [number for number, loss in enumerate(studied) if loss is None]
        kept = {n: loss for n, loss in enumerate(studied) if loss and len(loss.branches)}
        self._topology = topology
        self._numbers = np.array(list(kept), dtype=np.int64)
        self._factors: dict[int, Floats] = {}
        if kept:
            sizes = np.array([len(loss.branches) for loss in kept.values()])
            self._first = np.cumsum(sizes) - sizes
            self._owner = np.repeat(self._numbers, sizes)
            self._lost = np.concatenate([loss.branches for loss in kept.values()])
            self._gain = sparse.csr_array(sparse.block_diag([loss.gain for loss in kept.values()]))
            self._reach = sparse.coo_array(sparse.hstack([loss.reach for loss in kept.values()]))

    def weights(self, branch: int, contingency: int) -> Floats | None:
        """The branch's flow after the contingency, as weights on the flows before it.

        None if there is no such flow to limit.
        """
        if contingency not in self._numbers or not self._topology.in_service[branch]:
            return None
        own = self._owner == contingency
        if branch in self._lost[own]:
            return None
        weights = np.zeros(self._topology.grid.branches)
        weights[branch] = 1
        weights[self._lost[own]] = self._outage_factors(branch)[own]
        return weights

    def overloads(
        self, flow_mw: Floats, least_mw: Floats, most_mw: Floats, dropped: Bools | None = None
    ) -> list[Overloads]:
        """The worst contingency of each branch, direction and interval that is out of range.

        Those that are `dropped` [contingency, interval] do not count.
        """
        if not len(self._numbers):
            return []
        suspects = self._suspects(flow_mw, least_mw, most_mw)
        size = max(1, WORKING_CELLS // (len(self._lost) * flow_mw.shape[1]))
        found = []
        for first in range(0, len(suspects), size):
            branches = suspects[first : first + size]
            after_mw = self._flows_after(branches, flow_mw)
            if dropped is not None:
                after_mw[:, dropped[self._numbers]] = np.nan
            for direction, limit_mw in ((1, most_mw), (-1, -least_mw)):
                loading = np.nan_to_num(direction * after_mw, nan=-np.inf, neginf=-np.inf)
                row, interval = np.nonzero(loading.max(axis=1) > limit_mw[branches])
                worst = self._numbers[loading[row, :, interval].argmax(axis=1)]
                found.append(
                    Overloads(branches[row], worst, np.full(len(row), direction), interval)
                )
        return found

    def _suspects(self, flow_mw: Floats, least_mw: Floats, most_mw: Floats) -> Ints:
        """The branches whose spare rating is less than a bound on what any outage adds."""
        peak_mw = np.maximum.reduceat(np.abs(flow_mw[self._lost]).max(axis=1), self._first)
        added_mw = np.full(len(flow_mw), STORED_FACTOR * peak_mw.max())
        np.maximum.at(added_mw, self._reach.row, self._reach.data * peak_mw[self._reach.col])
        spare_mw = np.minimum(most_mw - flow_mw, flow_mw - least_mw).min(axis=1)
        return np.flatnonzero((added_mw > spare_mw) & self._topology.in_service)

    def _flows_after(self, branches: Ints, flow_mw: Floats) -> Floats:
        """[branch, contingency, interval]; NaN where the branch is lost or feels nothing."""
        factors = np.array([self._outage_factors(branch) for branch in branches.tolist()])
        moved_mw = factors[:, :, None] * flow_mw[self._lost]
        if len(self._first) < len(self._lost):
            moved_mw = np.add.reduceat(moved_mw, self._first, axis=1)
        felt = np.logical_or.reduceat(np.abs(factors) > FELT_FACTOR, self._first, axis=1)
        lost = np.logical_or.reduceat(branches[:, None] == self._lost, self._first, axis=1)
        return np.where((felt & ~lost)[:, :, None], flow_mw[branches, None] + moved_mw, np.nan)

    def _outage_factors(self, branch: int) -> Floats:
        """The exact share of each lost branch's flow that moves onto this one."""
        if branch not in self._factors:
            grid = self._topology.grid
            factors = self._topology.shift_factors(np.eye(grid.branches, 1, -branch))[:, 0]
            across = factors[grid.from_bus[self._lost]] - factors[grid.to_bus[self._lost]]
            self._factors[branch] = across @ self._gain
        return self._factors[branch]
