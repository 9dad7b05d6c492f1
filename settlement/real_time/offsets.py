"""Energy that no meter accounts for, and the three offsets that close real-time energy."""

from collections.abc import Iterator

import numpy as np

from network.arrays import Floats
from settlement.books import Books
from settlement.circular import REAL_TIME_CUT
from settlement.contracts import credits, tie_reserves
from settlement.demand import (
    energy_offset_base_mwh,
    metered_demand_mwh,
    metered_mwh,
    net_congestion_base_mwh,
    net_loss_base_mwh,
)
from settlement.ledger import Charge, Posting, Prices, post_cents, with_components
from settlement.money import allocate, to_cents
from settlement.periods import INTERVALS, Period, hold, total
from settlement.portfolio import Portfolio
from settlement.quantities import positive, ratio, shares
from settlement.real_time.imbalance import ENERGY_CHARGES
from settlement.virtuals import VIRTUAL_LIQUIDATION

UNACCOUNTED = Charge("SET-25", "Unaccounted-for energy", Period.INTERVAL, "6474")
CONGESTION_OFFSET = Charge("SET-27", "Real-time congestion offset", Period.HOUR, "6774")
LOSS_OFFSET = Charge("SET-28", "Real-time loss offset", Period.INTERVAL, "6985")
ENERGY_OFFSET = Charge("SET-29", "Real-time energy offset", Period.INTERVAL, "6477")
REAL_TIME_POOL = (
    *ENERGY_CHARGES,
    VIRTUAL_LIQUIDATION,
    UNACCOUNTED,
    *credits.REAL_TIME,
    tie_reserves.REAL_TIME,
    REAL_TIME_CUT,
)


def demand_value_usd(portfolio: Portfolio) -> Floats:
    """Metered demand at its LAP's price and components, as [resource, component, five minutes]."""
    components = hold(np.stack(portfolio.real_time.lap_prices.parts, axis=1))
    return components * metered_demand_mwh(portfolio)[:, None]


UNACCOUNTED_DETERMINANTS = (metered_mwh, metered_demand_mwh, demand_value_usd)


def unaccounted_energy(books: Books) -> Iterator[Posting]:
    """All meters less losses, charged to metered demand at its mean LAP price (11.5.3).

    Where no load is metered there is no such price, and the energy offset bears the cost.
    """
    losses_mw = books.sheet("balances", "island").during("rtd").numbers("losses_mw")
    lost_mwh = books.by_sc(metered_mwh).sum(axis=0) - losses_mw.sum(axis=0) / INTERVALS
    demand_mwh = positive(books.by_sc(metered_demand_mwh))
    prices = Prices(*ratio(books.by_sc(demand_value_usd).sum(axis=0), demand_mwh.sum(axis=0)))
    mwh = -lost_mwh * shares(demand_mwh)
    cents = allocate(to_cents(lost_mwh * prices.lmp), demand_mwh)
    yield with_components(post_cents(UNACCOUNTED, books.scs, mwh, cents), mwh, prices)


DETERMINANTS = (net_congestion_base_mwh, net_loss_base_mwh, energy_offset_base_mwh)


def offsets(books: Books) -> Iterator[Posting]:
    """Return to Measured Demand what congestion, losses and energy each collected (11.5.4)."""
    congestion = books.congestion(REAL_TIME_POOL, Period.INTERVAL)
    losses = books.losses(REAL_TIME_POOL, Period.INTERVAL)
    energy = books.pool(REAL_TIME_POOL, Period.INTERVAL) - congestion - losses
    for charge, cents, base in (
        (CONGESTION_OFFSET, total(congestion, books.hours), net_congestion_base_mwh),
        (LOSS_OFFSET, losses, net_loss_base_mwh),
        (ENERGY_OFFSET, energy, energy_offset_base_mwh),
    ):
        yield books.allocate(charge, -cents, books.by_sc(base, charge.period))
