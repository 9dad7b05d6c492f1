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
from settlement.cost_recovery.runs import run_any, run_first
from settlement.money import ratio
from settlement.periods import INTERVALS, INTERVALS_PER_QUARTER, QUARTERS, hold
from settlement.portfolio import Portfolio
from settlement.real_time.expected_energy import expected_energy, free_from_mw
from settlement.real_time.flexible_ramping import award_payments, movement_payments


@dataclass(frozen=True)
class Trade:
    """In $/h, as [resource, five minutes]."""

    cost: Floats
    revenue: Floats


def ruc_and_rtm_accounts(portfolio: Portfolio) -> tuple[Account, Account]:
    """BCR-15 and BCR-19, which share one performance metric (BCR-20)."""
    min_load, energy, reserves = (
        _min_load(portfolio),
        _optimal_energy(portfolio),
        _reserves(portfolio),
    )
    metric = delivery(portfolio).performance_metric
    cost_factor = on_cost(metric, energy.cost + min_load.cost + ruc_min_load_usd_per_h(portfolio))
    revenue = energy.revenue + min_load.revenue
    rtm = Account.of_hourly_rates(
        portfolio.fleet,
        startup=startup_usd_per_h(
            portfolio, portfolio.real_time.commitment, _not_its_start(portfolio)
        ),
        min_load=min_load.cost * cost_factor,
        energy=energy.cost * cost_factor,
        capacity=reserves.cost,
        revenue=revenue * on_revenue(metric, revenue)
        + reserves.revenue
        + _ramping_revenue(portfolio),
    )
    return ruc_account(portfolio, cost_factor), rtm


def _fine(by_quarter: Floats) -> Floats:
    return hold(by_quarter, INTERVALS_PER_QUARTER)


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
    real_time, delivered, energy = (
        portfolio.real_time,
        delivery(portfolio),
        expected_energy(portfolio),
    )
    by_others = committed_day_ahead(portfolio) | real_time_self_committed(portfolio)
    added = delivered.online & ~hold(by_others, INTERVALS_PER_QUARTER)
    removed = delivered.decommitted & hold(ifm_committed(portfolio))
    cost = _fine(real_time.commitment.min_load_usd_per_h) * (added * 1.0 - removed)
    revenue = (
        energy.fmm_min_load * _fine(real_time.fmm.prices.lmp)
        + energy.rtd_min_load * real_time.rtd.prices.lmp
    )
    return Trade(cost, revenue * (added | removed | hold(ruc_committed(portfolio))))


def _optimal_energy(portfolio: Portfolio) -> Trade:
    """At its bids and at each market's LMP (BCR-17, BCR-18). MW with no bid are its SC's choice."""
    real_time, energy, start_mw = (
        portfolio.real_time,
        expected_energy(portfolio),
        free_from_mw(portfolio),
    )
    bids, fmm_end_mw = real_time.offers.bids, start_mw + energy.fmm_optimal
    rtd_end_mw = fmm_end_mw + energy.rtd_optimal
    fmm_revenue = bids.covered_mw(start_mw, fmm_end_mw) * _fine(real_time.fmm.prices.lmp)
    rtd_revenue = bids.covered_mw(fmm_end_mw, rtd_end_mw) * real_time.rtd.prices.lmp
    return Trade(bids.area(start_mw, rtd_end_mw), fmm_revenue + rtd_revenue)


def _reserves(portfolio: Portfolio) -> Trade:
    """Real-time awards, less their share of what was rescinded."""
    awards = portfolio.real_time.reserves
    kept = 1 - ratio(rescinded(portfolio).awarded_mw, holdings(portfolio).awarded_mw)
    cost, revenue = (
        (_fine(awards.mw * price) * kept).sum(axis=1) for price in (awards.bid_price, awards.price)
    )
    return Trade(cost, revenue)


def _ramping_revenue(portfolio: Portfolio) -> Floats:
    """Flexible ramping pay. In an hour with no bid, movement only follows its own schedules."""
    bids = portfolio.real_time.offers.bids
    bidding = hold((bids.to_mw > bids.from_mw).any(axis=-1))
    awards_usd, movement_usd = (
        np.add.reduce([mwh * price for _, mwh, price in payments])
        for payments in (award_payments(portfolio), movement_payments(portfolio))
    )
    return np.asarray((awards_usd + movement_usd * bidding) * INTERVALS)
