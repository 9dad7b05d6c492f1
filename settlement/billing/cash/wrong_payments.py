"""Creditors that were paid too much or too little (BIL-27, tariff section 11.29.19)."""

from collections.abc import Mapping
from datetime import date

from settlement.billing.amounts import dollars
from settlement.billing.cash.accounts import GRID_MANAGEMENT, INTERNAL, due_cents, invoice_named
from settlement.billing.cash.debts import borne_by_fund, own_cash_cents, total
from settlement.billing.cash.records import (
    Claim,
    Clearing,
    Default,
    Overpayment,
    Rank,
    Underpayment,
)
from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.invoices.interest import interest_cents
from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Account, Entry, Item, Journal, refusal

REPORT_BUSINESS_DAYS, HOLD_BUSINESS_DAYS = 2, 5


def report_overpayment(
    journal: Journal, advice: str, cents: int, underpaid_cents: Mapping[str, int], on: date
) -> Overpayment:
    """What an advice was overpaid by, and which advices went short for it.

    The market's own cash bears what they do not. The creditor returns it as a receipt.
    """
    overpaid, paid_on = _paid_advice(journal, advice, on)
    claims = [
        Claim(invoice=advice, rank=Rank.CREDITOR, party=party, advice=number, cents=short)
        for number, short in sorted(underpaid_cents.items())
        for party in [_paid_advice(journal, number, on)[0].party]
    ]
    if (rest := cents - total(claims)) > 0:
        claims.append(Claim(invoice=advice, rank=Rank.INTERNAL, party=INTERNAL, cents=rest))
    default = Default(
        invoice=advice,
        party=overpaid.party,
        run=overpaid.run,
        apart=overpaid.apart,
        due=calendar_of(journal).federal_business_days_after(paid_on, REPORT_BUSINESS_DAYS),
        on=paid_on,
        cents=cents,
        overpaid_on=paid_on,
    )
    record = Overpayment(on=on, default=default, claims=tuple(claims))
    if held := journal.find(Overpayment, advice):
        journal.append(record)
        return held
    _check_overpayment(journal, record, rest)
    entries = _misplaced(overpaid.party, advice, cents)
    for claim in claims:
        is_cut = bool(claim.advice)
        entries += (
            _misplaced(claim.party, claim.advice, -claim.cents) if is_cut else borne_by_fund(claim)
        )
    journal.append(record, entries)
    return record


def report_underpayment(
    journal: Journal, advice: str, cents: int, on: date, *, negligent: bool = False
) -> Underpayment:
    """Pay what the market kept by mistake, with interest if it was negligent past 5FB."""
    underpaid, paid_on = _paid_advice(journal, advice, on)
    held = journal.find(Underpayment, f"{advice}/underpaid")
    start = calendar_of(journal).federal_business_days_after(paid_on, HOLD_BUSINESS_DAYS)
    interest = interest_cents(journal, cents, start, on) if negligent and not held else 0
    record = Underpayment(
        on=on,
        advice=advice,
        party=underpaid.party,
        cents=cents,
        negligent=negligent,
        interest_cents=held.interest_cents if held else interest,
    )
    if not held:
        _check_underpayment(journal, advice, cents)
    # The books have shown it as paid all along, so only the interest is new.
    entries = [
        Entry(Account.UNBILLED, underpaid.party, -interest, Item.INTEREST, record.key),
        Entry(Account.FUND, GRID_MANAGEMENT, interest, Item.INTEREST, record.key),
    ]
    journal.append(record, entries)
    return held or record


def _misplaced(party: str, advice: str, cents: int) -> list[Entry]:
    return [
        Entry(Account.DUE, party, cents, Item.PAYMENT, advice),
        Entry(Account.CASH, party, -cents, Item.PAYMENT, advice),
    ]


def _paid_advice(journal: Journal, number: str, on: date) -> tuple[Invoice, date]:
    advice = invoice_named(journal, number)
    if advice.cents >= 0:
        raise refusal(f"invoice {number}", "it is no payment advice", "Name a creditor's advice")
    clearing = journal.find(Clearing, advice.run)
    if not clearing or on < clearing.on:
        problem = f"nothing had been paid on it by {on}"
        raise refusal(f"advice {number}", problem, "Check the date, or clear its run first")
    return advice, clearing.on


def _check_overpayment(journal: Journal, record: Overpayment, own_cents: int) -> None:
    advice, subject = record.key, f"advice {record.key}"
    if own_cents < 0:
        problem = f"the underpayments come to {dollars(-own_cents)} more than its overpayment"
        raise refusal(subject, problem, "Report the rest with `gridclear cash underpaid`")
    if own_cents > max(own_cash_cents(journal), 0):
        problem = f"the market had no {dollars(own_cents)} of its own to overpay it with"
        raise refusal(subject, problem, "Name the advices that were underpaid")
    if short := due_cents(journal).get(advice):
        problem = f"{dollars(-short)} of it is still to be paid"
        raise refusal(subject, problem, "Report an overpayment once the advice is paid in full")
    for claim in record.claims:
        if claim.advice == advice:
            raise refusal(subject, "it is both overpaid and underpaid", "Give the difference")
        if claim.advice:
            _check_underpayment(journal, claim.advice, claim.cents)


def _check_underpayment(journal: Journal, advice: str, cents: int) -> None:
    if journal.find(Overpayment, advice):
        raise refusal(f"advice {advice}", "it was reported as overpaid", "Check its number")
    paid = -int(journal.entries(Account.CASH, refs=[advice])["cents"].sum())
    if cents > paid:
        problem = f"the books show only {dollars(paid)} as paid on it"
        raise refusal(f"advice {advice}", problem, "Give what it went short by")
