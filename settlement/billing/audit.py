"""A check of the whole books from their entries and archives (SET-4, BIL-4, BIL-7, BIL-14).

It calls none of the rules that wrote them, and rounds for itself.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from settlement.billing.amounts import dollars
from settlement.billing.cash.records import Overpayment, Receipt
from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Account, Item, Journal
from settlement.billing.statements import Statement

WAITING = (Account.UNBILLED, Account.UNBILLED_APART)
SOURCES = {
    Item.INTEREST: "Interest",
    Item.PENALTY: "Penalties",
    Item.SHORTFALL: "Shortfall items",
    Item.SMALL_AMOUNT: "Small amounts dropped",
}
Sums = Mapping[Any, int]


@dataclass(frozen=True)
class Check:
    name: str
    tested: int
    faults: list[str]


@dataclass(frozen=True)
class Audit:
    checks: list[Check]
    # What the invoices and the payment advices come to, by where it came from.
    invoiced_cents: dict[str, int]
    # Cash in, and then where it went: the other figures add up to it.
    cash_cents: dict[str, int]


def audit_books(journal: Journal, unreadable: tuple[type[Exception], ...] = ()) -> Audit:
    """`unreadable` is what the journal raises for an archive that is lost or damaged."""
    statements, invoices, receipts, entries = _at_one_moment(journal)
    posted = entries[entries["kind"] == Statement.kind]
    archives = _Archives(journal, statements, unreadable)
    cash = _cash(entries)
    checks = [
        _all_zero("Every record balances", _sums(entries, "kind", "key")),
        archives.check(statements, _sums(posted, "key", "party")),
        _all_zero("Each version's differences sum to zero", archives.differences(statements)),
        _invoices_match_entries(invoices, entries),
        _invoices_match_sources(invoices, entries),
        _all_due_is_invoiced(invoices, entries),
        _cash_adds_up(cash, receipts, entries),
    ]
    return Audit(checks, _invoiced(invoices, {each.key for each in statements}), cash)


def _at_one_moment(
    journal: Journal,
) -> tuple[list[Statement], list[Invoice], list[Receipt], pd.DataFrame]:
    """With no lock, so that writers need not wait. The books only grow, so a change shows."""
    while True:
        records = journal.all(Statement), journal.all(Invoice), journal.all(Receipt)
        entries = journal.entries()
        if records == (journal.all(Statement), journal.all(Invoice), journal.all(Receipt)):
            return *records, entries


class _Archives:
    """What each party's archived lines come to, in each version."""

    def __init__(
        self,
        journal: Journal,
        statements: Iterable[Statement],
        unreadable: tuple[type[Exception], ...],
    ) -> None:
        self._totals: dict[tuple[str, int], Sums | None] = {}
        for each in statements:
            try:
                lines = journal.table(each.archive, "statement_lines")
            except unreadable:
                self._totals[each.period, each.number] = None
                continue
            cents = (lines["amount_usd"] * 100).round().astype("int64")
            self._totals[each.period, each.number] = _sums(lines.assign(cents=cents), "party")

    def change(self, statement: Statement) -> Sums | None:
        new = self._totals[statement.period, statement.number]
        old = self._totals.get((statement.period, statement.number - 1), {})
        if new is None or old is None:
            return None
        return {party: new.get(party, 0) - old.get(party, 0) for party in {*new, *old}}

    def differences(self, statements: Iterable[Statement]) -> Sums:
        return {each.key: sum((self.change(each) or {}).values()) for each in statements}

    def check(self, statements: Sequence[Statement], posted: Sums) -> Check:
        expected: dict[tuple[str, str], int] = {}
        faults, unknown = [], set()
        for each in statements:
            if self._totals[each.period, each.number] is None:
                faults.append(f"{each.key}: its archive, {each.archive}, cannot be read")
            if (change := self.change(each)) is None:
                unknown.add(each.key)
            expected |= {(each.key, party): cents for party, cents in (change or {}).items()}
        posted = {place: cents for place, cents in posted.items() if place[0] not in unknown}
        faults += _unequal(expected, posted, "its lines change by", "its entries come to")
        return Check("Each statement's lines agree with its entries", len(statements), faults)


def _invoices_match_entries(invoices: Sequence[Invoice], entries: pd.DataFrame) -> Check:
    own = entries[entries["kind"] == Invoice.kind]
    lines = {(each.number, each.party): each.cents for each in invoices}
    due = _sums(own[own["account"] == Account.DUE], "key", "party")
    faults = list(_unequal(lines, due, "its lines come to", "it made due"))
    dropped = {each.number: _of_item(each, Item.SMALL_AMOUNT) for each in invoices}
    covered = {
        key: -cents for key, cents in _sums(own[own["account"] == Account.FUND], "key").items()
    }
    faults += _unequal(dropped, covered, "it drops", "the reserve account took up")
    faults += [
        f"{each.number}: it drops {dollars(dropped[each.number])}, yet bills {dollars(each.cents)}"
        for each in invoices
        if dropped[each.number] and each.cents
    ]
    return Check("Each invoice's lines agree with what it made due", len(invoices), faults)


