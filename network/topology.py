"""A grid with some branches in service, factorised once (PRC-32)."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from network.arrays import Bools, Floats, Ints
from network.grid import Grid


class SingularGridError(ValueError):
    """Positive and negative reactances cancel, so the flows are not determined."""


class Topology:
    """The first bus of each island is its slack: it takes whatever does not balance."""

    def __init__(self, grid: Grid, in_service: Bools) -> None:
        self.grid = grid
        self.in_service = in_service
        self.island = grid.islands(in_service)
        self._free = np.ones(grid.buses, dtype=bool)
        self._free[np.unique(self.island, return_index=True)[1]] = False

        mw_per_radian = grid.mw_per_radian * in_service
        self.incidence = grid.incidence()
        self._flow_per_angle = sparse.csr_array(sparse.diags_array(mw_per_radian) @ self.incidence)
        self._angle_per_flow = sparse.csr_array(self._flow_per_angle.T)
        self._shift_mw = (-mw_per_radian * np.radians(grid.shift_deg))[:, None]
        self._shift_injection_mw = self.incidence.T @ self._shift_mw

    def __getstate__(self) -> dict[str, Any]:
        # SuperLU cannot be pickled, and factorising again takes milliseconds.
        return {name: part for name, part in vars(self).items() if name != "_factors"}

    @cached_property
    def _factors(self) -> SuperLU:
        susceptance = sparse.csc_array(self.incidence.T @ self._flow_per_angle)
        try:
            # A grid's factors are so sparse that padding them into blocks doubles their size.
            return splu(susceptance[self._free][:, self._free], "MMD_AT_PLUS_A", relax=1)
        except RuntimeError as error:
            raise SingularGridError from error

    def _angles(self, injection_mw: Floats) -> Floats:
        angles = np.zeros(injection_mw.shape)
        if self._free.any():
            angles[self._free] = self._factors.solve(injection_mw[self._free])
        return angles

    def flows_mw(self, injection_mw: Floats) -> Floats:
        """[branch, n] for injections [bus, n], phase shifts included."""
        return self.flow_changes(injection_mw - self._shift_injection_mw) + self._shift_mw

    def flow_changes(self, injection_mw: Floats) -> Floats:
        """[branch, n] for changes of injection [bus, n]."""
        return np.asarray(self._flow_per_angle @ self._angles(injection_mw))

    def shift_factors(self, weights: Floats) -> Floats:
        """[bus, n]: how each weighted sum of flows [branch, n] moves per MW sent to the slack."""
        return self._angles(self._angle_per_flow @ weights)

    def branch_shift_factors(self, branches: Ints) -> Floats:
        """[bus, n]: the same for the flows of single branches."""
        return self._angles_apart(self._flow_per_angle[branches].toarray().T)

    def kept_shift_factors(self, weights: Floats) -> Floats:
        """As `shift_factors`, for a caller that keeps them from one market run to the next."""
        return self._angles_apart(self._angle_per_flow @ weights)

    def _angles_apart(self, injection_mw: Floats) -> Floats:
        # Solved together, a column's last bits depend on its neighbours. A kept factor would then
        # depend on which runs this process has seen, and a congested day magnifies that.
        angles = np.zeros(injection_mw.shape[::-1])
        if self._free.any():
            for column, mw in zip(angles, injection_mw[self._free].T, strict=True):
                column[self._free] = self._factors.solve(mw)
        return angles.T
