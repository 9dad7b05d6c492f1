"""Bid costs and revenues in RUC (11.8.3)."""

import numpy as np

from network.arrays import Floats
from settlement.cost_recovery.account import Account
from settlement.cost_recovery.commitment import ruc_committed
from settlement.cost_recovery.delivery import delivery
from settlement.cost_recovery.ifm import startup_usd_per_h
from settlement.periods import hold
from settlement.portfolio import Portfolio


def ruc_min_load_usd_per_h(portfolio: Portfolio) -> Floats:
    """It needs both RUC's commitment and real time's dispatch."""
    usd_per_h = portfolio.day_ahead.ruc.commitment.min_load_usd_per_h * ruc_committed(portfolio)
    return hold(usd_per_h) * delivery(portfolio).online


def ruc_account(portfolio: Portfolio, min_load_factor: Floats | float = 1.0) -> Account:
    """BCR-15. The factor is real time's performance metric (BCR-20)."""
    ruc, delivered = portfolio.day_ahead.ruc, delivery(portfolio)
    short = delivered.metered_mw < delivered.expected_mw - portfolio.fleet.tolerance_mw
    under_schedule = delivered.metered_mw < delivered.scheduled_mw + hold(ruc.capacity_mw)
    award_mw = hold(ruc.award_mw) * ~(short & under_schedule)
    return Account.of_hourly_rates(
        portfolio.fleet,
        startup=startup_usd_per_h(portfolio, ruc.commitment, ~ruc_committed(portfolio)),
        min_load=ruc_min_load_usd_per_h(portfolio) * min_load_factor,
        energy=np.zeros_like(award_mw),
        capacity=award_mw * hold(ruc.bid_price),
        revenue=award_mw * hold(ruc.price),
    )
