"""The resources apart: each one's best answer to prices on the rows that they share.

The answers' costs add up to a lower bound on the whole problem, whatever the prices (Lagrange).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from market.engine.backends.highs import HighsBackend
from market.engine.model import Model
from market.engine.program import Program
from market.engine.solver import Solver
from network.arrays import Floats, Ints

# Resources are solved in batches of about this many rows, where the simplex is at its quickest.
BATCH_ROWS = 2000
# A reduced cost within the solver's tolerance is nothing.
DUAL_NOISE = 1e-6


@dataclass(frozen=True)
class Answer:
    values: Floats
    bound_usd: float


@dataclass(frozen=True)
class Batch:
    columns: Ints
    program: Program
    backend: HighsBackend


class Apart:
    def __init__(self, solver: Solver) -> None:
        self._solver, program = solver, solver.model.program
        own_rows = np.flatnonzero(~solver.model.shared_rows)
        matrix = program.matrix()[own_rows]
        links = sparse.block_array([[None, matrix], [matrix.T, None]], format="csr").astype(float)
        count, part = connected_components(links, directed=False)
        row_part, column_part = part[: len(own_rows)], part[len(own_rows) :]
        rows = np.bincount(row_part, minlength=count)
        batch = np.where(rows > 0, rows.cumsum() // BATCH_ROWS, -1)
        self.part: Ints = column_part.astype(np.int64)
        # The columns that are in some resource's own rows.
        self.owned = batch[column_part] >= 0
        self._batches = []
        for number in np.unique(batch[batch >= 0]):
            within = np.flatnonzero(batch[row_part] == number)
            columns = np.flatnonzero(batch[column_part] == number)
            small = program.part(own_rows[within], columns, matrix[within][:, columns])
            self._batches.append(Batch(columns, small, HighsBackend()))

    def answer(self, row_duals: Floats) -> Answer | None:
        """None if time ran out."""
        program = self._solver.model.program
        duals, cost = priced(self._solver.model, row_duals)
        noise = (np.abs(cost) < DUAL_NOISE) & np.isinf(program.upper)
        cost = np.where(noise, 0, cost)
        idle = np.clip(0, program.lower, program.upper)
        values = np.select([cost > 0, cost < 0], [program.lower, program.upper], idle)
        for batch in self._batches:
            batch.program.cost = cost[batch.columns]
            solution = self._solver.relax_with(batch.backend, batch.program)
            if not solution.found:
                return None
            values[batch.columns] = solution.values
        owed_usd = duals[duals != 0] @ program.row_upper[duals != 0]
        return Answer(values, float(cost @ values + owed_usd + program.offset))


def priced(model: Model, row_duals: Floats) -> tuple[Floats, Floats]:
    """Valid duals on the shared rows alone, and the columns' reduced costs under them."""
    program, injections = model.program, model.network.injections
    duals = np.pad(row_duals, (0, len(program.row_upper) - len(row_duals))) * model.shared_rows
    duals = np.where(np.isinf(program.row_lower), np.minimum(duals, 0), duals)
    # A net injection has no bounds, so the row that defines it takes whatever price it sees.
    defining = injections.net_mw.per_term(injections.rows.numbers)
    duals[defining] = 0
    duals[defining] = program.reduced_cost(duals)[injections.net_mw.columns]
    return duals, program.reduced_cost(duals)
