"""The energy under the dispatch path, split by what caused it (RT-20, RT-21, SET-20, SET-21)."""

from dataclasses import dataclass

import numpy as np

from network.arrays import Bools, Floats
from settlement.inputs.fleet import Fleet
from settlement.inputs.real_time import Dispatch
from settlement.ledger import NOISE
from settlement.periods import INTERVALS, INTERVALS_PER_QUARTER, after, before, hold, split
from settlement.portfolio import Portfolio, worked_once

# The share of a schedule change that the 20-minute standard ramp has made, on average, in the
# first and second five minutes on either side of the hour.
STANDARD_RAMP = np.array([3 / 8, 1 / 8, *[0] * (INTERVALS - 2)])
# A bid this near the LMP, in $/MWh, is marginal.
PRICE_TOLERANCE = 0.005


@dataclass(frozen=True)
class ExpectedEnergy:
    """Mean MW as [resource, five minutes]. With the day-ahead schedule they add up to the path."""

    fmm_optimal: Floats
    fmm_min_load: Floats
    fmm_derate: Floats
    rtd_optimal: Floats
    rtd_min_load: Floats
    rtd_derate: Floats
    standard_ramping: Floats
    ramping_deviation: Floats
    residual: Floats


@dataclass(frozen=True)
class Ramp:
    """Ramping energy at one end of the hour, as [resource, five minutes]."""

    # The bids of the hour on that side: -1 for the one before, and 1 for the next.
    side: int
    # From the day-ahead schedule toward that hour's.
    between_schedules_mw: Floats
    # The layer of output beyond both schedules and its own economic output.
    residual_from_mw: Floats
    residual_to_mw: Floats

    @property
    def residual_mw(self) -> Floats:
        return self.residual_to_mw - self.residual_from_mw


@worked_once
def expected_energy(portfolio: Portfolio) -> ExpectedEnergy:
    fleet, real_time = portfolio.fleet, portfolio.real_time
    scheduled_mw, fmm_mw = (
        hold(portfolio.day_ahead.mw),
        hold(real_time.fmm.mw, INTERVALS_PER_QUARTER),
    )
    fmm_min_load, fmm_derate = _forced_mw(fleet, real_time.fmm, scheduled_mw, fmm_mw)
    min_load, derate = _forced_mw(fleet, real_time.rtd, scheduled_mw, real_time.expected_mw)
    fmm_optimal = fmm_mw - scheduled_mw - fmm_min_load - fmm_derate
    standard = _standard_ramp_mw(portfolio)
    ramping = np.add(*(ramp.between_schedules_mw for ramp in ramps(portfolio)))
    residual = np.add(*(ramp.residual_mw for ramp in ramps(portfolio)))
    optimal = real_time.expected_mw - scheduled_mw - min_load - derate - ramping - residual
    return ExpectedEnergy(
        fmm_optimal=fmm_optimal,
        fmm_min_load=fmm_min_load,
        fmm_derate=fmm_derate,
        rtd_optimal=optimal - fmm_optimal,
        rtd_min_load=min_load - fmm_min_load,
        rtd_derate=derate - fmm_derate,
        standard_ramping=standard,
        ramping_deviation=ramping - standard,
        residual=residual,
    )


def _forced_mw(
    fleet: Fleet, run: Dispatch, scheduled_mw: Floats, mw: Floats
) -> tuple[Floats, Floats]:
    """The parts of a move from the schedule that are minimum load, and that a limit forced."""
    steps = mw.shape[1] // run.mw.shape[1]
    lower_mw, upper_mw = hold(run.lower_mw, steps), hold(run.upper_mw, steps)
    upper_mw = np.where(upper_mw < lower_mw, 0.0, upper_mw)
    derated_mw = np.maximum(scheduled_mw - np.maximum(mw, upper_mw), 0)
    rerated_mw = np.maximum(
        np.minimum(mw, lower_mw)
        - np.where(fleet.supply, np.maximum(scheduled_mw, fleet.min_load_mw), scheduled_mw),
        0,
    )
    min_load_mw = np.clip(mw, 0, fleet.min_load_mw) - np.clip(
        scheduled_mw - derated_mw, 0, fleet.min_load_mw
    )
    return min_load_mw, rerated_mw - derated_mw


