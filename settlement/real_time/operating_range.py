"""Where real time left each resource free to run, as [resource, five minutes]."""

import numpy as np

from network.arrays import Bools, Floats
from settlement.inputs.real_time import Dispatch
from settlement.periods import INTERVALS, hold
from settlement.portfolio import Portfolio, worked_once
from settlement.runs import run_any


@worked_once
def in_service(portfolio: Portfolio) -> Bools:
    """Whether it truly could run, whatever the market knew."""
    available_mw = portfolio.real_time.available_mw
    able = (available_mw >= portfolio.fleet.min_load_mw) & (available_mw > 0)
    return able | ~portfolio.fleet.supply


@worked_once
def forced_off(portfolio: Portfolio) -> Bools:
    """Offline for an outage, or not yet restarted after one. The ISO did not choose this."""
    rtd = portfolio.real_time.rtd
    return run_any(~in_service(portfolio) | (rtd.upper_mw < rtd.lower_mw), ~rtd.online)


def limits_mw(portfolio: Portfolio, run: Dispatch) -> tuple[Floats, Floats]:
    """The lower and upper limits that the run knew of. In an outage the upper one is 0."""
    steps = INTERVALS * portfolio.hours // run.mw.shape[1]
    lower_mw, upper_mw = hold(run.lower_mw, steps), hold(run.upper_mw, steps)
    out = (upper_mw < lower_mw) | (forced_off(portfolio) & ~hold(run.online, steps))
    return lower_mw, np.where(out, 0.0, upper_mw)


def free_from_mw(portfolio: Portfolio) -> Floats:
    """Where its choice of output begins: its schedule, moved inside RTD's limits."""
    lower_mw, upper_mw = limits_mw(portfolio, portfolio.real_time.rtd)
    return np.maximum(np.minimum(hold(portfolio.day_ahead.mw), upper_mw), lower_mw)
