"""Separate invoices, and their dates (BIL-17, tariff sections 11.19, 11.20, 11.29.10.3, 11.34)."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from market.faults import suggest
from settlement.billing.cycle.calendar import Calendar, calendar_of
from settlement.billing.invoices.netting import invoices_of, issue, waiting
from settlement.billing.invoices.notices import AFTER_NOTICE, billable_from
from settlement.billing.invoices.recalculations import add_interest
from settlement.billing.invoices.records import Invoice, InvoiceNotice, InvoiceRun
from settlement.billing.invoices.weekly import check_issue_date
from settlement.billing.journal import Account, Entry, Journal, refusal
from settlement.billing.periodic.terms import OUTSIDE_BILLS
from settlement.billing.terms import terms

SEPARATE = "S"
YEARLY = ("ferc", "nerc_preliminary", "nerc_final", "reliability_coordinator", "frequency_response")
KINDS = (*YEARLY, *AFTER_NOTICE)
YEAR = re.compile(r"/(\d{4})\b")


@dataclass(frozen=True)
class Dates:
    due: date
    dispute_by: date | None = None
    clerical_only: bool = False


def issue_apart(journal: Journal, kind: str, on: date, due: date | None = None) -> list[Invoice]:
    """Bill what waits for this kind of invoice. Returns all of its kind that are dated `on`."""
    if kind not in KINDS:
        cure = suggest(kind, KINDS, f"Choose from {', '.join(KINDS)}")
        raise refusal(kind, "there is no such separate invoice (BIL-17)", cure)
    if due and (kind != "ferc" or due <= on):
        problem = "only a FERC invoice states its own due date, after its issue (BIL-17)"
        raise refusal(f"due date {due}", problem, "Leave it out, or name a later one")
    calendar, name = calendar_of(journal), f"{SEPARATE}{on:%Y%m%d}-"
    batches: dict[Dates, list[Entry]] = defaultdict(list)
    for entry in _ready(journal, kind, on):
        batches[_dates(calendar, kind, entry.ref, on, due)].append(entry)
    if batches and kind == "ferc":
        check_issue_date(journal, on)
    for dates, amounts in batches.items():
        deadlines = [_issue_by(journal, calendar, kind, ref) for ref in {e.ref for e in amounts}]
        run = InvoiceRun(
            on=on,
            name=f"{name}{len(journal.all(InvoiceRun, name)) + 1}",
            due=dates.due,
            apart=kind,
            issue_by=min(filter(None, deadlines), default=None),
        )
        billed = [*amounts, *add_interest(journal, run, amounts)]
        issue(journal, run, billed, dispute_by=dates.dispute_by, clerical_only=dates.clerical_only)
    runs = [run for run in journal.all(InvoiceRun, name) if run.apart == kind]
    return [invoice for run in runs for invoice in invoices_of(journal, run)]


def _ready(journal: Journal, kind: str, on: date) -> list[Entry]:
    """What is entered by then, and whose notice, if it needs one, has run."""
    amounts = waiting(journal, Account.UNBILLED_APART, before=on + timedelta(days=1))
    amounts = [entry for entry in amounts if entry.ref.startswith(f"{kind}/")]
    notices = [journal.find(InvoiceNotice, ref) for ref in {entry.ref for entry in amounts}]
    early = {n.key: day for n in notices if n and on < (day := billable_from(journal, n))}
    ready = [entry for entry in amounts if entry.ref not in early]
    issued = journal.all(InvoiceRun, f"{SEPARATE}{on:%Y%m%d}-")
    if early and not ready and all(run.apart != kind for run in issued):
        first = min(early, key=early.__getitem__)
        problem = "its notice has not run for 5 business days (BIL-17)"
        raise refusal(first, problem, f"Invoice it on {early[first]} or later")
    return ready


def _dates(calendar: Calendar, kind: str, ref: str, on: date, stated: date | None) -> Dates:
    def federal(days: int) -> date:
        return calendar.federal_business_days_after(on, days)

    match kind:
        case "ferc":
            due = federal(5) if "true_up" in ref else stated or calendar.payment_date(on)
            return Dates(due, calendar.business_days_after(on, 22))
        case "nerc_preliminary":
            return Dates(on + timedelta(days=30), on + timedelta(days=10), clerical_only=True)
        case "nerc_final":
            return Dates(federal(15), on + timedelta(days=10), clerical_only=True)
        case "reliability_coordinator":
            return Dates(federal(21), federal(21))
        case "frequency_response":
            return Dates(federal(15), federal(5), clerical_only=True)
    return Dates(calendar.payment_date(on))


def _issue_by(journal: Journal, calendar: Calendar, kind: str, ref: str) -> date | None:
    """A late invoice is still owed, so this is reported and not enforced."""
    entered: date = journal.entries(Account.UNBILLED_APART, refs=[ref])["on"].min()
    year = int(found[1]) if (found := YEAR.search(ref)) else entered.year
    bills = terms(journal, OUTSIDE_BILLS)
    own = (bills["charge"] == kind) & (bills["year"] == year) & (bills["billed_on"] <= str(entered))
    billed = max(map(date.fromisoformat, bills.loc[own, "billed_on"]), default=entered)
    match kind:
        case "nerc_preliminary":
            return date(year - 1, 8, 31)
        case "nerc_final":
            return calendar.federal_business_days_after(billed, 15)
        case "reliability_coordinator":
            return calendar.federal_business_days_after(date(year - 1, 12, 31), 1)
        case "frequency_response":
            return calendar.federal_business_days_after(billed, 10)
    return None