def free_from_mw(portfolio: Portfolio) -> Floats:
    """Where its choice of output begins: its schedule, moved inside its real-time limits."""
    fleet, rtd = portfolio.fleet, portfolio.real_time.rtd
    lower_mw = np.where(
        fleet.min_load_mw > 0, np.maximum(rtd.lower_mw, fleet.min_load_mw), rtd.lower_mw
    )
    return np.maximum(np.minimum(hold(portfolio.day_ahead.mw), rtd.upper_mw), lower_mw)


def _following(portfolio: Portfolio) -> Bools:
    """Whether it is running and follows five-minute dispatch."""
    fleet, real_time = portfolio.fleet, portfolio.real_time
    online = hold(real_time.commitment.online, INTERVALS_PER_QUARTER)
    in_service = real_time.rtd.upper_mw >= real_time.rtd.lower_mw
    return online & in_service & ~fleet.load & ~fleet.hourly_block


def _standard_ramp_mw(portfolio: Portfolio) -> Floats:
    """A start or a stop is a jump (RT-18), so only a unit that runs through the hour has one."""
    day_ahead = portfolio.day_ahead
    running = split(_following(portfolio) & hold(day_ahead.commitment.online), portfolio.hours)
    through = running[:, :, 0] & before(running[:, :, -1], False)
    change_mw = np.where(through, day_ahead.mw - before(day_ahead.mw, 0), 0.0)
    ramp_mw = (
        after(change_mw, 0)[..., None] * STANDARD_RAMP[::-1] - change_mw[..., None] * STANDARD_RAMP
    )
    return ramp_mw.reshape(len(change_mw), portfolio.hours * INTERVALS)


@worked_once
def ramps(portfolio: Portfolio) -> tuple[Ramp, Ramp]:
    """The ramp that opens each hour, and the one that closes it."""
    mw, initial_mw = portfolio.day_ahead.mw, portfolio.real_time.initial_mw
    # Yesterday's schedule is unknown, so where the day began stands in for it.
    return _ramp(portfolio, -1, before(mw, initial_mw[:, :1])), _ramp(
        portfolio, 1, after(mw, mw[:, -1:])
    )


def _ramp(portfolio: Portfolio, side: int, neighbour_mw: Floats) -> Ramp:
    """Output that its bids do not call for, on an unbroken ramp to or from the next hour over."""
    real_time = portfolio.real_time
    rtd, offers, mw = real_time.rtd, real_time.offers, real_time.expected_mw
    least_mw, most_mw = (
        np.maximum(offers.bids.top_below(rtd.prices.lmp + margin), hold(offers.least_mw))
        for margin in (-PRICE_TOLERANCE, PRICE_TOLERANCE)
    )
    outward_mw = np.where(_following(portfolio), side * (rtd.mw - real_time.initial_mw), 0.0)
    own_mw, neighbour_mw = free_from_mw(portfolio), hold(neighbour_mw)

    above = _unbroken((outward_mw > NOISE) & (mw > np.maximum(own_mw, least_mw)), side)
    below = _unbroken((outward_mw < -NOISE) & (mw < np.minimum(own_mw, most_mw)), side)
    up_mw = np.maximum(np.minimum(mw, neighbour_mw) - np.maximum(own_mw, least_mw), 0)
    down_mw = np.maximum(np.minimum(own_mw, most_mw) - np.maximum(mw, neighbour_mw), 0)
    over_mw = np.minimum(np.maximum.reduce([own_mw, neighbour_mw, most_mw]), mw)
    under_mw = np.maximum(np.minimum.reduce([own_mw, neighbour_mw, least_mw]), mw)
    residual_from_mw = np.select([above, below], [over_mw, under_mw], mw)
    return Ramp(side, up_mw * above - down_mw * below, residual_from_mw, mw)


def _unbroken(flags: Bools, side: int) -> Bools:
    """The flags that reach one end of their hour. The day's last hour has no next to ramp to."""
    hourly = split(flags, flags.shape[1] // INTERVALS)[..., ::-side]
    reaching = np.logical_and.accumulate(hourly, axis=-1)[..., ::-side]
    reaching[:, -1] &= side < 0
    return reaching.reshape(flags.shape)