def _invoices_match_sources(invoices: Sequence[Invoice], entries: pd.DataFrame) -> Check:
    """What statements and other records posted is billed whole, or is all still waiting."""
    waiting = entries[entries["account"].isin(WAITING)]
    # A separate invoice's ref begins with its kind, which its lines leave out.
    apart = waiting["account"] == Account.UNBILLED_APART
    bare = waiting["ref"].str.replace(r"^[^/]*/", "", regex=True)
    waiting = waiting.assign(source=waiting["ref"].mask(apart, bare))
    place = "party", "source", "item"
    billed: Counter[tuple[str, ...]] = Counter()
    for invoice in invoices:
        for line in invoice.lines:
            if line.item != Item.SMALL_AMOUNT:
                billed[invoice.party, line.ref, line.item] += line.cents
    taken = _sums(waiting[waiting["kind"] == Invoice.kind], *place)
    taken = {key: -cents for key, cents in taken.items()}
    faults = list(_unequal(billed, taken, "invoices bill", "they took from the unbilled"))
    estimated = {line.ref for each in invoices if each.estimated for line in each.lines}
    faults += _billed_otherwise(waiting[~waiting["source"].isin(estimated)])
    name = "Invoices reconcile to statements, interest, penalties and shortfall items"
    return Check(name, len(billed), faults)


def _billed_otherwise(waiting: pd.DataFrame) -> Iterator[str]:
    """In the order that they were written, each invoice must take all that waits, and no more."""
    place = ["account", "party", "ref", "item"]
    rows = waiting.assign(left=waiting.groupby(place)["cents"].cumsum())
    rows = rows[rows["kind"] == Invoice.kind].drop_duplicates([*place, "key"], keep="last")
    for key, ref, left in rows.loc[rows["left"] != 0, ["key", "ref", "left"]].to_numpy():
        yield f"{key}: it leaves {dollars(left)} of {ref} unbilled"


def _all_due_is_invoiced(invoices: Sequence[Invoice], entries: pd.DataFrame) -> Check:
    amounts = {(each.number, each.party): each.cents for each in invoices}
    entries = entries[entries["account"] == Account.DUE]
    due, faults = _sums(entries, "ref", "party"), []
    # An overpaid creditor owes on its advice (BIL-27).
    overpaid = _sums(entries[entries["kind"] == Overpayment.kind], "ref", "party")
    for (ref, party), cents in due.items():
        amount = amounts.get((ref, party), 0)
        if not min(amount, 0) <= cents <= max(amount, overpaid.get((ref, party), 0), 0):
            faults.append(f"{ref}, {party}: {dollars(cents)} is open of {dollars(amount)}")
    return Check("What is open on an invoice is part of its amount", len(due), faults)


def _cash(entries: pd.DataFrame) -> dict[str, int]:
    moved, held = (
        entries.loc[entries["account"] == Account.CASH, "cents"],
        _sums(entries, "account"),
    )
    if moved.empty:
        return {}
    return {
        "In": int(moved[moved > 0].sum()),
        "Out": -int(moved[moved < 0].sum()),
        "The market's accounts": -held.get(Account.FUND, 0),
        "Prepayments and security": -held.get(Account.PREPAID, 0) - held.get(Account.SECURITY, 0),
        "Still to pay out, less still to come in": -sum(
            held.get(account, 0) for account in (Account.DUE, *WAITING)
        ),
    }


def _cash_adds_up(
    cash: Mapping[str, int], receipts: Iterable[Receipt], entries: pd.DataFrame
) -> Check:
    (received, *spent), faults = cash.values() or [0], []
    if received != sum(spent):
        faults.append(f"cash in is {dollars(received)}, but {dollars(sum(spent))} is accounted for")
    moved = entries[entries["account"] == Account.CASH]
    entered = _sums(moved[moved["kind"] == Receipt.kind], "key")
    received_cents = {each.key: each.cents for each in receipts}
    faults += _unequal(received_cents, entered, "the bank received", "its entries come to")
    if (bank := int(moved["cents"].sum())) < 0:
        faults.append(f"{dollars(-bank)} more was paid out than came in")
    return Check("Cash in equals cash out plus the accounts", len(moved), faults)


def _invoiced(invoices: Sequence[Invoice], statements: set[str]) -> dict[str, int]:
    totals = dict.fromkeys(("Statements", *SOURCES.values(), "Other charges"), 0)
    for line in (line for invoice in invoices for line in invoice.lines):
        other = "Statements" if line.ref in statements else "Other charges"
        totals[SOURCES.get(line.item, other)] += line.cents
    return totals | {"Invoices less payment advices": sum(totals.values())} if invoices else {}


def _sums(rows: pd.DataFrame, *by: str) -> dict[Any, int]:
    sums = rows.groupby(list(by), sort=False)["cents"].sum()
    return {place: int(cents) for place, cents in sums.items()}


def _all_zero(name: str, sums: Sums) -> Check:
    faults = [f"{_named(at)}: it is out by {dollars(cents)}" for at, cents in sums.items() if cents]
    return Check(name, len(sums), faults)


def _unequal(left: Sums, right: Sums, left_words: str, right_words: str) -> Iterator[str]:
    for place in dict.fromkeys([*left, *right]):
        if (one := left.get(place, 0)) != (other := right.get(place, 0)):
            sides = f"{left_words} {dollars(one)}, but {right_words} {dollars(other)}"
            yield f"{_named(place)}: {sides}"


def _of_item(invoice: Invoice, item: Item) -> int:
    return sum(line.cents for line in invoice.lines if line.item == item)


def _named(place: str | tuple[str, ...]) -> str:
    return place if isinstance(place, str) else ", ".join(place)
