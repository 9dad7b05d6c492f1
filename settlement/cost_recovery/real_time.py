"""Bid costs and revenues in the real-time market (11.8.4)."""

from dataclasses import dataclass

import numpy as np

from network.arrays import Bools, Floats
from settlement.ancillary.rescission import holdings, rescinded
from settlement.cost_recovery.account import Account
from settlement.cost_recovery.commitment import (
    committed_day_ahead,
    ifm_committed,
    ifm_self_committed,
    real_time_self_committed,
    ruc_committed,
)
from settlement.cost_recovery.delivery import delivery, on_cost, on_revenue
from settlement.cost_recovery.ifm import startup_usd_per_h
from settlement.cost_recovery.ruc import ruc_account, ruc_min_load_usd_per_h
from settlement.periods import INTERVALS, QUARTERS, hold, hold_quarters
from settlement.portfolio import Portfolio
from settlement.quantities import ratio
from settlement.real_time.expected_energy import expected_energy
from settlement.real_time.flexible_ramping import award_payments, movement_payments
from settlement.real_time.operating_range import free_from_mw
from settlement.runs import run_any, run_first


@dataclass(frozen=True)
class Trade:
    """In $/h, as [resource, five minutes]."""

    cost: Floats
    revenue: Floats


def ruc_and_rtm_accounts(portfolio: Portfolio) -> tuple[Account, Account]:
    """BCR-15 and BCR-19, which share one performance metric (BCR-20)."""
    min_load, energy = _min_load(portfolio), _optimal_energy(portfolio)
    metric = delivery(portfolio).performance_metric
    cost_factor = on_cost(metric, energy.cost + min_load.cost + ruc_min_load_usd_per_h(portfolio))
    energy_revenue = energy.revenue + min_load.revenue
    energy_revenue *= on_revenue(metric, energy_revenue)
    reserves, commitment = _reserves(portfolio), portfolio.real_time.commitment
    rtm = Account.of_hourly_rates(
        portfolio.fleet,
        startup=startup_usd_per_h(portfolio, commitment, _not_its_start(portfolio)),
        min_load=min_load.cost * cost_factor,
        energy=energy.cost * cost_factor,
        capacity=reserves.cost,
        revenue=energy_revenue + reserves.revenue + _ramping_revenue(portfolio),
    )
    return ruc_account(portfolio, cost_factor), rtm


def _not_its_start(portfolio: Portfolio) -> Bools:
    """Quarters that make a run's start the SC's own, or the one that the IFM or RUC made (BCR-4).

    Only the first run in a day-ahead commitment is that market's; a restart is real time's.
    """
    day_ahead, online = portfolio.day_ahead, portfolio.real_time.commitment.online
    barred = real_time_self_committed(portfolio) | hold(ifm_self_committed(portfolio), QUARTERS)
    for started, period in (
        (day_ahead.commitment.started, day_ahead.commitment.online),
        (day_ahead.ruc.commitment.started, ruc_committed(portfolio)),
    ):
        barred |= run_first(online, hold(run_any(started, period), QUARTERS))
    return barred


def _min_load(portfolio: Portfolio) -> Trade:
    """For a commitment that real time added, or took from the IFM (BCR-16, BCR-18)."""
    real_time, delivered = portfolio.real_time, delivery(portfolio)
    by_others = committed_day_ahead(portfolio) | real_time_self_committed(portfolio)
    added = delivered.online & ~hold_quarters(by_others)
    removed = delivered.decommitted & hold(ifm_committed(portfolio))
    cost = hold_quarters(real_time.commitment.min_load_usd_per_h) * (added * 1.0 - removed)
    energy = expected_energy(portfolio)
    revenue = _at_lmps(portfolio, energy.fmm_min_load, energy.rtd_min_load)
    return Trade(cost, revenue * (added | removed | hold(ruc_committed(portfolio))))


def _optimal_energy(portfolio: Portfolio) -> Trade:
    """At its bids and at each market's LMP (BCR-17, BCR-18). MW with no bid are its SC's choice."""
    bids, energy = portfolio.real_time.offers.bids, expected_energy(portfolio)
    start_mw = free_from_mw(portfolio)
    fmm_end_mw = start_mw + energy.fmm_optimal
    rtd_end_mw = fmm_end_mw + energy.rtd_optimal
    bid_mw = bids.covered_mw(start_mw, fmm_end_mw), bids.covered_mw(fmm_end_mw, rtd_end_mw)
    return Trade(bids.area(start_mw, rtd_end_mw), _at_lmps(portfolio, *bid_mw))


def _at_lmps(portfolio: Portfolio, fmm_mw: Floats, rtd_mw: Floats) -> Floats:
    real_time = portfolio.real_time
    return fmm_mw * hold_quarters(real_time.fmm.prices.lmp) + rtd_mw * real_time.rtd.prices.lmp


def _reserves(portfolio: Portfolio) -> Trade:
    """Real-time awards, less their share of what was rescinded."""
    awards = portfolio.real_time.reserves
    kept = 1 - ratio(rescinded(portfolio).awarded_mw, holdings(portfolio).awarded_mw)
    mw = hold_quarters(awards.mw) * kept
    cost, revenue = mw * hold_quarters(awards.bid_price), mw * hold_quarters(awards.price)
    return Trade(cost.sum(axis=1), revenue.sum(axis=1))


def _ramping_revenue(portfolio: Portfolio) -> Floats:
    """Flexible ramping pay. In an hour with no bid, movement only follows its own schedules."""
    bidding = hold(portfolio.real_time.offers.bids.any_step)
    awards_usd, movement_usd = (
        np.add.reduce([mwh * price for _, mwh, price in payments])
        for payments in (award_payments(portfolio), movement_payments(portfolio))
    )
    return np.asarray((awards_usd + movement_usd * bidding) * INTERVALS)
