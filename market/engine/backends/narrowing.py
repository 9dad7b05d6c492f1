"""A smaller program, with the fixed columns gone, for searches that fix most commitments.

HiGHS presolves only a cold solve. Narrowing once lets every warm solve after it be small too.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from market.engine.backends.base import Backend, Goal, Solution
from market.engine.program import TOLERANCE, Block, Program
from network.arrays import Bools, Floats

# A fixed commitment fixes its starts and stops, and they their rebates and segments.
PASSES = 4


class Narrowed:
    """A back end for programs that differ from the given one only by tighter column bounds."""

    def __init__(self, backend: Backend, program: Program) -> None:
        self._backend = backend
        matrix = program.matrix()
        lower, upper, needed = program.lower, program.upper, np.ones(matrix.shape[0], dtype=bool)
        for _ in range(PASSES):
            lower, upper, needed = _tighten(program, matrix, lower, upper, needed)
        self._free = upper > lower + TOLERANCE
        self._fixed_values = np.where(self._free, 0, lower)

        small = self._small = program.copy()
        small.lower, small.upper = lower[self._free], upper[self._free]
        small.cost, small.integer = program.cost[self._free], program.integer[self._free]
        small.offset = program.objective(self._fixed_values)
        constant = matrix @ self._fixed_values
        small.row_lower = (program.row_lower - constant)[needed]
        small.row_upper = (program.row_upper - constant)[needed]
        kept = sparse.coo_array(matrix[needed][:, self._free])
        small.blocks = (Block(kept.row.astype(np.int64), kept.col.astype(np.int64), kept.data),)

    def relax(self, program: Program, seconds: float) -> Solution:
        return self._widen(self._backend.relax(self._narrow(program), seconds))

    def search(self, program: Program, seconds: float, goal: Goal) -> Solution:
        goal = replace(goal, start=None if goal.start is None else goal.start[self._free])
        return self._widen(self._backend.search(self._narrow(program), seconds, goal))

    def _narrow(self, program: Program) -> Program:
        small = self._small.copy()
        small.lower = np.maximum(small.lower, program.lower[self._free])
        small.upper = np.minimum(small.upper, program.upper[self._free])
        return small

    def _widen(self, solution: Solution) -> Solution:
        if not solution.found:
            return solution
        values = self._fixed_values.copy()
        values[self._free] = solution.values
        return Solution(values, bound=solution.bound, timed_out=solution.timed_out)


def _tighten(
    program: Program, matrix: sparse.csr_array, lower: Floats, upper: Floats, needed: Bools
) -> tuple[Floats, Floats, Bools]:
    """Turn each row with one free column into its bounds. Such a row is then not needed."""
    free = upper > lower + TOLERANCE
    constant = matrix @ np.where(free, 0, lower)
    terms = sparse.coo_array(matrix)
    live = free[terms.col] & needed[terms.row]
    counts = np.bincount(terms.row[live], minlength=len(needed))
    alone = live & (counts[terms.row] == 1)
    row, column, weight = terms.row[alone], terms.col[alone], terms.data[alone]
    ends = (np.stack([program.row_lower[row], program.row_upper[row]]) - constant[row]) / weight
    lower, upper = lower.copy(), upper.copy()
    np.maximum.at(lower, column, ends.min(axis=0))
    np.minimum.at(upper, column, ends.max(axis=0))
    return np.minimum(lower, upper), upper, counts > 1
