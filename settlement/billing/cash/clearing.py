"""Clearing a run on its payment date (BIL-19, BIL-20, tariff sections 11.29.12 and 11.29.13)."""

from collections.abc import Collection
from datetime import date

from market.faults import suggest
from settlement.billing.amounts import cents_of
from settlement.billing.cash.accounts import (
    DEPOSITS,
    FERC_TRUST,
    GRID_MANAGEMENT,
    INTERNAL,
    PENALTY_RESERVE,
    check_party,
    due_cents,
    fund_cents,
    uncleared_runs,
)
from settlement.billing.cash.debts import (
    Payer,
    borne_by_fund,
    collected_cents,
    own_cash_cents,
    total,
)
from settlement.billing.cash.default_interest import charge_interest
from settlement.billing.cash.deposits import draw, held_cents
from settlement.billing.cash.lateness import note_late
from settlement.billing.cash.receipts import creditors_kept_waiting
from settlement.billing.cash.records import Claim, Clearing, Default, Rank
from settlement.billing.cash.recoveries import recover
from settlement.billing.cash.shortfall import by_default, cuts
from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.invoices.netting import invoices_of
from settlement.billing.invoices.records import RESERVE, Invoice, InvoiceRun
from settlement.billing.journal import Account, Entry, Item, Journal, refusal
from settlement.billing.settings import settings


def clear(journal: Journal, on: date, run: str = "", spare: Collection[str] = ()) -> list[Clearing]:
    """Clear a run, or else all that are due. Returns that run's clearing, or all of the day's.

    The security of the parties in `spare` is left alone through the next FB.
    """
    for party in spare:
        check_party(journal, party)
    runs = [r for r in uncleared_runs(journal) if (r.name == run if run else r.due <= on)]
    for each in _in_turn(journal, runs):
        _clear_run(journal, each, on, spare)
        recover(journal, on)
    found = [c for c in journal.all(Clearing) if (c.run == run if run else c.on == on)]
    if run and not found:
        cure = suggest(run, [r.name for r in journal.all(InvoiceRun)], "See `gridclear invoices`")
        raise refusal(f"run {run}", "the books have no such run of invoices", cure)
    return found


def _in_turn(journal: Journal, runs: list[InvoiceRun]) -> list[InvoiceRun]:
    """Of runs that fall due together, one that pays another's debtor waits, for the set-off."""
    due, invoices = due_cents(journal), {run.name: invoices_of(journal, run) for run in runs}
    unpaid = {it.party for its in invoices.values() for it in its if due.get(it.number, 0) > 0}

    def turn(run: InvoiceRun) -> tuple[date, bool]:
        return run.due, any(it.cents < 0 and it.party in unpaid for it in invoices[run.name])

    return sorted(runs, key=turn)


