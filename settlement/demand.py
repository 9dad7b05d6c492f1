"""The demand by which pools are shared out (SET-3), as [resource, five minutes]."""

import numpy as np

from network.arrays import Floats
from settlement.periods import INTERVALS, hold
from settlement.portfolio import Portfolio, worked_once


@worked_once
def metered_mwh(portfolio: Portfolio) -> Floats:
    """Injection is positive. Without real time, everyone is taken to meet their schedule."""
    if portfolio.has_real_time:
        return portfolio.real_time.metered_mw / INTERVALS
    return hold(portfolio.day_ahead.mw) / INTERVALS


def measured_demand_mwh(portfolio: Portfolio) -> Floats:
    """Metered demand and exports."""
    return np.maximum(-metered_mwh(portfolio), 0) * ~portfolio.fleet.supply


def metered_demand_mwh(portfolio: Portfolio) -> Floats:
    return measured_demand_mwh(portfolio) * portfolio.fleet.load
