"""Hourly mitigation before HASP, on the four quarters of its hour (RT-11, DA-6)."""

import time
from dataclasses import replace

import pandas as pd

from market.engine.cleared import Cleared
from market.engine.problem import Problem
from market.faults import SolveError
from market.inputs.curves import read_curves, stack_offers
from market.mitigation.curves import mitigate
from market.mitigation.runs import (
    competitive_run,
    has_non_competitive_limits,
    keeps_all_limits,
    levels_of,
)
from market.options import SolveOptions
from market.real_time.commitment_problem import commitment_problem
from market.real_time.fallback import failed_effort
from market.real_time.load_reserves import clear_beside_loads
from market.real_time.opening import RealTimeDay, real_time_penalties
from market.real_time.publishing import StepResult, step_stamps
from market.real_time.state import MarketState
from market.real_time.timeline import Step
from market.results import unit_rows


def mitigate_hour(
    day: RealTimeDay, state: MarketState, step: Step, options: SolveOptions, result: StepResult
) -> MarketState:
    """Adds to `result`. If a run fails, the bids stand as submitted (RT-29)."""
    default_bids = _of_hour(day.default_bids, step.hour)
    if not day.rules.mitigation or default_bids.empty:
        return state
    problem = commitment_problem(day, state, step)
    if not has_non_competitive_limits(problem.conditions):
        return state
    when, started = step_stamps(day, step, "mpm", hourly=True), time.monotonic()
    try:
        ccr, acr = _two_runs(problem, options)
    except SolveError:
        unit_rows.add_solve(result.sheets, when, failed_effort(started))
        result.sheets.warnings.append(
            "Real-time mitigation failed, and bids stood as submitted (RT-29)."
        )
        return state
    unit_rows.add_solve(
        result.sheets, when, replace(acr.effort, seconds=time.monotonic() - started)
    )
    if acr is ccr:
        return state

    own = step.hours == step.hour - 1
    levels = levels_of(day.fleet, step.hours[own] + 1, ccr.output_mw[:, own], acr.output_mw[:, own])
    energy, changed = mitigate(
        _of_hour(day.bids.energy, step.hour), default_bids, levels, day.rules
    )
    if changed.empty:
        return state
    offers = stack_offers(energy, _of_hour(day.bids.self_schedules, step.hour))
    result.mitigated.append((changed, offers))
    fleet, penalties = day.fleet, real_time_penalties(day.rules)
    curves = read_curves(offers.assign(hour=1), fleet.names, 1, fleet.sign, penalties)
    still_open = {hour: kept for hour, kept in state.mitigated.items() if hour >= step.hour - 3}
    return replace(state, mitigated={**still_open, step.hour - 1: curves})


def _two_runs(problem: Problem, options: SolveOptions) -> tuple[Cleared, Cleared]:
    ccr = clear_beside_loads(competitive_run(problem), options)
    if keeps_all_limits(ccr, problem.conditions):
        return ccr, ccr
    return ccr, clear_beside_loads(replace(problem, market="acr"), options)


def _of_hour(rows: pd.DataFrame, hour: int) -> pd.DataFrame:
    return rows[rows["hour"] == hour]
