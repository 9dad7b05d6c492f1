"""Self-schedules of equal rank share a cut pro rata, where that costs nothing (DA-18, RT-34)."""

from collections.abc import Callable

import numpy as np

from market.engine.backends.base import Solution
from market.engine.linear import Linear
from market.engine.model import Model
from market.engine.program import Program
from network.arrays import Bools, Floats

# A reduced cost or a dual under this is nothing.
INDIFFERENT_USD = 1e-7
CUT_MW = 1e-6
MOST_PASSES = 8


def share_cuts(
    model: Model, program: Program, solution: Solution, solve: Callable[[Program], Solution]
) -> Floats:
    """Among the cheapest schedules, the one whose largest share cut is least, and so on down."""
    cut_mw, values = model.energy.cut_mw, solution.values
    if not (values[cut_mw.columns] > CUT_MW).any():
        return values
    reduced_cost = program.cost - program.matrix().T @ solution.row_duals
    movable = np.abs(reduced_cost) < INDIFFERENT_USD

    columns = cut_mw.columns[movable[cut_mw.columns]]
    interval = cut_mw.per_term(np.arange(model.problem.intervals))[movable[cut_mw.columns]]
    ranks = np.stack([interval, program.cost[columns]])
    rank = np.unique(ranks, axis=1, return_inverse=True)[1]
    rivals = (np.bincount(rank) > 1) & (np.bincount(rank, values[columns]) > CUT_MW)
    columns, rank = columns[rivals[rank]], rank[rivals[rank]]

    cheapest = _cheapest_schedules(program, solution, movable)
    for _ in range(MOST_PASSES):
        if not len(columns):
            break
        trial = cheapest.copy()
        share = trial.variables(0, np.ones(rank.max() + 1))
        trial.charge(share)
        cut = Linear.of_columns(columns)
        rows = trial.at_most(cut, share[rank] * program.upper[columns])
        evened = solve(trial)
        if not evened.found:
            break
        values = evened.values[: len(values)]
        # These set their rank's share. The others may be able to go lower, so they go round again.
        largest = np.abs(rows.duals(evened.row_duals)) > 1e-12
        done = largest | (share.value(evened.values)[rank] < 1e-9)
        cheapest = cheapest.bounded(columns[done], values[columns[done]], values[columns[done]])
        columns, rank = columns[~done], rank[~done]
    return values


def _cheapest_schedules(program: Program, solution: Solution, movable: Bools) -> Program:
    """The optimal face: whatever has a price stays where it is."""
    fixed = np.flatnonzero(~movable)
    face = program.bounded(fixed, solution.values[fixed], solution.values[fixed])
    priced = np.abs(solution.row_duals) >= INDIFFERENT_USD
    face.row_lower = np.where(priced, program.row_upper, program.row_lower)
    face.cost, face.offset = np.zeros(len(program.cost)), 0.0
    return face
