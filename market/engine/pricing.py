"""The pricing run: commitments fixed, and penalties replaced by pricing parameters (PRC-24)."""

import numpy as np

from market.engine.model import Model
from market.engine.program import Program
from network.arrays import Floats, Ints

USED_MW = 1e-6


def pricing_program(model: Model, values: Floats, fixed: Ints) -> Program:
    """Its MW are never published. Its duals are the prices, so only a free MW sets one (DA-16)."""
    program = model.program.bounded(fixed, values[fixed].round(), values[fixed].round())
    program.row_upper = program.row_upper.copy()
    program.row_upper[model.unpriced_rows] = np.inf
    if not len(model.unpriced_rows):
        # Near-parallel limits can magnify a slack's margin until one with MW to spare would bind.
        program.row_upper[model.network.limits.loose_rows(values)] = np.inf
    if model.problem.rules.pricing_parameters:
        program.cost = program.cost.copy()
        _reprice_slacks(model, program, values)
        _reprice_low_bids(model, program, values)
    return program


def _reprice_slacks(model: Model, program: Program, values: Floats) -> None:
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
    program.upper[slacks] = used_mw + problem.rules.pricing_margin_mw * used
    program.lower[slacks] = used_mw * ~used

    # A self-schedule that is wholly cut has no more to give.
    cuts = model.energy.cut_mw.columns
    program.upper[cuts] = np.minimum(program.upper[cuts], model.program.upper[cuts])


def _reprice_low_bids(model: Model, program: Program, values: Floats) -> None:
    """A bid under the floor is accepted, but never sets a price (BID-10)."""
    problem, priced_mw = model.problem, model.energy.priced_mw
    floor, margin_mw = problem.rules.energy_bid_floor, problem.rules.pricing_margin_mw
    low = priced_mw.per_term(problem.offers.curves.price) < floor
    columns = priced_mw.columns[low]
    sign = priced_mw.per_term(problem.fleet.sign[:, None])[low]
    program.cost[columns] = floor * sign * problem.hours
    program.lower[columns] = np.maximum(values[columns] - margin_mw, 0)
    program.upper[columns] = np.minimum(values[columns] + margin_mw, program.upper[columns])
