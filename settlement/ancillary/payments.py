"""What ancillary service awards earn (SET-39), and what is taken back (SET-42)."""

from collections.abc import Iterator

import numpy as np

from market.case.tables.common import PRODUCTS
from network.arrays import Floats
from settlement.ancillary.rescission import rescinded
from settlement.ledger import Charge, Posting, post
from settlement.periods import INTERVALS, QUARTERS, Period, total
from settlement.portfolio import Portfolio

SERVICES = {
    "reg_up": "Regulation up",
    "reg_down": "Regulation down",
    "spin": "Spinning reserve",
    "non_spin": "Non-spinning reserve",
}


def by_product(rule: str, name: str, period: Period, **codes: str) -> list[Charge]:
    """A charge for each product, in the order of the arrays' product axis."""
    return [Charge(rule, f"{SERVICES[of]} {name}", period, codes.get(of, "")) for of in PRODUCTS]


DAY_AHEAD_CAPACITY = by_product("SET-39", "day-ahead capacity", Period.HOUR)
REAL_TIME_CAPACITY = by_product("SET-39", "real-time capacity", Period.QUARTER)
RESCISSION = by_product("SET-42", "rescission", Period.INTERVAL)


def day_ahead_capacity(portfolio: Portfolio) -> Iterator[Posting]:
    """Awards earn the marginal price at the resource; self-provision earns nothing (11.10.1.1)."""
    awards = portfolio.day_ahead.reserves
    for product, charge in enumerate(DAY_AHEAD_CAPACITY):
        yield post(charge, portfolio.payers, awards.mw[:, product], awards.price[:, product])


def real_time_capacity(portfolio: Portfolio) -> Iterator[Posting]:
    """What the FMM buys on top earns its price, for a quarter of an hour (11.10.1.3)."""
    awards = portfolio.real_time.reserves
    for product, charge in enumerate(REAL_TIME_CAPACITY):
        mw_hours = awards.mw[:, product] / QUARTERS
        yield post(charge, portfolio.payers, mw_hours, awards.price[:, product])


def rescission(portfolio: Portfolio) -> Iterator[Posting]:
    """Take back the payment for capacity that was not there (AS-23, 11.10.9)."""
    lost = rescinded(portfolio)
    for product, charge in enumerate(RESCISSION):
        mw_hours, price = lost.awarded_mw[:, product] / INTERVALS, lost.price[:, product]
        yield post(charge, portfolio.payers, -mw_hours * (price > 0), price)


def bought_mw(portfolio: Portfolio) -> Floats:
    """Awards less what was rescinded, as [resource, product, hour]."""
    mw, hours = portfolio.day_ahead.reserves.mw, portfolio.hours
    if not portfolio.has_real_time:
        return mw
    added_mw = total(portfolio.real_time.reserves.mw, hours) / QUARTERS
    return np.maximum(mw + added_mw - total(rescinded(portfolio).awarded_mw, hours) / INTERVALS, 0)


def self_provided_mw(portfolio: Portfolio) -> Floats:
    """Self-provision less what was cut, as [resource, product, hour]."""
    if not portfolio.has_real_time:
        return portfolio.day_ahead.reserves.self_provided_mw
    return total(rescinded(portfolio).effective_self_provision_mw, portfolio.hours) / INTERVALS
