"""From the linear relaxation to a commitment: round the surest, solve again, repeat."""

import numpy as np

from market.engine.solver import Solver
from network.arrays import Floats

WHOLE = 1e-5
# Of the units still in doubt, the share that each step decides.
STEP_SHARE = 0.3
MOST_STEPS = 60


def dive(solver: Solver, values: Floats) -> Floats | None:
    """Whole values for the commitment's columns, or None if the dive runs aground."""
    on, program = solver.model.commitment.on, solver.model.program
    unit = on.cells // on.shape[1]
    for _ in range(MOST_STEPS):
        level = values[on.columns]
        doubtful = (level > WHOLE) & (level < 1 - WHOLE)
        if not doubtful.any():
            return level.round()
        peak = np.zeros(on.shape[0])
        np.maximum.at(peak, unit[doubtful], level[doubtful])
        ranked = np.argsort(-peak, kind="stable")[: int(np.ceil(STEP_SHARE * (peak > 0).sum()))]
        # Only ever rounding up keeps the program feasible: no capacity is taken away.
        raised = doubtful & np.isin(unit, ranked) & (level >= np.minimum(peak[unit], 0.5) - WHOLE)
        program = program.bounded(on.columns[raised], 1, 1)
        solution = solver.relax(program)
        if not solution.found:
            return None
        values = solution.values
    return None
