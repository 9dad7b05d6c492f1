"""What ancillary services cost their users (SET-43 to SET-45). Arrays end in [product, hour]."""

from collections.abc import Iterator

import numpy as np

from market.case.tables.common import PRODUCTS
from market.case.tables.operations import SYSTEM
from network.arrays import Floats, Ints
from settlement.ancillary import payments
from settlement.books import Books
from settlement.contracts.trades import obligation_taken_mw
from settlement.demand import metered_demand_mwh, metered_mwh
from settlement.inputs.awards import NON_SPIN, REG_DOWN, REG_UP, SPIN, UPWARD
from settlement.ledger import Charge, Posting, post
from settlement.money import to_cents
from settlement.periods import Period, split, total
from settlement.portfolio import Portfolio
from settlement.quantities import positive, ratio, shares

OBLIGATION = payments.by_product("SET-44", "obligation", Period.HOUR, spin="6194", non_spin="6294")
NEUTRALITY = payments.by_product("SET-45", "neutrality", Period.HOUR)
UPWARD_NEUTRALITY = Charge("SET-45", "Upward ancillary services neutrality", Period.HOUR)


def operating_reserve_mw(portfolio: Portfolio) -> Floats:
    """The obligation that demand, exports and imports carry, as [resource, hour] (11.10.3.2)."""
    fleet, rules = portfolio.fleet, portfolio.rules
    shares_owed = [rules.reserve_demand_share, rules.reserve_interchange_share]
    share = np.select([fleet.measured & ~fleet.intertie, fleet.hourly_block], shares_owed)
    return np.asarray(-total(metered_mwh(portfolio), portfolio.hours) * share)


DETERMINANTS = (
    metered_demand_mwh,
    operating_reserve_mw,
    payments.bought_mw,
    payments.self_provided_mw,
)


def user_rates(cost_usd: Floats, bought_mw: Floats, needed_mw: Floats) -> Floats:
    """The mean cost of the capacity that met each need, better services first (SET-43)."""
    unit_cost = ratio(cost_usd, positive(bought_mw))
    rates, left_mw = unit_cost.copy(), bought_mw.copy()
    left_mw[REG_UP] = np.maximum(bought_mw[REG_UP] - needed_mw[REG_UP], 0)
    for product in (SPIN, NON_SPIN):
        used_mw = np.zeros_like(left_mw)
        for source in UPWARD[: UPWARD.index(product) + 1]:
            used_mw[source] = np.clip(needed_mw[product] - used_mw.sum(axis=0), 0, left_mw[source])
        left_mw -= used_mw
        rates[product] = ratio((used_mw * unit_cost).sum(axis=0), positive(used_mw.sum(axis=0)))
    return rates


def user_charges(books: Books) -> Iterator[Posting]:
    """Charge each net obligation at its user rate, and share out the difference from cost."""
    required_mw, own_mw = _required_mw(books), books.by_sc(payments.self_provided_mw)
    needed_mw = np.maximum(required_mw - own_mw.sum(axis=0), 0)
    cost = np.stack([_cost(books, product) for product in range(len(PRODUCTS))])
    rates = user_rates(cost / 100, books.by_sc(payments.bought_mw).sum(axis=0), needed_mw)
    gross_mw = _gross_obligations_mw(books, required_mw, own_mw)
    base_mw = np.maximum(gross_mw, 0)
    owed_mw = gross_mw + np.stack([obligation_taken_mw(books, of) for of in PRODUCTS], axis=1)
    net_mw = owed_mw - np.minimum(own_mw, np.maximum(owed_mw, 0))
    net_mw[:, REG_DOWN] = (owed_mw - own_mw)[:, REG_DOWN]

    due = to_cents(needed_mw * rates)
    due[REG_DOWN] = cost[REG_DOWN]
    for product in range(len(PRODUCTS)):
        charged = post(OBLIGATION[product], books.scs, -net_mw[:, product], rates[product])
        yield charged
        left = due[product] - charged.cents.sum(axis=0)
        yield books.allocate(NEUTRALITY[product], left, base_mw[:, product])
    left = (cost - due)[UPWARD].sum(axis=0)
    yield books.allocate(UPWARD_NEUTRALITY, left, base_mw[:, UPWARD].sum(axis=1))


def _cost(books: Books, product: int) -> Ints:
    """A product's payments less its rescissions, in cents."""
    kinds = payments.DAY_AHEAD_CAPACITY, payments.REAL_TIME_CAPACITY, payments.RESCISSION
    return -books.pool([charges[product] for charges in kinds], Period.HOUR)


def _required_mw(books: Books) -> Floats:
    """The last market's requirement for the system, or else the sum of its regions'."""
    market = "fmm" if books.has_real_time else "ifm"
    sheet = books.sheet("as_prices", "region").during(market)
    by_product = [sheet.where("product", product).numbers("requirement_mw") for product in PRODUCTS]
    regional_mw = split(np.stack(by_product, axis=1), books.hours).mean(axis=-1)
    system_mw = regional_mw[sheet.names == SYSTEM].sum(axis=0)
    return np.asarray(np.where(system_mw > 0, system_mw, regional_mw.sum(axis=0)))


def regulation_obligations_mw(books: Books, required_mw: Floats | None = None) -> Floats:
    """Each SC's share of the requirements, by metered demand."""
    demand_mwh = books.by_sc(metered_demand_mwh, Period.HOUR)
    return shares(demand_mwh)[:, None] * (
        _required_mw(books) if required_mw is None else required_mw
    )


def _gross_obligations_mw(books: Books, required_mw: Floats, own_mw: Floats) -> Floats:
    """Regulation follows metered demand. Reserves follow demand and interchange (SET-44)."""
    gross_mw = regulation_obligations_mw(books, required_mw)
    reserves = [SPIN, NON_SPIN]
    reserve_mw = books.by_sc(operating_reserve_mw)
    owed_mw, credit_mw = np.maximum(reserve_mw, 0), np.maximum(-reserve_mw, 0)
    uncovered_mw = np.maximum(owed_mw.sum(axis=0) - own_mw[:, reserves].sum(axis=(0, 1)), 0)
    reserve_mw = owed_mw - credit_mw * np.minimum(ratio(uncovered_mw, credit_mw.sum(axis=0)), 1)
    gross_mw[:, reserves] = reserve_mw[:, None] * shares(required_mw[reserves])
    return gross_mw
