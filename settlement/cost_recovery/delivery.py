"""How much of its commitment and its energy a unit delivered, by five minutes."""

from dataclasses import dataclass

import numpy as np

from network.arrays import Bools, Floats
from settlement.ancillary.rescission import regulation_mw
from settlement.inputs.fleet import Fleet
from settlement.periods import hold
from settlement.portfolio import Portfolio, worked_once
from settlement.quantities import NOISE, ratio, significant
from settlement.real_time.operating_range import forced_off, in_service


@dataclass(frozen=True)
class Delivery:
    fleet: Fleet
    scheduled_mw: Floats
    expected_mw: Floats
    metered_mw: Floats
    regulation_mw: Floats
    online: Bools
    # The ISO shut it down in real time, although it was scheduled and able to run.
    decommitted: Bools
    performance_band_mw: Floats

    @property
    def on(self) -> Bools:
        """The meter shows it at minimum load, within the tolerance band (BCR-7)."""
        near = self.metered_mw >= self.fleet.min_load_mw - self.fleet.tolerance_mw - NOISE
        return near & self._running

    @property
    def started(self) -> Bools:
        """The meter has gone from off, at some time today, to minimum load (BCR-4)."""
        was_off = np.logical_or.accumulate(~self._running, axis=1) | ~self.fleet.initially_online
        return was_off & self._running & (self.metered_mw >= self.fleet.min_load_mw - NOISE)

    @property
    def _running(self) -> Bools:
        """A unit with no minimum load may run at 0 MW, where no meter can see it."""
        return np.asarray((self.metered_mw > 0) | (self.online & (self.fleet.min_load_mw == 0)))

    @property
    def metered_energy_factor(self) -> Floats:
        """The share of its day-ahead energy above minimum load that it delivered (BCR-12)."""
        min_load_mw, own_mw = self.fleet.min_load_mw, self.metered_mw - self.regulation_mw
        due_mw = np.minimum(self.expected_mw, self.scheduled_mw)
        running = (due_mw >= min_load_mw - NOISE) & (due_mw > 0)
        absent = (own_mw < min_load_mw - self.fleet.tolerance_mw) | (own_mw <= 0)
        met = np.abs(own_mw - due_mw) <= self.performance_band_mw
        met |= due_mw <= min_load_mw + NOISE
        share = np.clip(ratio(own_mw - min_load_mw, due_mw - min_load_mw), 0, 1)
        stood_down = (self.scheduled_mw > 0) & (self.expected_mw <= 0) & (self.metered_mw <= 0)
        cases = [running & absent, running & met, running, (due_mw > 0) | stood_down]
        return np.select(cases, [0.0, 1.0, share, 1.0], 0.0)

    @property
    def performance_metric(self) -> Floats:
        """The share of its real-time instruction that it followed (BCR-20)."""
        own_mw = self.metered_mw - self.regulation_mw
        instructed_mw = significant(self.expected_mw - self.scheduled_mw)
        share = np.clip(ratio(own_mw - self.scheduled_mw, instructed_mw), 0, 1)
        return np.where(np.abs(own_mw - self.expected_mw) <= self.performance_band_mw, 1.0, share)


def on_cost(factor: Floats, cost: Floats) -> Floats:
    """A factor never raises a shortfall, so it leaves a negative cost whole (BCR-13)."""
    return np.where(cost >= 0, factor, 1.0)


def on_revenue(factor: Floats, revenue: Floats) -> Floats:
    """Likewise it leaves a positive revenue whole."""
    return np.where(revenue < 0, factor, 1.0)


@worked_once
def delivery(portfolio: Portfolio) -> Delivery:
    """Without real time, every unit meets its schedule, and those of RUC run at minimum load."""
    fleet, day_ahead = portfolio.fleet, portfolio.day_ahead
    scheduled_mw = hold(day_ahead.mw)
    band_mw = fleet.tolerance_mw + portfolio.rules.ramping_tolerance_mw + NOISE
    if not portfolio.has_real_time:
        online = hold(day_ahead.ruc.commitment.online)
        mw = np.where(hold(day_ahead.commitment.online), scheduled_mw, online * fleet.min_load_mw)
        never = np.zeros_like(online)
        return Delivery(fleet, scheduled_mw, mw, mw, np.zeros_like(mw), online, never, band_mw)
    real_time = portfolio.real_time
    stopped = ~real_time.rtd.online & ~forced_off(portfolio)
    return Delivery(
        fleet=fleet,
        scheduled_mw=scheduled_mw,
        expected_mw=real_time.expected_mw,
        metered_mw=real_time.metered_mw,
        regulation_mw=regulation_mw(portfolio),
        online=real_time.rtd.online & in_service(portfolio),
        decommitted=hold(day_ahead.commitment.online) & stopped,
        performance_band_mw=band_mw,
    )
