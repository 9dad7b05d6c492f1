"""An RTD step: five-minute targets and prices, with a look ahead (RT-10, RT-36)."""

from dataclasses import replace

from market.engine.cleared import FALLBACK
from market.options import SolveOptions
from market.real_time.dispatch_problem import dispatch_offers, dispatch_problem, dispatched
from market.real_time.fallback import clear_or_fall_back
from market.real_time.opening import RealTimeDay
from market.real_time.publishing import StepResult, publish_binding, step_stamps
from market.real_time.state import MarketState, Outlook
from market.real_time.timeline import Step
from market.results import unit_rows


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
    publish_binding(
        result.sheets, day, state.plan, step, when, replace(problem, offers=offers), cleared
    )

    state = dispatched(day, state, step, offers, cleared)
    if cleared.effort.status != FALLBACK:
        state = replace(state, last_dispatch=Outlook.of(step, cleared))
    return result, state
