"""Improving a schedule a few hours at a time, by branch and bound on the commitments in doubt."""

from dataclasses import dataclass

import numpy as np

from market.engine.backends.base import Goal
from market.engine.commit.core import SAME, Core, widened
from market.engine.commit.dive import WHOLE
from market.engine.program import Program
from market.engine.solver import Solver
from network.arrays import Bools, Floats

MOST_NODES = 20
# A window's search aims at this share of the gap asked.
GAP_SHARE = 0.05


@dataclass(frozen=True)
class Sweep:
    """In intervals. Each opens the commitments that differ from the relaxation's."""

    first: int
    width: int
    stride: int
    # Whether it also opens all those that a small change of prices would move.
    opens_doubtful: bool = False


SWEEPS = (Sweep(0, 18, 12), Sweep(0, 8, 6, opens_doubtful=True), Sweep(-6, 24, 12))


def swept(solver: Solver, core: Core, values: Floats, sweep: Sweep, enough_usd: float) -> Floats:
    """No dearer than `values`. It stops at the first schedule that costs `enough_usd` or less."""
    program, on = solver.model.program, solver.model.commitment.on
    levels, intervals = on.value(core.relaxed.values), np.arange(on.shape[1])
    for first in range(sweep.first, len(intervals) - sweep.width // 4, sweep.stride):
        moved = np.abs(on.value(values) - levels) > WHOLE
        cells = moved | core.doubtful_cells if sweep.opens_doubtful else widened(moved)
        window = (intervals >= first) & (intervals < first + sweep.width)
        if not (cells & window).any():
            continue
        part = _opened(core, values, cells & window, widened(window))
        goal = Goal(GAP_SHARE * solver.options.gap, values, enough_usd, MOST_NODES)
        with solver.narrowed(part):
            found = solver.search(part, goal)
        if found.found and program.objective(found.values) < program.objective(values):
            values = np.where(program.integer, found.values.round(), found.values)
        if solver.timed_out or program.objective(values) <= enough_usd:
            break
    return values


def _opened(core: Core, values: Floats, cells: Bools, intervals: Bools) -> Program:
    """With those commitments open, and with energy and reserves held outside those intervals."""
    model, on = core.model, core.model.commitment.on
    free, known = np.ones(len(values), dtype=bool), len(core.doubtful)
    free[:known] = core.movable_with(cells)
    free[:known] |= np.abs(values[:known] - core.relaxed.values[:known]) > SAME
    for mw in (model.energy.priced_mw, model.reserves.bought_mw):
        free[mw.columns] &= mw.per_term(intervals)
    free[on.columns] = on.per_term(cells)
    fixed = np.flatnonzero(~free)
    return model.program.bounded(fixed, values[fixed], values[fixed])
