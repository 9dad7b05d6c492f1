"""Power balance in each island, with losses linearised (PRC-3, PRC-29, PRC-30)."""

import numpy as np

from market.engine.grid.injections import Injections
from market.engine.grid.power_flow import PowerFlow
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from network.arrays import Floats


class Balance:
    """Its rows and slacks are [island, interval]. They begin with no losses."""

    def __init__(self, program: Program, problem: Problem, injections: Injections) -> None:
        self._problem, self._injections = problem, injections
        islands = np.array([len(layout.first_buses) for layout in problem.conditions.layouts])
        exists = (np.arange(islands.max())[:, None] < islands) & problem.enforced
        self.shortage_mw, self.surplus_mw = (
            program.slack(
                np.where(exists, np.inf, 0),
                penalty.scheduling * problem.hours,
                penalty.pricing * problem.hours,
            )
            for penalty in (problem.penalties.shortage, problem.penalties.surplus)
        )
        self._loss_factors = np.zeros((problem.conditions.sites.grid.buses, problem.intervals))
        self._delivered_mw = self._delivered(self._loss_factors)
        self._fixed_losses_mw = np.zeros(exists.shape)
        self.rows = program.add_rows(self._excess_mw(), exists, equal=True)

    def relinearise(self, program: Program, loss_factors: Floats, at: PowerFlow) -> None:
        changed = not np.array_equal(loss_factors, self._loss_factors)
        if changed:
            self._loss_factors, self._delivered_mw = loss_factors, self._delivered(loss_factors)
        self._fixed_losses_mw = self._unexplained_mw(at)
        if changed:
            program.rewrite(self.rows, self._excess_mw())
        else:
            program.shift(self.rows, self._excess_mw().constant)

    def error_mw(self, at: PowerFlow) -> float:
        """How far the linear losses are from the true ones."""
        error_mw = np.abs(self._unexplained_mw(at) - self._fixed_losses_mw)
        return float(error_mw[self.rows.numbers >= 0].max(initial=0))

    def _excess_mw(self) -> Linear:
        return self._delivered_mw + self.shortage_mw - self.surplus_mw - self._fixed_losses_mw

    def _unexplained_mw(self, at: PowerFlow) -> Floats:
        """The true losses, less what the loss factors account for."""
        unexplained_mw = at.losses_mw.copy()
        for layout, intervals in self._problem.conditions.spells:
            bus_mw = layout.spread @ at.injection_mw[:, intervals]
            lost_mw = layout.island_totals(bus_mw * self._loss_factors[:, intervals])
            unexplained_mw[: len(lost_mw), intervals] -= lost_mw
        return unexplained_mw

    def _delivered(self, loss_factors: Floats) -> Linear:
        """What reaches each island's reference."""
        shape = self.shortage_mw.shape
        delivered_mw = Linear.of(np.zeros(shape))
        for layout, intervals in self._problem.conditions.spells:
            arrives = layout.portions @ (1 - loss_factors[:, intervals])
            net_mw = self._injections.net_mw[layout.portion_location[:, None], intervals]
            cells = layout.portion_island[:, None] * shape[1] + intervals
            delivered_mw += (net_mw * arrives).gather(cells, shape)
        return delivered_mw