def _clear_run(journal: Journal, run: InvoiceRun, on: date, spare: Collection[str]) -> None:
    invoices = invoices_of(journal, run)
    numbers = [each.number for each in invoices]
    if on < (earliest := max([run.due, *journal.entries(Account.DUE, refs=numbers)["on"]])):
        why = "its payment date is" if earliest == run.due else "it has a payment of"
        raise refusal(f"run {run.name}", f"{why} {earliest}", "Clear it on that day or later")
    grace = calendar_of(journal).federal_business_days_after(run.due, 1)
    due, defaults = due_cents(journal), []
    for invoice in invoices:
        spared = grace if invoice.party in spare and on <= grace else None
        if unpaid := _collect(journal, invoice, max(due.get(invoice.number, 0), 0), on, spared):
            default = _default(run, on, invoice.number, invoice.party, unpaid)
            defaults.append(default.model_copy(update={"spared_through": spared}))
    creditors = [
        Claim(invoice="", rank=Rank.CREDITOR, party=each.party, advice=each.number, cents=-cents)
        for each in invoices
        if (cents := due.get(each.number, 0)) < 0
    ]
    collected = collected_cents(journal, numbers)
    due_in = collected + sum(each.cents for each in defaults)
    funds_due = due_in - total(creditors)

    # Funds that owe the run pay in first, and so may leave the reserves nothing to lend.
    own = max(own_cash_cents(journal), 0)
    paid_in = min(max(-funds_due, 0), own)
    drawn = _reserves_drawn(journal, min(due_in - collected, own - paid_in))
    if unfunded := max(-funds_due, 0) - paid_in:
        defaults.append(_default(run, on, run.name, RESERVE, unfunded))
    owed = [*_owed_to_funds(invoices, funds_due), *creditors]
    small = cents_of(settings(journal).small_creditor_usd)
    short = cuts(owed, collected + paid_in + total(drawn), small)
    claims = by_default([*drawn, *short], defaults)

    cut = {claim.advice: claim.cents for claim in short if claim.advice}
    entries = [entry for claim in claims if not claim.advice for entry in borne_by_fund(claim)]
    payer = Payer(journal, on)
    for creditor in creditors:
        paid = creditor.cents - cut.get(creditor.advice, 0)
        entries.append(Entry(Account.DUE, creditor.party, paid, Item.PAYMENT, creditor.advice))
        entries += payer.pay(creditor.party, paid, creditor.advice)
    clearing = Clearing(
        on=on,
        run=run.name,
        due_in_cents=due_in,
        collected_cents=collected,
        funds_due_cents=funds_due,
        due_out_cents=total(creditors),
        paid_out_cents=total(creditors) - sum(cut.values()),
        defaults=tuple(defaults),
        claims=tuple(claims),
    )
    journal.append(clearing, entries)


def _default(run: InvoiceRun, on: date, invoice: str, party: str, cents: int) -> Default:
    return Default(
        invoice=invoice, party=party, run=run.name, apart=run.apart, due=run.due, on=on, cents=cents
    )


def _collect(journal: Journal, invoice: Invoice, owed: int, on: date, spared: date | None) -> int:
    """Draw the debtor's prepayment and then its security. Returns what is still unpaid."""
    party, number = invoice.party, invoice.number
    if owed and (prepaid := min(owed, held_cents(journal, party, "prepayment", invoice.due))):
        draw(journal, party, number, "prepayment", prepaid, on)
        owed -= prepaid
    if not owed:
        return 0
    note_late(journal, invoice, owed, on)
    for source in DEPOSITS:
        if source == "security" and spared:
            continue
        if cents := min(owed, held_cents(journal, party, source, on)):
            draw(journal, party, number, source, cents, on)
            charge_interest(journal, invoice, cents, on, creditors_kept_waiting(journal, invoice))
            owed -= cents
    return owed


def _reserves_drawn(journal: Journal, cents: int) -> list[Claim]:
    rules, drawn = settings(journal), list[Claim]()
    reserves = [
        (Rank.RESERVE, RESERVE, cents_of(rules.reserve_floor_usd)),
        (Rank.PENALTY_RESERVE, PENALTY_RESERVE, 0),
    ]
    for rank, fund, floor in reversed(reserves) if rules.penalty_reserve_first else reserves:
        wanted = cents - total(drawn)
        if wanted and (part := min(wanted, fund_cents(journal, fund) - floor)) > 0:
            drawn.append(Claim(invoice="", rank=rank, party=fund, cents=part))
    return drawn


def _owed_to_funds(invoices: list[Invoice], cents: int) -> list[Claim]:
    """The funds' net take, by rank. What some of them pay in comes off the lowest ranks."""
    lines = [line for invoice in invoices for line in invoice.lines]
    claims: list[Claim] = []
    for rank, fund, billed in (
        (Rank.GMC, GRID_MANAGEMENT, sum(line.cents for line in lines if line.item is Item.GMC)),
        (Rank.FERC, FERC_TRUST, sum(line.cents for line in lines if line.item is Item.FERC)),
        (Rank.INTERNAL, INTERNAL, cents),
    ):
        if (part := min(billed, cents - total(claims))) > 0:
            claims.append(Claim(invoice="", rank=rank, party=fund, cents=part))
    return claims
