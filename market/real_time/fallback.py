"""What stands in for a run that fails, so that the day goes on (RT-29)."""

import time
from dataclasses import replace

import numpy as np

from market.engine.cleared import (
    FALLBACK,
    Cleared,
    ClearedFlex,
    ClearedGrid,
    ClearedReserves,
    Effort,
)
from market.engine.clearing import clear
from market.engine.grid.power_flow import power_flow, reference_weights
from market.engine.grid.prices import Prices
from market.engine.problem import Hint, Problem
from market.engine.reach import find_reach
from market.faults import SolveError
from market.options import SolveOptions
from market.real_time.opening import RealTimeDay
from market.real_time.state import MarketState
from market.real_time.timeline import QUARTER_MINUTES, Step


def clear_or_fall_back(
    day: RealTimeDay, state: MarketState, step: Step, problem: Problem, options: SolveOptions
) -> Cleared:
    started = time.monotonic()
    try:
        return clear(problem, options)
    except SolveError:
        return _stand_in(
            problem, state, step, _last_prices(day, state, step), failed_effort(started)
        )


def failed_effort(started: float) -> Effort:
    return Effort(FALLBACK, np.nan, np.nan, np.nan, np.nan, time.monotonic() - started, 0)


def _last_prices(day: RealTimeDay, state: MarketState, step: Step) -> Prices:
    """RTD repeats its last prices. RTUC takes the last advisory ones, or else the day-ahead's."""
    if step.run == "rtd" and state.last_dispatch is not None:
        return state.last_dispatch.prices.during(np.zeros(len(step.intervals), dtype=np.int64))
    outlook = state.last_commitment
    if outlook is not None and step.begins_at[0] // QUARTER_MINUTES in outlook.step.intervals:
        return outlook.prices.during(outlook.places(step))
    return day.awards.prices.during(step.hours)


def _stand_in(
    problem: Problem, state: MarketState, step: Step, prices: Prices, effort: Effort
) -> Cleared:
    """Each unit follows the standing plan as nearly as its own limits allow."""
    fleet, states, quarters = problem.fleet, problem.states, step.begins_at // QUARTER_MINUTES
    planned = state.plan.online[:, quarters] | problem.offers.must_run
    reach = find_reach(replace(problem, offers=replace(problem.offers, must_run=planned)))
    online, was_online = (
        reach.least_on,
        states.was_online(reach.least_on) | ~fleet.committable[:, None],
    )
    output_mw, last_mw = state.plan.output_mw[:, quarters], states.output_mw
    for t in range(problem.intervals):
        low_mw = np.where(was_online[:, t], fleet.ramps.lowest(last_mw, step.minutes), -np.inf)
        high_mw = np.where(
            was_online[:, t], fleet.ramps.highest(last_mw, step.minutes), reach.start_mw[:, t]
        )
        ramped_mw = np.fmin(np.fmax(output_mw[:, t], low_mw), high_mw)
        last_mw = np.clip(ramped_mw, reach.floor_mw[:, t], reach.top_mw[:, t]) * online[:, t]
        output_mw[:, t] = last_mw

    injection_mw = -problem.demand_mw
    np.add.at(injection_mw, fleet.location, output_mw * fleet.sign[:, None])
    reference = reference_weights(problem.conditions, problem.demand_mw)
    flows = power_flow(problem, injection_mw, reference)
    no_transfers = np.zeros((len(problem.conditions.sites.dc_lines.names), problem.intervals))
    balanced = np.zeros(flows.losses_mw.shape)
    reserves = flex = None
    if market := problem.reserves:
        unpriced = np.zeros(market.required_mw.shape)
        reserves = ClearedReserves(
            np.zeros(market.held_mw.shape), market.held_mw, unpriced, unpriced
        )
    if problem.flex:
        required_mw = problem.flex.required_mw
        flex = ClearedFlex(np.zeros(problem.flex.eligible.shape), 0 * required_mw, required_mw)
    return Cleared(
        market=problem.market,
        online=online,
        output_mw=output_mw,
        beyond_limits_mw=np.zeros(output_mw.shape),
        prices=prices,
        grid=ClearedGrid(flows, reference, no_transfers, balanced, balanced, []),
        reserves=reserves,
        flex=flex,
        effort=effort,
        hint=Hint(injection_mw, np.zeros((0, 4), dtype=np.int64)),
        warnings=(
            f"A {problem.market.upper()} run failed and took its fallback (RT-29); see `solves`.",
        ),
    )
