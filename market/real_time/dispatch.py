"""An RTD step: five-minute targets and prices, with a look ahead (RT-10, RT-36)."""

from dataclasses import replace

import numpy as np

from market.engine.cleared import FALLBACK, Cleared
from market.engine.fleet import UnitStates
from market.engine.problem import Offers
from market.options import SolveOptions
from market.real_time.dispatch_problem import dispatch_offers, dispatch_problem
from market.real_time.fallback import clear_or_fall_back
from market.real_time.instructions import restart_minutes
from market.real_time.opening import RealTimeDay
from market.real_time.publishing import StepResult, publish_binding, step_stamps
from market.real_time.state import MarketState, Outlook
from market.real_time.timeline import DISPATCH_MINUTES, Step
from market.results import unit_rows
from network.arrays import Floats


def run_dispatch(
    day: RealTimeDay, state: MarketState, step: Step, options: SolveOptions
) -> tuple[StepResult, MarketState]:
    step = replace(step, intervals=step.intervals[: day.rules.dispatch_intervals])
    offers = dispatch_offers(day, state, step)
    problem = dispatch_problem(day, state, step, offers)
    cleared = clear_or_fall_back(day, state, step, problem, options)

    result, when = StepResult(), step_stamps(day, step, "rtd")
    result.sheets.warnings += cleared.warnings
    unit_rows.add_solve(result.sheets, when, cleared.effort)
    publish_binding(result.sheets, day, step, when, replace(problem, offers=offers), cleared)

    state = replace(
        state,
        dispatch=_advanced(state.dispatch, cleared),
        ready_at=_ready_at(day, state, step, offers, cleared),
    )
    if cleared.effort.status != FALLBACK:
        state = replace(state, last_dispatch=Outlook.of(step, cleared))
    return result, state


def _ready_at(
    day: RealTimeDay, state: MarketState, step: Step, offers: Offers, cleared: Cleared
) -> Floats:
    """A stop begins the minimum down time. No restart is under way at a trip (RT-16)."""
    fleet = day.fleet
    stopped = state.dispatch.online & ~cleared.online[:, 0] & ~day.hourly
    tripped = offers.must_run[:, 0]
    rest_minutes = np.where(tripped, restart_minutes(fleet), fleet.min_down_minutes)
    return np.where(stopped, step.begins_at[0] + rest_minutes, state.ready_at)


def _advanced(states: UnitStates, cleared: Cleared) -> UnitStates:
    """At the end of the binding interval."""
    online, output_mw = cleared.online[:, 0], cleared.output_mw[:, 0]
    return UnitStates(
        online=online,
        minutes_in_state=np.where(online == states.online, states.minutes_in_state, 0)
        + DISPATCH_MINUTES,
        output_mw=output_mw,
        rising=~(output_mw < states.output_mw),
        starts_left=states.starts_left - (online & ~states.online),
        mwh_left=states.mwh_left - output_mw * DISPATCH_MINUTES / 60,
    )
