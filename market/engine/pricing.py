"""The pricing run: commitments fixed, and penalties replaced by pricing parameters (PRC-24)."""

import numpy as np

from market.engine.backends.base import Solution
from market.engine.model import Model
from market.engine.program import Program
from market.engine.solver import Schedule, Solver
from network.arrays import Floats

USED_MW = 1e-6
# Near-parallel limits magnify a slack's margin, until prices fit other MW than those scheduled.
MARGIN_SHARES = (1, 0.1, 0.01)
MOVED_MW, FELT_USD_PER_MWH = 1e-4, 0.005


def price(solver: Solver, schedule: Schedule) -> Solution:
    """With the widest margin whose prices support the schedule, or else with the whole of it."""
    model, widest = solver.model, None
    for share in MARGIN_SHARES:
        program = _pricing_program(model, schedule, share * model.problem.rules.pricing_margin_mw)
        priced = solver.price(program)
        widest = widest or priced
        if not priced.found:
            break
        if _supports(model, program, priced, schedule.values):
            return priced
    assert widest is not None
    return widest


def _supports(model: Model, program: Program, priced: Solution, values: Floats) -> bool:
    """Whether the margins moved nothing to a bound or a limit that the prices hold it at."""
    given_margin = (program.cost != model.program.cost) & (program.upper > program.lower)
    if len(model.unpriced_rows) or not given_margin.any():
        return True
    matrix, moved_mw = program.matrix(), priced.values - values
    moved = np.concatenate([moved_mw * ~given_margin, matrix @ moved_mw])
    held = np.concatenate([program.cost - matrix.T @ priced.row_duals, priced.row_duals])
    felt = np.abs(held) > FELT_USD_PER_MWH * model.problem.hours
    return not (felt & (np.abs(moved) > MOVED_MW)).any()


def _pricing_program(model: Model, schedule: Schedule, margin_mw: float) -> Program:
    """Its MW are never published. Its duals are the prices, so only a free MW sets one (DA-16)."""
    values, fixed = schedule.values, schedule.fixed
    program = model.program.bounded(fixed, values[fixed].round(), values[fixed].round())
    program.row_upper = program.row_upper.copy()
    program.row_upper[model.unpriced_rows] = np.inf
    if not len(model.unpriced_rows):
        # A limit with MW to spare has no price.
        program.row_upper[model.network.limits.loose_rows(values)] = np.inf
    if model.problem.rules.pricing_parameters:
        program.cost = program.cost.copy()
        _reprice_slacks(model, program, values, margin_mw)
        _reprice_low_bids(model, program, values, margin_mw)
    return program


def _reprice_slacks(model: Model, program: Program, values: Floats, margin_mw: float) -> None:
    """A slack that was not used is closed, so that its penalty cannot leak into a price."""
    problem, pricing_cost = model.problem, program.pricing_cost.copy()
    if (requirements := model.services.requirements) is not None:
        short_mw = requirements.short_mw
        prices = requirements.scarcity_prices(problem.rules, values)
        pricing_cost[short_mw.columns] = short_mw.per_term(prices) * problem.hours
    slacks = np.flatnonzero(~np.isnan(pricing_cost))
    used_mw = np.maximum(values[slacks], 0)
    used = used_mw > USED_MW
    program.cost[slacks] = pricing_cost[slacks] * used
    program.upper[slacks] = used_mw + margin_mw * used
    program.lower[slacks] = used_mw * ~used

    # A self-schedule that is wholly cut has no more to give.
    cuts = model.energy.cut_mw.columns
    program.upper[cuts] = np.minimum(program.upper[cuts], model.program.upper[cuts])


def _reprice_low_bids(model: Model, program: Program, values: Floats, margin_mw: float) -> None:
    """A bid under the floor is accepted, but never sets a price (BID-10)."""
    problem, priced_mw = model.problem, model.energy.priced_mw
    floor = problem.rules.energy_bid_floor
    low = priced_mw.per_term(problem.offers.curves.price) < floor
    columns = priced_mw.columns[low]
    sign = priced_mw.per_term(problem.fleet.sign[:, None])[low]
    program.cost[columns] = floor * sign * problem.hours
    program.lower[columns] = np.maximum(values[columns] - margin_mw, 0)
    program.upper[columns] = np.minimum(values[columns] + margin_mw, program.upper[columns])
