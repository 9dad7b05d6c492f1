"""Who committed each unit: its SC, or one of the ISO's markets (BCR-2, BCR-3)."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from network.arrays import Bools
from settlement.inputs.fleet import Fleet
from settlement.periods import QUARTERS, hold
from settlement.portfolio import Portfolio, worked_once
from settlement.quantities import NOISE
from settlement.runs import run_any, spans


@dataclass(frozen=True)
class Limits:
    """One unit's limits, with times in whole periods."""

    min_run: int
    min_down: int
    starts: float
    initially_online: bool

    @classmethod
    def of(cls, fleet: Fleet, unit: int, per_hour: int) -> "Limits":
        return cls(
            min_run=ceil(fleet.min_up_h[unit, 0] * per_hour - NOISE),
            min_down=ceil(fleet.min_down_h[unit, 0] * per_hour - NOISE),
            starts=fleet.max_daily_starts[unit, 0],
            initially_online=fleet.initially_online[unit, 0],
        )


def extend(marked: Bools, earlier: Bools, earlier_own: Bools, limits: Limits) -> Bools:
    """The periods that one unit's own schedules commit it for.

    `earlier` holds an earlier market's commitments, and `earlier_own` those of them that were
    self-commitments. An extension stops at them, and may bridge the gap to one.
    """
    own = marked & ~earlier
    for start, end in spans(own | earlier_own):
        if own[start:end].any():
            wanted = slice(end, start + limits.min_run)
            own[wanted] |= ~np.logical_or.accumulate(earlier[wanted])
    runs = spans(own | earlier)
    continues = limits.initially_online and bool(own[0] or earlier[0])
    surplus_starts = len(runs) - continues - limits.starts
    gaps = [(start - end, end, start) for (_, end), (start, _) in pairwise(runs)]
    for idle, end, start in sorted(gaps):
        borders_own = own[end - 1] or own[start]
        if borders_own and (idle < limits.min_down or surplus_starts > 0):
            own[end:start] = True
            surplus_starts -= 1
    return own


def _self_commitment(
    fleet: Fleet, marked: Bools, earlier: Bools, earlier_own: Bools, per_hour: int
) -> Bools:
    own = marked & ~earlier
    for unit in np.flatnonzero(own.any(axis=1) & ~(own | earlier).all(axis=1)).tolist():
        limits = Limits.of(fleet, unit, per_hour)
        own[unit] = extend(marked[unit], earlier[unit], earlier_own[unit], limits)
    return own


@worked_once
def ifm_self_committed(portfolio: Portfolio) -> Bools:
    """By hour (BCR-2). An RMR dispatch is a self-schedule, so it counts too."""
    day_ahead = portfolio.day_ahead
    marked = day_ahead.commitment.self_scheduled | (day_ahead.offers.self_scheduled_mw > 0)
    none = np.zeros_like(marked)
    return _self_commitment(portfolio.fleet, marked, none, none, 1) & day_ahead.commitment.online


def ifm_committed(portfolio: Portfolio) -> Bools:
    """The hours for which the ISO committed it in the IFM."""
    return portfolio.day_ahead.commitment.online & ~ifm_self_committed(portfolio)


@worked_once
def ruc_committed(portfolio: Portfolio) -> Bools:
    """The hours that RUC added. A short-start unit's start is left to real time (BCR-15)."""
    ifm, ruc = portfolio.day_ahead.commitment, portfolio.day_ahead.ruc.commitment
    own_start = run_any(ruc.started, ruc.online) & ~run_any(ifm.online, ruc.online)
    left_to_real_time = own_start & portfolio.fleet.short_start & portfolio.has_real_time
    return ruc.online & ~ifm.online & ~left_to_real_time


def committed_day_ahead(portfolio: Portfolio) -> Bools:
    """The quarters of any IFM or RUC commitment."""
    return hold(portfolio.day_ahead.commitment.online | ruc_committed(portfolio), QUARTERS)


@worked_once
def real_time_self_committed(portfolio: Portfolio) -> Bools:
    """By quarter (BCR-3)."""
    commitment, earlier = portfolio.real_time.commitment, committed_day_ahead(portfolio)
    earlier_own = hold(ifm_self_committed(portfolio), QUARTERS)
    own = _self_commitment(
        portfolio.fleet, commitment.self_scheduled, earlier, earlier_own, QUARTERS
    )
    return own & commitment.online
