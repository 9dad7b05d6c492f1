"""The weekly run (BIL-13, tariff section 11.29.10)."""

from datetime import date, timedelta

from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.invoices.netting import invoices_of, issue, waiting
from settlement.billing.invoices.recalculations import add_interest
from settlement.billing.invoices.records import ESTIMATE, PERIOD, Invoice, InvoiceRun, Withholding
from settlement.billing.journal import Account, Journal, refusal
from settlement.billing.statements import versions

WEEKLY = "W"


def issue_weekly(journal: Journal, on: date) -> list[Invoice]:
    """Bill all that was entered before `on`. A run that stands is returned as it is."""
    name = f"{WEEKLY}{on:%Y%m%d}"
    if held := journal.find(InvoiceRun, name):
        return invoices_of(journal, held)
    check_issue_date(journal, on)
    if later := [run.on for run in journal.all(InvoiceRun, WEEKLY) if run.on > on]:
        problem = f"the run of {max(later)} has been issued already"
        raise refusal(f"invoices of {on}", problem, "Name a later week")
    unbilled = waiting(journal, Account.UNBILLED, before=on)
    held_back = {ref for ref in {e.ref for e in unbilled} if _awaits_statement(journal, ref, on)}
    unbilled = [entry for entry in unbilled if entry.ref not in held_back]
    if not unbilled:
        return []
    run = InvoiceRun(on=on, name=name, due=calendar_of(journal).payment_date(on))
    return issue(journal, run, [*unbilled, *add_interest(journal, run, unbilled)])


def next_payment_date(journal: Journal, on: date) -> date:
    """Of the run that will bill what is entered `on` a day. One that is issued takes no more."""
    calendar = calendar_of(journal)
    latest = max([on, *(run.on for run in journal.all(InvoiceRun, WEEKLY))])
    return calendar.payment_date(calendar.invoice_date(latest + timedelta(days=1)))


def check_issue_date(journal: Journal, on: date) -> None:
    calendar = calendar_of(journal)
    if (following := calendar.invoice_date(on)) != on:
        problem = "invoices go out on Wednesday, or the business day after a holiday (BIL-13)"
        last = calendar.invoice_date(on - timedelta(weeks=1))
        dates = f"{last} or {following}" if last < on else f"{following}"
        raise refusal(f"invoices of {on}", problem, f"Date them {dates}")


def _awaits_statement(journal: Journal, ref: str, on: date) -> bool:
    """An estimate, or a withheld charge, is taken back with the statement that corrects it."""
    period, _, rest = ref.partition("/")
    if not PERIOD.fullmatch(period):
        return False
    if rest == ESTIMATE:
        billed = 0
    elif withheld := journal.find(Withholding, ref):
        billed = withheld.version_number
    else:
        return False
    later = [each.key for each in versions(journal, period)[billed:] if each.on < on]
    # One that waits for an invoice of its own has corrected nothing yet.
    apart = {entry.ref.partition("/")[2] for entry in waiting(journal, Account.UNBILLED_APART)}
    return not later or later[0] in apart
