"""Real-time energy: what was instructed, what was not, and how load differed (11.5)."""

from collections.abc import Iterator

import numpy as np

from network.arrays import Bools, Floats
from settlement.contracts.subsystems import elections
from settlement.exceptional.energy import ASSISTANCE_ENERGY, FMM_ENERGY, RTD_ENERGY
from settlement.exceptional.layers import under_order
from settlement.exceptional.legacy_rmr import LEGACY_ENERGY
from settlement.ledger import Charge, Posting, Prices, post, post_energy, with_components
from settlement.periods import INTERVALS, INTERVALS_PER_QUARTER, Period, hold
from settlement.portfolio import Portfolio
from settlement.quantities import ratio
from settlement.real_time.expected_energy import expected_energy
from settlement.real_time.ramps import CLOSING, ramps


def _charge(rule: str, name: str, code: str = "") -> Charge:
    return Charge(rule, name, Period.INTERVAL, code)


FMM_OPTIMAL = _charge("SET-20", "FMM optimal energy", "6460")
FMM_MIN_LOAD = _charge("SET-20", "FMM minimum load energy", "6460")
FMM_DERATE = _charge("SET-20", "FMM derate energy", "6460")
RTD_OPTIMAL = _charge("SET-21", "RTD optimal energy", "6470")
RTD_MIN_LOAD = _charge("SET-21", "RTD minimum load energy", "6470")
RTD_DERATE = _charge("SET-21", "RTD derate energy", "6470")
RAMPING_DEVIATION = _charge("SET-21", "Ramping energy deviation", "6470")
LOAD_FOLLOWING = _charge("SET-21", "MSS load following energy", "6470")
STANDARD_RAMPING = _charge("SET-21", "Standard ramping energy", "6470")
OPERATIONAL_ADJUSTMENT = _charge("SET-21", "Operational adjustment", "6470")
UNINSTRUCTED = _charge("SET-22", "Uninstructed energy", "6475")
LOAD_DEVIATION = _charge("SET-24", "Load deviation", "6475")
RESIDUAL = _charge("SET-31", "Residual imbalance energy")
ENERGY_CHARGES = (
    *(FMM_OPTIMAL, FMM_MIN_LOAD, FMM_DERATE, RTD_OPTIMAL, RTD_MIN_LOAD, RTD_DERATE),
    *(RAMPING_DEVIATION, OPERATIONAL_ADJUSTMENT, UNINSTRUCTED, LOAD_DEVIATION, RESIDUAL),
    *(LOAD_FOLLOWING, FMM_ENERGY, RTD_ENERGY, ASSISTANCE_ENERGY, LEGACY_ENERGY),
)


def _held(prices: Prices, steps: int = INTERVALS) -> Prices:
    return Prices(*(hold(part, steps) for part in prices.parts))


def _post(portfolio: Portfolio, prices: Prices, mw: dict[Charge, Floats]) -> Iterator[Posting]:
    for charge, mean_mw in mw.items():
        yield post_energy(charge, portfolio.payers, mean_mw / INTERVALS, prices)


def _at_lap(portfolio: Portfolio) -> Bools:
    """A net-settled subsystem's load settles at RTD's subsystem price instead (SET-22)."""
    return portfolio.fleet.load & ~elections(portfolio).net


def fmm_energy(portfolio: Portfolio) -> Iterator[Posting]:
    """The FMM schedule less the day-ahead one, at the FMM's LMP (11.5.1.1)."""
    energy = expected_energy(portfolio)
    prices = _held(portfolio.real_time.fmm.prices, INTERVALS_PER_QUARTER)
    mw = {
        FMM_OPTIMAL: energy.fmm_optimal,
        FMM_MIN_LOAD: energy.fmm_min_load,
        FMM_DERATE: energy.fmm_derate,
    }
    return _post(portfolio, prices, mw)


def rtd_energy(portfolio: Portfolio) -> Iterator[Posting]:
    """The path less the FMM schedule, at RTD's LMP. The standard ramp is free (11.5.1.2)."""
    energy = expected_energy(portfolio)
    mw = {
        RTD_OPTIMAL: energy.rtd_optimal,
        RTD_MIN_LOAD: energy.rtd_min_load,
        RTD_DERATE: energy.rtd_derate,
        RAMPING_DEVIATION: energy.ramping_deviation,
        LOAD_FOLLOWING: energy.load_following,
    }
    yield from _post(portfolio, portfolio.real_time.rtd.prices, mw)
    yield post(STANDARD_RAMPING, portfolio.payers, energy.standard_ramping / INTERVALS, np.zeros(1))


def uninstructed_energy(portfolio: Portfolio) -> Iterator[Posting]:
    """The meter less the dispatch path, at RTD's LMP (11.5.2).

    An hourly intertie's meter is its e-tag, so its difference is an operational adjustment.
    """
    fleet, real_time = portfolio.fleet, portfolio.real_time
    mw = {
        OPERATIONAL_ADJUSTMENT: real_time.uninstructed_mw * fleet.hourly_block,
        UNINSTRUCTED: real_time.uninstructed_mw * ~(fleet.hourly_block | _at_lap(portfolio)),
    }
    return _post(portfolio, real_time.rtd.prices, mw)


def load_deviation(portfolio: Portfolio) -> Iterator[Posting]:
    """Metered less day-ahead load, at the hourly price of its LAP (11.5.2.2)."""
    real_time = portfolio.real_time
    mw = {LOAD_DEVIATION: real_time.uninstructed_mw * _at_lap(portfolio)}
    return _post(portfolio, _held(real_time.lap_prices), mw)


def residual_energy(portfolio: Portfolio) -> Iterator[Posting]:
    """At the bid of the hour that caused the ramp (11.5.5).

    It takes RTD's LMP where that hour has no bid or a raised Pmin, and where wind or sun is above
    the forecast for either hour.
    """
    rtd, mw = portfolio.real_time.rtd, expected_energy(portfolio).residual
    forecast_mw = np.where(portfolio.fleet.intermittent, rtd.upper_mw, np.inf)
    usd_per_h = mw * rtd.prices.lmp
    for ramp in ramps(portfolio):
        bids = portfolio.real_time.offers.bids.shifted(ramp.side)
        top_mw = np.minimum(forecast_mw, _across(forecast_mw, ramp.side))
        ends_mw = ramp.residual_from_mw, ramp.residual_to_mw
        layer = np.clip(ends_mw, _across(rtd.lower_mw, ramp.side), top_mw)
        usd_per_h += bids.area(*layer) - bids.covered_mw(*layer) * rtd.prices.lmp
    usd_per_h *= ~under_order(portfolio)
    lines = post(RESIDUAL, portfolio.payers, mw / INTERVALS, ratio(usd_per_h, mw))
    yield with_components(lines, mw / INTERVALS, rtd.prices)


def _across(limit_mw: Floats, side: int) -> Floats:
    """For each hour's intervals, the limit just across the end of it that `side` names."""
    edges = np.arange(0, limit_mw.shape[1], INTERVALS) + (INTERVALS if side == CLOSING else -1)
    return hold(limit_mw[:, np.clip(edges, 0, limit_mw.shape[1] - 1)])
