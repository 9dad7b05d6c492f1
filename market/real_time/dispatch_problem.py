"""The five-minute economic dispatch, with commitments and reserve awards fixed (RT-10)."""

from dataclasses import replace

import numpy as np

from market.engine.fleet import UnitStates
from market.engine.problem import (
    NON_SPIN,
    REG_DOWN,
    REG_UP,
    SPIN,
    Curves,
    FlexMarket,
    Offers,
    Problem,
)
from market.real_time.opening import RealTimeDay
from market.real_time.problems import free_offers, hold_blocks, hourly_curves, real_time_problem
from market.real_time.state import MarketState, Plan
from market.real_time.timeline import INTERVALS_PER_QUARTER, Step
from network.arrays import Floats, Ints

IN_RESERVE_MW = 1e-4


def dispatch_problem(day: RealTimeDay, state: MarketState, step: Step) -> Problem:
    """Before the reserves are sliced off."""
    curves = day.hour_ramps.apply(hourly_curves(day, state, step.hours), day.curves, step)
    online = state.plan.online[:, _quarters(step)]
    offers = replace(free_offers(day, step, curves), offered=online, must_run=online)
    offers = hold_blocks(day, state, step, offers, np.ones(len(step.intervals), dtype=bool))
    offers = replace(offers, start_is_charged=np.zeros_like(online))

    # Run times were kept when the units were committed. A stop is from Pmin (RT-18).
    no_time = np.zeros(len(day.fleet))
    fleet = replace(
        day.fleet,
        min_up_minutes=no_time,
        min_down_minutes=no_time,
        shutdown_mw=np.where(day.hourly, np.inf, day.fleet.pmin_mw),
    )
    return replace(
        real_time_problem(day, step, _measured(day, state.dispatch, step), offers),
        fleet=fleet,
        hint=state.last_dispatch and state.last_dispatch.hint_for(step),
    )


def _quarters(step: Step) -> Ints:
    return np.array(step.intervals) // INTERVALS_PER_QUARTER


def _measured(day: RealTimeDay, states: UnitStates, step: Step) -> UnitStates:
    """Ramp from telemetry where there is any, and else from the previous target (RT-13)."""
    telemetry_mw = day.events.telemetry_mw[:, step.first]
    measured = ~np.isnan(telemetry_mw) & (states.online | ~day.fleet.committable)
    return replace(
        states,
        output_mw=np.where(measured, telemetry_mw, states.output_mw),
        starts_left=np.full(len(day.fleet), np.inf),
    )


def with_reserves_sliced(day: RealTimeDay, plan: Plan, step: Step, problem: Problem) -> Problem:
    """From the top of the curve down: regulation up, spin, non-spin, then plain energy (RT-23)."""
    offers, fleet, quarters = problem.offers, day.fleet, _quarters(step)
    held_mw = plan.reserve_mw[..., quarters] * ~day.hourly[:, None] * offers.must_run
    spinning_mw = held_mw[SPIN] + held_mw[NON_SPIN]
    regulating = held_mw[REG_UP] + held_mw[REG_DOWN] > 0

    # The slices lie above the fifteen-minute schedule, even where no energy bid covers them.
    top_mw = np.maximum(
        offers.curves.top_mw, plan.output_mw[:, quarters] + held_mw[REG_UP] + spinning_mw
    )
    top_mw = np.minimum(top_mw, offers.upper_mw)
    top_mw = (
        np.where(regulating, np.minimum(top_mw, fleet.reg_max_mw[:, None]), top_mw)
        - held_mw[REG_UP]
    )
    bottom_mw = np.maximum(offers.lower_mw, fleet.reg_min_mw[:, None]) + held_mw[REG_DOWN]
    bottom_mw = np.where(regulating, np.minimum(bottom_mw, top_mw), -np.inf)

    held_back_mw = np.minimum(plan.contingency_only_mw[..., quarters], held_mw)[
        [SPIN, NON_SPIN]
    ].sum(axis=0)
    if _after_contingency(day, step):
        held_back_mw = np.zeros(held_back_mw.shape)
    sliced = problem
    if held_mw.any():
        curves = _sliced(day, offers, bottom_mw, top_mw, held_back_mw)
        sliced = replace(problem, offers=replace(offers, curves=curves))
    reserved_mw = np.minimum(offers.curves.top_mw, top_mw) - (top_mw - spinning_mw)
    return replace(sliced, flex=_flex(day, plan, step, problem, top_mw - spinning_mw, reserved_mw))


def _after_contingency(day: RealTimeDay, step: Step) -> bool:
    """Contingency-only reserve is then dispatched at its own bid (RT-24)."""
    since = [
        step.starts_at - outage.begins_at for outage in day.events.known_outages(step.starts_at)
    ]
    return min(since, default=np.inf) < day.rules.contingency_release_minutes


def _sliced(
    day: RealTimeDay, offers: Offers, bottom_mw: Floats, top_mw: Floats, held_back_mw: Floats
) -> Curves:
    """Room for regulation down is given up last (RT-33), and held-back reserve is at the cap."""
    curves, rules = offers.curves, day.rules
    bid_top_mw = np.maximum(np.minimum(curves.top_mw, top_mw), offers.lower_mw)
    released_mw = np.clip(top_mw - held_back_mw, np.maximum(bottom_mw, offers.lower_mw), None)
    released_mw = np.minimum(released_mw, np.maximum(bid_top_mw, bottom_mw))
    footroom_mw = np.maximum(bottom_mw, offers.lower_mw)
    nothing = np.zeros(top_mw.shape)

    def stacked(below: Floats, own: Floats, above: Floats) -> Floats:
        return np.concatenate([below[None], own, above[None]])

    return Curves(
        from_mw=stacked(
            offers.lower_mw, np.clip(curves.from_mw, bottom_mw, released_mw), released_mw
        ),
        to_mw=stacked(footroom_mw, np.clip(curves.to_mw, bottom_mw, released_mw), bid_top_mw),
        price=stacked(nothing, curves.price, nothing + rules.energy_bid_cap),
        cut_penalty=stacked(nothing + rules.self_provision_penalty, curves.cut_penalty, nothing),
    )


def _flex(
    day: RealTimeDay,
    plan: Plan,
    step: Step,
    problem: Problem,
    plain_top_mw: Floats,
    reserved_mw: Floats,
) -> FlexMarket | None:
    """Only from the resources that RTUC chose (RT-26), and not from one already in its reserve."""
    if not day.events.flex_mw.any():
        return None
    eligible = plan.holds_flex[..., _quarters(step)]
    reserved_mw = np.maximum(reserved_mw, 0)
    eligible[0] &= ~(
        (reserved_mw > 0) & (problem.states.output_mw[:, None] > plain_top_mw + IN_RESERVE_MW)
    )
    required_mw = day.events.flex_required_mw(step) * day.rules.rtd_flex_share
    return FlexMarket(eligible, required_mw, reserved_mw)
