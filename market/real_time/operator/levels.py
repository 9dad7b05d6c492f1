"""The limits that an order puts on output (RT-30).

They are bounds and not bids, so the MW that an order forces never set a price (RT-36).
"""

from dataclasses import replace

import numpy as np

from market.engine.fleet import Fleet
from market.engine.problem import Offers
from market.engine.states import UnitStates
from market.real_time.operator.orders import InForce
from market.real_time.storage import moving_mw, range_mw
from network.arrays import Bools, Floats


def within_levels(
    offers: Offers, orders: InForce, fleet: Fleet, states: UnitStates, minutes: int, applies: Bools
) -> Offers:
    """From when an order begins, a unit moves towards its level as fast as it can.

    The walk follows the lowest and the highest output that each unit could be at.
    """
    applies = applies & orders.ordered & (offers.upper_mw >= offers.lower_mw)
    lower_mw, upper_mw = offers.lower_mw.copy(), offers.upper_mw.copy()
    least_mw, most_mw, holds = orders.least_mw, orders.most_mw, orders.told("hold")
    target_mwh, stored_mwh = orders.figures("mwh"), states.stored_mwh

    online, now_mw = states.online | ~fleet.committable, fleet.plant_sum(states.output_mw)
    running, free = fleet.plant_any(online), np.isnan(now_mw)
    # A start is from Pmin, and a transition from the nearest end of the new range (RT-19).
    entry_mw = np.fmax(np.minimum(now_mw, offers.upper_mw[:, 0]), fleet.pmin_mw)
    low_mw = high_mw = np.where(online & ~free, now_mw, entry_mw)
    # A run that chooses transitions may not reach the ordered configuration at once.
    starts = offers.must_run & applies & (~fleet.staged[:, None] | (offers.plants is None))
    for t in range(applies.shape[1]):
        own_mw = offers.lower_mw[:, t], offers.upper_mw[:, t]
        start_mw = np.where(online | running, np.inf, np.maximum(fleet.startup_mw, fleet.pmin_mw))
        up_mw = np.minimum(fleet.ramps.highest(low_mw, minutes), start_mw)
        down_mw = fleet.ramps.lowest(high_mw, minutes)
        charge_mw, discharge_mw = range_mw(fleet.stores, stored_mwh, minutes)
        held_mw = np.nan_to_num(moving_mw(fleet.stores, stored_mwh, target_mwh[:, t], minutes))
        least, most = np.where(holds[:, t], held_mw, [least_mw[:, t], most_mw[:, t]])
        floor_mw = np.minimum.reduce([least, np.where(free, np.inf, up_mw), discharge_mw])
        ceiling_mw = np.maximum.reduce([most, np.where(free, -np.inf, down_mw), charge_mw])
        lower_mw[:, t] = np.where(applies[:, t], np.clip(floor_mw, *own_mw), own_mw[0])
        upper_mw[:, t] = np.where(applies[:, t], np.clip(ceiling_mw, *own_mw), own_mw[1])

        limits_mw = lower_mw[:, t], np.maximum(upper_mw[:, t], lower_mw[:, t])
        low_mw = np.clip(np.where(free, -np.inf, fleet.ramps.lowest(low_mw, minutes)), *limits_mw)
        high_mw = np.clip(np.where(free, np.inf, fleet.ramps.highest(high_mw, minutes)), *limits_mw)
        high_mw = np.where(np.isinf(high_mw), low_mw, high_mw)
        stored_mwh = _after(fleet, stored_mwh, np.clip(0, *limits_mw), minutes)
        online = online | starts[:, t]
        low_mw, high_mw = np.where(online, [low_mw, high_mw], entry_mw)
        free = np.zeros_like(free)
    return replace(offers, lower_mw=lower_mw, upper_mw=upper_mw)


def _after(fleet: Fleet, stored_mwh: Floats, forced_mw: Floats, minutes: int) -> Floats:
    return fleet.stores.held_mwh(stored_mwh, forced_mw[:, None], minutes)[:, 0]
