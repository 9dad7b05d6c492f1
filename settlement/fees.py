"""The grid management charge and its fees (SET-58, SET-59, 11.22)."""

from collections.abc import Callable, Iterator
from datetime import timedelta

import numpy as np

from market.case.case import Case, Stage
from market.case.tables.resources import VIRTUAL_KINDS
from network.arrays import Floats
from settlement.books import Books
from settlement.contracts.trades import trade_hours
from settlement.crrs.positions import held_mw
from settlement.demand import metered_mwh
from settlement.inputs.sheet import names_in, places
from settlement.ledger import GRID_MANAGEMENT, Charge, Payers, Posting, post, post_cents
from settlement.periods import (
    INTERVALS,
    QUARTERS,
    Period,
    hold,
    hold_quarters,
    total,
)
from settlement.portfolio import Portfolio

BID_TABLES = ("energy_bids", "self_schedules", "as_bids", "ruc_bids")
# Each party's volume for the day.
Volumes = tuple[Payers, Floats]


def awarded_mwh(portfolio: Portfolio) -> Floats:
    """Each market's energy and capacity awards, gross, by hour."""
    day_ahead, hours = portfolio.day_ahead, portfolio.hours
    mwh = np.abs(day_ahead.mw + day_ahead.virtual_mw)
    mwh += day_ahead.reserves.mw.sum(axis=1) + day_ahead.ruc.award_mw
    if portfolio.has_real_time:
        real_time = portfolio.real_time
        fmm_mw = np.abs(real_time.fmm.mw - hold(day_ahead.mw, QUARTERS))
        fmm_mw += real_time.reserves.mw.sum(axis=1)
        rtd_mw = np.abs(real_time.expected_mw - hold_quarters(real_time.fmm.mw))
        mwh += total(fmm_mw, hours) / QUARTERS + total(rtd_mw, hours) / INTERVALS
    return np.asarray(mwh)


def flowed_mwh(portfolio: Portfolio) -> Floats:
    return np.abs(metered_mwh(portfolio))


def tor_mwh(portfolio: Portfolio) -> Floats:
    """Metered energy under ownership rights, as [resource, supply or demand, five minutes]."""
    tor_mw, supply = portfolio.day_ahead.offers.tor_mw, portfolio.fleet.supply
    if portfolio.has_real_time:
        tor_mw = np.maximum(tor_mw, portfolio.real_time.offers.tor_mw)
    mwh = np.minimum(hold(tor_mw) / INTERVALS, flowed_mwh(portfolio))
    return np.stack([mwh * supply, mwh * ~supply], axis=1)


DETERMINANTS = (awarded_mwh, flowed_mwh, tor_mwh)


def _balanced_tor(books: Books) -> Volumes:
    return books.scs, total(books.by_sc(tor_mwh).min(axis=1), 1)


def _beyond_tor(books: Books, mwh: Floats) -> Volumes:
    """Both ends of a balanced TOR schedule pay the TOR fee instead."""
    return books.scs, np.maximum(mwh - 2 * _balanced_tor(books)[1], 0)


def _market_services(books: Books) -> Volumes:
    return _beyond_tor(books, books.by_sc(awarded_mwh, Period.DAY))


def _system_operations(books: Books) -> Volumes:
    return _beyond_tor(books, books.by_sc(flowed_mwh, Period.DAY))


def _crr_services(books: Books) -> Volumes:
    crrs = books.case["crrs"].sort_values("crr")
    holders, mw_hours = names_in(crrs["holder"]), held_mw(books.case, crrs).sum(axis=1)
    by_holder = np.bincount(places(crrs["holder"], holders), mw_hours).astype(float)
    return Payers.parties(holders), by_holder[:, None]


def _bid_segments(books: Books) -> Volumes:
    """Each submitted row counts once in each hour and market that takes it."""
    resources = books.case["resources"].set_index("resource")
    counts = np.zeros(len(books.scs.party))
    submitted: list[tuple[str, Stage]] = [(table, "day_ahead") for table in BID_TABLES]
    if books.has_real_time:
        submitted += [(table, "real_time") for table in BID_TABLES if "market" in books.case[table]]
    for table, stage in submitted:
        bidders = resources.loc[books.case.by_hour(table, stage)["resource"]]
        bidders = bidders[~bidders["kind"].isin(("load", *VIRTUAL_KINDS)) | (stage == "day_ahead")]
        counts += np.bincount(places(bidders["sc"], books.scs.party), minlength=len(counts))
    return books.scs, counts[:, None]


def _trades(books: Books) -> Volumes:
    return books.scs, trade_hours(books)


def _sc_months(books: Books) -> Volumes:
    """It falls due on the month's last trading day."""
    last_day = (books.case.day.date + timedelta(days=1)).day == 1
    return books.scs, np.full((len(books.scs.party), 1), float(last_day))


FEES: dict[str, tuple[Charge, Callable[[Books], Volumes]]] = {
    "market_services": (Charge("SET-58", "Market services", Period.DAY, "4560"), _market_services),
    "system_operations": (Charge("SET-58", "System operations", Period.DAY), _system_operations),
    "crr_services": (Charge("SET-58", "CRR services", Period.DAY), _crr_services),
    "bid_segment": (Charge("SET-59", "Bid segment fee", Period.DAY), _bid_segments),
    "trade": (Charge("SET-59", "Trade fee", Period.DAY, "4512"), _trades),
    "tor": (Charge("SET-59", "TOR fee", Period.DAY), _balanced_tor),
    "sc_id": (Charge("SET-59", "SC ID fee", Period.DAY), _sc_months),
}


def rates_in_force(case: Case) -> dict[str, float]:
    """Each fee's latest rate that has begun by the trading day."""
    rates = case["fee_rates"]
    rates = rates[rates["from_date"] <= case.day.date.isoformat()].sort_values("from_date")
    return dict(zip(rates["fee"], rates["rate_usd"], strict=True))


def fees(books: Books) -> Iterator[Posting]:
    rates_usd = rates_in_force(books.case)
    for fee, (charge, volumes) in FEES.items():
        if fee in rates_usd:
            payers, volume = volumes(books)
            charged = post(charge, payers, -volume, np.array([rates_usd[fee]]))
            yield charged
            received = -charged.cents.sum(keepdims=True)
            account = Payers.parties([GRID_MANAGEMENT])
            yield post_cents(charge, account, volume.sum(keepdims=True), received)
