"""A mixed-integer program as plain arrays, which either back end can take."""

from __future__ import annotations

import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from market.engine.linear import Linear
from network.arrays import Bools, Floats, Ints

TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Block:
    """The coefficients of some rows, as parallel arrays."""

    rows: Ints
    columns: Ints
    weights: Floats


@dataclass(frozen=True)
class Rows:
    """Where a group of constraints went."""

    block: int
    # For each cell of the expression, its row, or -1 if it needed none.
    numbers: Ints

    def duals(self, row_duals: Floats) -> Floats:
        """The change in cost per unit added to each right-hand side."""
        return np.append(row_duals, 0.0)[self.numbers]


class Program:
    """Columns and rows are only ever added, so a solver can keep its basis."""

    def __init__(self) -> None:
        self.lower = self.upper = self.cost = np.zeros(0)
        # Far too small to change a price; it only chooses among equal schedules.
        self.tie_cost = np.zeros(0)
        # What a slack costs in the pricing run; NaN for a column that is not a slack.
        self.pricing_cost = np.zeros(0)
        self.integer: Bools = np.zeros(0, dtype=bool)
        self.offset = 0.0
        self.row_lower = self.row_upper = np.zeros(0)
        self.blocks: tuple[Block, ...] = ()
        # Solvers refuse an empty program, which a run with nothing to decide would be.
        self.charge(self.variables(0, 1))

    def copy(self) -> Program:
        """Arrays are replaced and never changed in place, so a copy can share them."""
        return copy.copy(self)

    def bounded(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> Program:
        """A copy with other bounds on some columns."""
        other = self.copy()
        other.lower, other.upper = self.lower.copy(), self.upper.copy()
        other.lower[columns], other.upper[columns] = lower, upper
        return other

    def variables(self, lower: ArrayLike, upper: ArrayLike, *, integer: bool = False) -> Linear:
        """A variable for each cell, or a constant where the bounds leave no choice."""
        least, most = np.broadcast_arrays(np.asarray(lower, float), np.asarray(upper, float))
        free = most > least + TOLERANCE
        cells = np.flatnonzero(free)
        columns = len(self.lower) + np.arange(len(cells))
        self.lower = np.append(self.lower, least[free])
        self.upper = np.append(self.upper, most[free])
        self.cost = np.append(self.cost, np.zeros(len(cells)))
        self.tie_cost = np.append(self.tie_cost, np.zeros(len(cells)))
        self.pricing_cost = np.append(self.pricing_cost, np.full(len(cells), np.nan))
        self.integer = np.append(self.integer, np.full(len(cells), integer))
        return Linear(np.where(free, 0.0, least), cells, columns, np.ones(len(cells)))

    def slack(self, most: ArrayLike, penalty: ArrayLike, pricing_cost: ArrayLike = 0.0) -> Linear:
        """A priced way to miss a requirement (PRC-24)."""
        slack = self.variables(0.0, most)
        self.cost[slack.columns] = slack.per_term(penalty)
        self.pricing_cost[slack.columns] = slack.per_term(pricing_cost)
        return slack

    def charge(self, usd: Linear) -> None:
        self.offset += float(usd.constant.sum())
        self.cost = self.cost + np.bincount(usd.columns, usd.weights, len(self.cost))

    def break_ties(self, usd: Linear) -> None:
        self.tie_cost = self.tie_cost + np.bincount(usd.columns, usd.weights, len(self.cost))

    def most(self, total: Linear) -> Floats:
        """A value that the variables' bounds keep each cell at or under."""
        bound = np.where(total.weights > 0, self.upper[total.columns], self.lower[total.columns])
        return total.plus_terms(total.weights * bound)

    def at_most(self, left: Linear, right: Linear | ArrayLike, where: ArrayLike = True) -> Rows:
        """Rows that no variable enters, or that the bounds already imply, are left out."""
        excess = left - right
        can_bind = self.most(excess) > TOLERANCE
        return self.add_rows(excess, np.asarray(where) & can_bind & excess.varies, equal=False)

    def equal(self, left: Linear, right: Linear | ArrayLike, where: ArrayLike = True) -> Rows:
        excess = left - right
        return self.add_rows(excess, np.asarray(where) & excess.varies, equal=True)

    def add_rows(self, excess: Linear, where: ArrayLike, *, equal: bool) -> Rows:
        """Hold each chosen cell at 0, or at most at 0."""
        chosen = np.broadcast_to(np.asarray(where, dtype=bool), excess.shape)
        numbers = np.full(excess.shape, -1)
        numbers[chosen] = len(self.row_upper) + np.arange(chosen.sum())
        limit = -excess.constant[chosen]
        self.row_upper = np.append(self.row_upper, limit)
        self.row_lower = np.append(self.row_lower, limit if equal else np.full(len(limit), -np.inf))
        self.blocks = (*self.blocks, _block(numbers, excess))
        return Rows(len(self.blocks) - 1, numbers)

    def rewrite(self, rows: Rows, excess: Linear) -> None:
        """Give existing rows new coefficients and constants."""
        blocks = list(self.blocks)
        blocks[rows.block] = _block(rows.numbers, excess)
        self.blocks = tuple(blocks)
        self.shift(rows, excess.constant)

    def shift(self, rows: Rows, constant: Floats) -> None:
        """Give existing rows new constants."""
        exists = rows.numbers >= 0
        numbers, limit = rows.numbers[exists], -constant[exists]
        self.row_lower, self.row_upper = self.row_lower.copy(), self.row_upper.copy()
        self.row_lower[numbers] = np.where(np.isinf(self.row_lower[numbers]), -np.inf, limit)
        self.row_upper[numbers] = limit

    def matrix(self, first_block: int = 0, first_row: int = 0) -> sparse.csr_array:
        """The rows from a block on, which begins at `first_row`."""
        blocks = self.blocks[first_block:]
        rows = np.concatenate([block.rows for block in blocks]) - first_row
        columns = np.concatenate([block.columns for block in blocks])
        weights = np.concatenate([block.weights for block in blocks])
        shape = (len(self.row_upper) - first_row, len(self.cost))
        matrix = sparse.csr_array((weights, (rows, columns)), shape=shape)
        matrix.data[np.abs(matrix.data) <= TOLERANCE] = 0
        matrix.eliminate_zeros()
        return matrix

    def part(self, rows: Ints, columns: Ints, matrix: sparse.csr_array) -> Program:
        """Some rows and columns by themselves, given their part of the matrix."""
        part, terms = Program(), sparse.coo_array(matrix)
        part.lower, part.upper = self.lower[columns], self.upper[columns]
        part.cost, part.integer = self.cost[columns], self.integer[columns]
        part.row_lower, part.row_upper = self.row_lower[rows], self.row_upper[rows]
        part.blocks = (Block(terms.row.astype(np.int64), terms.col.astype(np.int64), terms.data),)
        return part

    def extends(self, earlier: Program) -> bool:
        """Whether it has all the earlier rows unchanged, so that a bound on that one holds."""
        return self.blocks[: len(earlier.blocks)] == earlier.blocks and np.array_equal(
            self.row_upper[: len(earlier.row_upper)], earlier.row_upper
        )

    @property
    def slacks(self) -> Bools:
        return ~np.isnan(self.pricing_cost)

    def reduced_cost(self, row_duals: Floats) -> Floats:
        cost = self.cost.copy()
        for block in self.blocks:
            if len(block.rows) and (duals := row_duals[block.rows]).any():
                cost -= np.bincount(block.columns, duals * block.weights, len(cost))
        return cost

    def objective(self, values: Floats) -> float:
        return float(self.cost[: len(values)] @ values) + self.offset


def _block(numbers: Ints, excess: Linear) -> Block:
    rows = numbers.reshape(-1)[excess.cells]
    kept = rows >= 0
    return Block(rows[kept], excess.columns[kept], excess.weights[kept])
