"""A smaller program, with the fixed columns gone, for solves that fix most commitments.

HiGHS presolves only a cold solve. Narrowing once lets every warm solve after it be small too.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from market.engine.backends.base import Backend, Goal, Solution
from market.engine.program import TOLERANCE, Block, Program
from network.arrays import Bools, Floats

# A fixed commitment fixes its starts and stops, and they their rebates and segments.
PASSES = 6
FEASIBLE_MW = 1e-6


class Narrowed:
    """A back end for later forms of the given program, in which its fixed columns stay fixed.

    They may have other costs and bounds, more rows and columns, and changes to the `kept` rows.
    A row that became a bound has a dual of 0.
    """

    def __init__(self, backend: Backend, program: Program, kept: Bools) -> None:
        self._backend = backend
        matrix = sparse.coo_array(program.matrix())
        loose = ~kept[matrix.row]
        row, column = (places[loose].astype(np.int64) for places in matrix.coords)
        terms = Block(row, column, matrix.data[loose])
        self._least = np.full(len(program.cost), -np.inf)
        self._most = np.full(len(program.cost), np.inf)
        self._needed = np.ones(len(kept), dtype=bool)
        self._feasible, constant = True, np.zeros(len(kept))
        for _ in range(PASSES):
            terms = self._tighten(program, terms, constant, kept)
        lower, upper = self._bounds(program)
        self._free = upper > lower + TOLERANCE
        self._fixed_values = np.where(self._free, 0, lower)
        self._feasible &= bool((lower <= upper + FEASIBLE_MW).all())
        # Each block without its fixed terms, and what those add to each row.
        self._blocks: dict[Block, tuple[Block, Floats]] = {}

    def relax(self, program: Program, seconds: float) -> Solution:
        if not self._feasible:
            return Solution()
        return self._widen(self._backend.relax(self._narrow(program), seconds))

    def search(self, program: Program, seconds: float, goal: Goal) -> Solution:
        if not self._feasible:
            return Solution()
        small = self._narrow(program)
        goal = replace(goal, start=None if goal.start is None else goal.start[self._free])
        return self._widen(self._backend.search(small, seconds, goal))

    def _bounds(self, program: Program) -> tuple[Floats, Floats]:
        return np.maximum(program.lower, self._least), np.minimum(program.upper, self._most)

    def _tighten(self, program: Program, terms: Block, constant: Floats, kept: Bools) -> Block:
        """Turn rows into bounds where that loses nothing, and drop rows that cannot bind.

        Newly fixed terms are added to `constant`. Returns the terms that are still open.
        """
        lower, upper = self._bounds(program)
        free, rows = (upper > lower + TOLERANCE)[terms.columns], len(kept)
        constant += np.bincount(
            terms.rows[~free], (terms.weights * lower[terms.columns])[~free], rows
        )
        row, column, weight = terms.rows[free], terms.columns[free], terms.weights[free]
        low_end = np.where(weight > 0, lower[column], upper[column])
        high_end = np.where(weight > 0, upper[column], lower[column])
        least, most = (
            constant + np.bincount(row, weight * end, rows) for end in (low_end, high_end)
        )
        open_rows = self._needed & ~kept
        broken = (least > program.row_upper + FEASIBLE_MW) | (
            most < program.row_lower - FEASIBLE_MW
        )
        self._feasible &= not (broken & open_rows).any()

        alone = np.bincount(row, minlength=rows) == 1
        one = alone[row]
        sides = np.stack([program.row_lower[row[one]], program.row_upper[row[one]]])
        ends = (sides - constant[row[one]]) / weight[one]
        np.maximum.at(self._least, column[one], ends.min(axis=0))
        np.minimum.at(self._most, column[one], ends.max(axis=0))
        forcing = ~alone & (least >= program.row_upper - TOLERANCE)
        held = forcing[row]
        np.maximum.at(self._least, column[held], low_end[held])
        np.minimum.at(self._most, column[held], low_end[held])

        idle = (most <= program.row_upper + TOLERANCE) & (least >= program.row_lower - TOLERANCE)
        empty = np.bincount(row, minlength=rows) == 0
        self._needed &= kept | ~(alone | forcing | idle | empty)
        left = self._needed[row]
        return Block(row[left], column[left], weight[left])

    def _narrow(self, program: Program) -> Program:
        self._grow(len(program.cost), len(program.row_upper))
        free, needed, small = self._free, self._needed, program.copy()
        lower, upper = self._bounds(program)
        small.lower, small.upper = lower[free], upper[free]
        small.cost, small.integer = program.cost[free], program.integer[free]
        small.offset = program.objective(self._fixed_values)
        self._blocks = {
            block: self._blocks.get(block) or self._narrow_block(block) for block in program.blocks
        }
        small.blocks = tuple(block for block, _ in self._blocks.values())
        constant = np.zeros(needed.sum())
        for _, fixed in self._blocks.values():
            constant[: len(fixed)] += fixed
        small.row_lower = program.row_lower[needed] - constant
        small.row_upper = program.row_upper[needed] - constant
        return small

    def _grow(self, columns: int, rows: int) -> None:
        if added := columns - len(self._free):
            self._free = np.append(self._free, np.ones(added, dtype=bool))
            self._fixed_values = np.append(self._fixed_values, np.zeros(added))
            self._least = np.append(self._least, np.full(added, -np.inf))
            self._most = np.append(self._most, np.full(added, np.inf))
        self._needed = np.append(self._needed, np.ones(rows - len(self._needed), dtype=bool))

    def _narrow_block(self, block: Block) -> tuple[Block, Floats]:
        needed = self._needed[block.rows]
        rows = (np.cumsum(self._needed) - 1)[block.rows[needed]]
        columns, weights = block.columns[needed], block.weights[needed]
        free = self._free[columns]
        small = Block(rows[free], (np.cumsum(self._free) - 1)[columns[free]], weights[free])
        return small, np.bincount(rows, weights * self._fixed_values[columns]).astype(float)

    def _widen(self, solution: Solution) -> Solution:
        if not solution.found:
            return solution
        values, row_duals = self._fixed_values.copy(), np.zeros(0)
        values[self._free] = solution.values
        if len(solution.row_duals):
            row_duals = np.zeros(len(self._needed))
            row_duals[self._needed] = solution.row_duals
        return replace(solution, values=values, row_duals=row_duals)
