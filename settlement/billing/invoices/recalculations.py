"""The interest that a run adds to the differences that it bills (BIL-16)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.invoices.interest import InterestRates, interest_rates
from settlement.billing.invoices.records import (
    RESERVE,
    Invoice,
    InvoiceRun,
    RecalculationInterest,
    Withholding,
)
from settlement.billing.journal import Account, Entry, Item, Journal
from settlement.billing.statements import Statement, versions

# Billed out of the middle of a statement, whose other lines hold the funds' side.
BLACK_START = "black_start"


def add_interest(journal: Journal, run: InvoiceRun, unbilled: Iterable[Entry]) -> list[Entry]:
    """Post the interest on what the run is about to bill, and return the parties' entries."""
    by_ref: dict[str, list[Entry]] = defaultdict(list)
    for entry in unbilled:
        by_ref[entry.ref].append(entry)
    rates, added = interest_rates(journal), []
    # Reversed, so that the first run to bill a statement is the one that counts.
    past = [each for each in journal.all(InvoiceRun)[::-1] if each.apart != BLACK_START]
    paid_on = {ref: each.due for each in past for ref in each.refs}
    paid_on = dict.fromkeys(by_ref, run.due) | paid_on
    for ref, amounts in by_ref.items():
        source = ref.removeprefix(f"{run.apart}/")
        start = _interest_from(journal, source, paid_on)
        if start is None or start >= run.due:
            continue
        if run.apart != BLACK_START:
            amounts = [*amounts, *_funds_side(journal, source)]
        record = RecalculationInterest(on=run.on, run=run.name, ref=ref, start=start, end=run.due)
        entries = _interest(rates, record, amounts)
        journal.append(record, entries)
        added += [entry for entry in entries if entry.account != Account.FUND]
    return added


def _interest_from(journal: Journal, ref: str, paid_on: Mapping[str, date]) -> date | None:
    """None for what bears no interest."""
    statement = journal.find(Statement, ref)
    if statement is None:
        # Its correction earns the debtor interest on money that it never paid. This undoes that.
        withheld = journal.find(Withholding, ref)
        invoice = journal.find(Invoice, withheld.invoice) if withheld else None
        return invoice.due if invoice else None
    # A year's later versions add charges as they fall due, which were never owed before.
    if statement.number == 1 or statement.period.isdigit():
        return None
    initial = versions(journal, statement.period)[0]
    if initial.key in paid_on:
        return paid_on[initial.key]
    # It had nothing to bill, so the payments calendar says when it would have been paid.
    calendar = calendar_of(journal)
    return calendar.payment_date(calendar.invoice_date(initial.on + timedelta(days=1)))


def _funds_side(journal: Journal, ref: str) -> list[Entry]:
    rows = journal.entries(Account.FUND, kind=Statement, key=ref)[["party", "cents", "item"]]
    return [Entry(Account.FUND, party, cents, Item(item)) for party, cents, item in rows.to_numpy()]


def _interest(
    rates: InterestRates, record: RecalculationInterest, amounts: Iterable[Entry]
) -> list[Entry]:
    nets: Counter[tuple[Account, str]] = Counter()
    for amount in amounts:
        nets[amount.account, amount.party] += amount.cents
    entries = [
        Entry(account, party, cents, Item.INTEREST, record.ref)
        for (account, party), net in nets.items()
        if (cents := rates.interest_cents(net, record.start, record.end))
    ]
    rest = -sum(entry.cents for entry in entries)
    return [*entries, Entry(Account.FUND, RESERVE, rest, Item.INTEREST, record.ref)]
