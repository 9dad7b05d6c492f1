"""What the `cash` commands print."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date

from gridclear.cli.terminal import console, count, figure, say, show_table, show_title
from settlement.billing.amounts import dollars
from settlement.billing.cash.accounts import due_cents, invoice_named, uncleared_runs
from settlement.billing.cash.debts import debts, total
from settlement.billing.cash.happenings import Happened
from settlement.billing.cash.lateness import consequence
from settlement.billing.cash.look_back import quarter_name, quarter_of
from settlement.billing.cash.records import Allocation, Claim, Clearing, Receipt
from settlement.billing.cash.shares import default_shares
from settlement.billing.cash.standing import standing
from settlement.billing.cash.wrong_payments import HOLD_BUSINESS_DAYS
from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.invoices.records import InvoiceRun
from settlement.billing.journal import Journal
from settlement.billing.settings import settings


def line(text: str) -> None:
    say(console(), text)


def by_party(title: str, cents: Mapping[str, int], otherwise: str = "") -> None:
    if cents:
        _table(title, ["Party", ">$"], [(party, _usd(each)) for party, each in cents.items()])
    elif otherwise:
        line(otherwise)


def receipts(journal: Journal, given: list[Receipt], happened: Happened) -> None:
    new, due = {each.reference for each in happened.receipts}, due_cents(journal)
    rows = [
        (
            each.reference,
            each.party,
            each.invoice or each.purpose,
            _usd(each.cents),
            _usd(due.get(each.invoice, 0)) if each.invoice else "",
            "" if each.reference in new else "a repeat",
        )
        for each in given
    ]
    title = (
        f"{count(len(new), 'receipt')} entered: {dollars(sum(r.cents for r in happened.receipts))}"
    )
    _table(title, ["Reference", "Party", "For", ">$", ">Still owed $", ""], rows)
    happenings(journal, happened)


def clearings(journal: Journal, cleared: list[Clearing], happened: Happened) -> None:
    if not cleared:
        following = [f" The next is {r.name}, on {r.due}." for r in uncleared_runs(journal)[:1]]
        line(f"No run is due.{''.join(following)}")
    for each in cleared:
        rows = [
            ("Due from debtors", each.due_in_cents),
            ("Collected", each.collected_cents),
            ("Due to the market's accounts", each.funds_due_cents),
            ("Due to creditors", each.due_out_cents),
            ("Paid to creditors", each.paid_out_cents),
        ]
        _table(f"Run {each.run} cleared on {each.on}", ["", ">$"], [(n, _usd(c)) for n, c in rows])
        unpaid = [(d.party, d.invoice, _usd(d.cents)) for d in each.defaults]
        _table("Not paid", ["Debtor", "Invoice", ">$"], unpaid)
        by_party("Borne by", _sums(each.claims))
        due = next(run.due for run in journal.all(InvoiceRun, each.run) if run.name == each.run)
        if each.on > calendar_of(journal).federal_business_days_after(due, HOLD_BUSINESS_DAYS):
            line(f"That is over {HOLD_BUSINESS_DAYS} business days after its payment date, {due}.")
    happenings(journal, happened)


def happenings(journal: Journal, happened: Happened, otherwise: str = "") -> None:
    rules = settings(journal)
    notes = [
        f"{invoice_named(journal, each.invoice).party}: {dollars(each.cents)} of its "
        f"{each.source} was drawn for {each.invoice}."
        for each in happened.drawings
    ]
    notes += [
        f"{each.party}: late payment {each.count} in 12 months, of {dollars(each.cents)}: "
        f"{dollars(each.penalty_cents) + ' ' if each.penalty_cents else ''}"
        f"{consequence(each.count, rules)}."
        for each in happened.late
    ]
    notes += [f"{each.invoice} no longer counts as late." for each in happened.excused]
    notes += [
        f"{each.party}: {dollars(each.interest_cents)} of interest since {each.start}"
        f"{f' and {dollars(each.costs_cents)} of costs' if each.costs_cents else ''}"
        ", for its next invoice."
        for each in happened.interest
    ]
    if notes:
        line("")
    for note in notes:
        line(note)
    repaid = _sums(claim for each in happened.distributions for claim in each.repaid)
    by_party("Recovered and repaid", repaid, "" if notes else otherwise)


def allocation(made: Allocation) -> None:
    billed, repaid = _sums(made.claims), _sums(made.repaid)
    rows = []
    for party in sorted({*billed, *repaid, *made.interest_cents}):
        parts = billed.get(party, 0), -repaid.get(party, 0), made.interest_cents.get(party, 0)
        rows.append((party, *map(_usd, parts), _usd(sum(parts))))
    title = f"{made.party}'s default of {dollars(total(made.claims))} allocated on {made.on}"
    _table(title, ["Party", ">Billed $", ">Repaid $", ">Interest $", ">Net $"], rows)
    line(f"Based on {made.basis}.")
    line(f"It is on the weekly invoices that are due on {made.due}.")


def defaults(journal: Journal) -> None:
    if not (standing_debts := debts(journal)):
        line("No default stands.")
    for debt in standing_debts:
        rows = [
            (each.invoice, each.due, _usd(each.cents), _usd(debt.owed_cents[each.invoice]))
            for each in debt.defaults
        ]
        title = f"{debt.party} owes {dollars(sum(debt.owed_cents.values()))}"
        _table(title, ["Invoice", "Due", ">Default $", ">Still owed $"], rows)
        by_party("Borne by", _sums(debt.claims))
        if debt.recovered_cents:
            line(f"{dollars(debt.recovered_cents)} is recovered, and waits to be passed on.")


def shares(journal: Journal, on: date) -> None:
    found, name = default_shares(journal, quarter_of(on), on), quarter_name(quarter_of(on))
    rows = [(party, figure(100 * share, 4)) for party, share in found.by_party.items()]
    _table(f"Shares of a default in {name}", ["Party", ">%"], rows)
    line(f"From {found.basis}." if rows else f"Nobody has a share in {name} yet.")


def standing_of(journal: Journal, party: str, on: date) -> None:
    found = standing(journal, party, on)
    balances = [
        ("Owed on invoices", sum(cents for _, cents in found.open_invoices)),
        ("In default", found.in_default_cents),
        ("Still to be billed", found.unbilled_cents),
        ("Bears of others' defaults", found.bears_cents),
        ("Prepayment", found.prepaid_cents),
        ("Security", found.security_cents),
    ]
    _table(party, ["", ">$"], [(name, _usd(cents)) for name, cents in balances])
    rows = [(i.number, i.due, _usd(i.cents), _usd(cents)) for i, cents in found.open_invoices]
    _table("Open invoices and advices", ["Number", "Due", ">Amount $", ">Still owed $"], rows)
    late = [
        (each.invoice, _usd(each.cents), each.count, _usd(each.penalty_cents), words)
        for each, words in found.late
    ]
    headings = ["Invoice", ">Late $", ">Count", ">Penalty $", "Consequence"]
    _table(f"Late payments in the 12 months to {on}", headings, late)


def _usd(cents: int) -> str:
    return figure(cents / 100)


def _sums(claims: Iterable[Claim]) -> dict[str, int]:
    cents: Counter[str] = Counter()
    for claim in claims:
        cents[claim.party] += claim.cents
    return dict(sorted(cents.items()))


def _table(title: str, headings: list[str], rows: Iterable[tuple[object, ...]]) -> None:
    if rows := list(rows):
        out = console()
        show_title(out, title)
        show_table(out, headings, rows)
