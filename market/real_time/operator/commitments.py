"""The starts and stops that orders force on a commitment run (RT-30)."""

from dataclasses import replace

import numpy as np

from market.engine.fleet import Fleet
from market.engine.problem import Offers, Problem
from market.real_time.opening import RealTimeDay
from market.real_time.operator.levels import within_levels
from market.real_time.operator.orders import InForce, orders_in_force
from market.real_time.state import MarketState
from market.real_time.timeline import Step
from network.arrays import Bools


def under_orders(day: RealTimeDay, state: MarketState, step: Step, problem: Problem) -> Problem:
    """An order outranks bids and earlier commitments, but not the unit's own times."""
    if (orders := orders_in_force(day.orders, step)) is None:
        return problem
    fleet, offers, states = day.fleet, problem.offers, problem.states
    internal = ~day.hourly[:, None]
    planned = state.plan.online[:, step.span]
    notice_minutes = fleet.tiers.notice(
        states.of_plants(fleet).minutes_off(fleet.plant_any(planned), step.minutes)
    )
    ready = (orders.ordered_at + notice_minutes <= step.begins_at) & ~state.resting(step)
    under_way = fleet.plant_any(states.online)[:, None] | fleet.plant_any(planned)
    running = orders.running & internal & (ready | under_way | ~fleet.committable[:, None])

    stopped = ordered_off(orders, fleet) & internal
    # What was promised for later waits until the unit has stopped and may run again.
    freed = np.logical_or.accumulate(stopped, axis=1) & ~running
    offers = replace(
        offers,
        offered=(offers.offered | running) & ~stopped,
        must_run=(offers.must_run | (running & ~fleet.staged[:, None])) & ~freed,
        may_start=offers.may_start | (running & ready),
        may_stop=offers.may_stop | stopped,
    )
    if offers.plants is not None:
        choices = replace(offers.plants, stays_on=(offers.plants.stays_on | running) & ~freed)
        offers = _configured(replace(offers, plants=choices), orders, fleet, planned, running)
    return replace(
        problem, offers=within_levels(offers, orders, fleet, states, step.minutes, internal)
    )


def ordered_off(orders: InForce, fleet: Fleet) -> Bools:
    """[unit, interval]: told to stop, or to give nothing."""
    return np.asarray((orders.most_mw == 0) & fleet.committable[:, None])


def _configured(
    offers: Offers, orders: InForce, fleet: Fleet, planned: Bools, running: Bools
) -> Offers:
    """A plant goes to the configuration named, or else to one whose range holds the level."""
    staged, named = fleet.staged[:, None], orders.words("configuration")
    fits = (offers.upper_mw >= orders.least_mw) & (offers.lower_mw <= orders.most_mw)
    fits = np.where(named == "", fits, named == fleet.configuration[:, None])
    barred = staged & ~fits & fleet.plant_any(fits)
    # An order that only starts a plant, or caps it, leaves the choice to the market.
    pinned = staged & running & ((named != "") | np.isfinite(orders.least_mw))
    chosen = fits & (offers.must_run | planned)
    chosen = _lowest(np.where(fleet.plant_any(chosen), chosen, fits), fleet)
    pinned &= fleet.plant_any(chosen)
    # On its way up it passes through lower configurations.
    too_high = barred & (offers.lower_mw > orders.most_mw)
    return replace(
        offers,
        offered=offers.offered & ~too_high,
        must_run=np.where(pinned, chosen, offers.must_run & ~barred),
    )


def _lowest(flags: Bools, fleet: Fleet) -> Bools:
    """Of each plant's flagged configurations, which are listed from the smallest up."""
    counted = flags.cumsum(axis=0)
    return np.asarray(flags & (counted - (counted - flags)[fleet.plant_of] == 1))
