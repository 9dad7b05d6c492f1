"""Congestion revenue rights, paid from the day-ahead rent of each constraint."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from market.case.case import Case
from network.arrays import Floats, Ints
from settlement.books import Books
from settlement.day_ahead import ENERGY
from settlement.inputs.sheet import Sheet, names_in, places
from settlement.ledger import CRR_FUND, Charge, Names, Payers, Posting, post_cents
from settlement.money import allocate, to_cents
from settlement.periods import Period, total
from settlement.quantities import significant

HOURLY_VALUE = Charge("SET-13", "CRR hourly value", Period.HOUR, "6700")
OPTION_WAIVER = Charge("SET-13", "CRR option waiver", Period.DAY, "6700")
DAILY_SURPLUS = Charge("SET-14", "CRR daily surplus", Period.DAY)
MONTHLY_FUND = Charge("SET-14", "CRR surplus held for the month", Period.DAY)
BALANCING = Charge("SET-16", "CRR balancing account", Period.DAY, "6790")


@dataclass(frozen=True)
class Positions:
    """A holder's obligations net into one position, and each option is its own."""

    payers: Payers
    locations: Names
    # By CRR: its position, the places of its ends among `locations`, and its MW in each hour.
    position: Ints
    source: Ints
    sink: Ints
    mw: Floats

    def flow_mw(self, factors: Floats) -> Floats:
        """What each position puts on a constraint, as [position, hour]; prevailing is positive."""
        flow_mw = np.zeros((len(self.payers.party), self.mw.shape[1]))
        np.add.at(flow_mw, self.position, self.mw * (factors[self.source] - factors[self.sink]))
        return significant(flow_mw)


def held_mw(case: Case, crrs: pd.DataFrame) -> Floats:
    """The MW of each of these CRRs, as [CRR, hour]."""
    time_of_use = np.array(crrs["time_of_use"].tolist(), dtype=str)[:, None]
    applies = time_of_use != np.where(case.day.on_peak(), "off_peak", "on_peak")
    return np.where(applies, crrs["mw"].to_numpy()[:, None], 0.0)


def read_positions(case: Case) -> Positions:
    crrs = case["crrs"].sort_values("crr")
    crrs = crrs.assign(option=("option " + crrs["crr"]).where(crrs["kind"] == "option", ""))
    pairs = np.array(crrs[["holder", "option"]].to_numpy().tolist(), dtype=str)
    owners, position = np.unique(pairs, axis=0, return_inverse=True)
    locations = np.union1d(names_in(crrs["source"]), names_in(crrs["sink"]))
    source, sink = (places(crrs[end], locations) for end in ("source", "sink"))
    payers = replace(Payers.parties(owners[:, 0]), detail=owners[:, 1])
    return Positions(payers, locations, position, source, sink, held_mw(case, crrs))


def payments(books: Books) -> Iterator[Posting]:
    """Settle every position on every priced constraint (SET-13, SET-14)."""
    if books.case["crrs"].empty:
        return
    positions = read_positions(books.case)
    owed = np.zeros(len(positions.payers.party), dtype=np.int64)
    for name, price, scheduled_mw, factors in _priced_constraints(books, positions.locations):
        flow_mw = positions.flow_mw(factors) * (price > 0)
        cents, reserve = hourly_value(flow_mw, price, scheduled_mw)
        options = positions.payers.detail
        detail = np.where(options == "", name, np.strings.add(f"{name}, ", options))
        yield post_cents(HOURLY_VALUE, replace(positions.payers, detail=detail), flow_mw, cents)
        unpaid = to_cents(flow_mw * price) + cents
        yield from _surplus(name, positions.payers.party, unpaid, reserve)
        owed += cents.sum(axis=1)
    waived = np.where(positions.payers.detail != "", np.maximum(owed, 0), 0)[:, None]
    yield post_cents(OPTION_WAIVER, positions.payers, np.ones(waived.shape), -waived)


def hourly_value(flow_mw: Floats, price: Floats, scheduled_mw: Floats) -> tuple[Ints, Ints]:
    """What each position owes on one constraint, and the cents reserved for it (11.2.4.2).

    Counterflow pays in full, into a fund that begins as the constraint's rent. Prevailing flow
    is paid from that fund, pro rata if it is short.
    """
    notional = to_cents(flow_mw * price)
    charged, due = np.maximum(-notional, 0), np.maximum(notional, 0)
    fund = np.maximum(to_cents(scheduled_mw * price) + charged.sum(axis=0), 0)
    prevailing_mw = np.maximum(flow_mw, 0)
    paid = np.where(fund >= due.sum(axis=0), due, np.minimum(due, allocate(fund, prevailing_mw)))
    return charged - paid, allocate(fund - paid.sum(axis=0), prevailing_mw)


def _surplus(constraint: str, holders: Names, unpaid: Ints, reserve: Ints) -> Iterator[Posting]:
    """A holder's reserve on a constraint makes up its shortfall there, and the rest is kept."""
    holders, firsts = np.unique(holders, return_index=True)
    unpaid, reserve = (total(np.add.reduceat(cents, firsts), 1) for cents in (unpaid, reserve))
    made_up = np.minimum(unpaid, reserve)
    kept = (reserve - made_up).sum(axis=0, keepdims=True)
    for charge, parties, cents in (
        (DAILY_SURPLUS, holders, made_up),
        (MONTHLY_FUND, np.array([CRR_FUND]), kept),
    ):
        payers = replace(Payers.parties(parties), detail=np.full(len(parties), constraint))
        yield post_cents(charge, payers, np.ones(cents.shape), -cents)


def _priced_constraints(
    books: Books, locations: Names
) -> Iterator[tuple[str, Floats, Floats, Floats]]:
    """Each one's name; its shadow price and limited flow by hour; and the locations' factors."""
    tables = {name: _named(books.tables[name]) for name in ("constraints", "shift_factors")}
    names = names_in(tables["constraints"]["name"])
    limits = Sheet.of(tables, "constraints", "name", names, books.hours).during("ifm")
    factors = Sheet.of(tables, "shift_factors", "location", locations, books.hours).during("ifm")
    price = limits.required("shadow_price", limits.flags("direction"))
    scheduled_mw = limits.numbers("flow_mw") * limits.numbers("direction")
    for row in np.flatnonzero((price > 0).any(axis=1)):
        factor = factors.where("name", names[row]).required("factor", price[row] > 0)
        yield str(names[row]), price[row], scheduled_mw[row], factor


def _named(rows: pd.DataFrame) -> pd.DataFrame:
    """The IFM's rows, each with one name for its constraint, direction and contingency."""
    rows = rows[rows["market"] == "ifm"]
    contingency = (" after " + rows["contingency"]).where(rows["contingency"] != "", "")
    reversed_name = rows["constraint"] + " reversed"
    return rows.assign(
        name=reversed_name.where(rows["direction"] < 0, rows["constraint"]) + contingency
    )


def balancing_account(books: Books) -> Iterator[Posting]:
    """Clear the congestion charge (SET-9) that no CRR received or has reserved (11.2.4.5)."""
    collected = total(books.congestion([ENERGY], Period.HOUR), 1)
    paid = books.pool([HOURLY_VALUE, OPTION_WAIVER, DAILY_SURPLUS, MONTHLY_FUND], Period.DAY)
    yield books.allocate(BALANCING, -(collected + paid))
