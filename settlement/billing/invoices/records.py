"""An invoice or a payment advice, as the books hold it (BIL-14)."""

import re
from datetime import date

from pydantic import BaseModel, ConfigDict

from settlement.billing.journal import Item, Record

RESERVE = "ISO:reserve"
# An estimate is billed under the ref PERIOD/estimate, as if it were a version (BIL-18).
ESTIMATE = "estimate"
PERIOD = re.compile(r"\d{4}(-\d\d){0,2}")


class InvoiceLine(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    # The statement, or the other record, that it bills.
    ref: str
    item: Item
    cents: int

    @property
    def period(self) -> str:
        """Its billing period: a trading day, a month or a year. Blank if it is of none."""
        return next(filter(PERIOD.fullmatch, self.ref.split("/")[:2]), "")


class Invoice(Record):
    """It moves its lines to `Account.DUE`, item by item, with its number as their `ref`."""

    kind = "invoice"

    number: str
    party: str
    # The invoices of one run are paid out of one another, and add up to what the funds take.
    run: str
    # Blank for the weekly run; else the kind of separate invoice (BIL-17).
    apart: str = ""
    due: date
    lines: tuple[InvoiceLine, ...]
    # The one that governs the party, if the books know of any (BIL-14).
    agreement: str = ""
    estimated: bool = False
    # The last day to dispute a separate invoice. Others are disputed through their statements.
    dispute_by: date | None = None
    clerical_only: bool = False

    @property
    def key(self) -> str:
        return self.number

    @property
    def cents(self) -> int:
        """Positive for an invoice, and negative for a payment advice."""
        return sum(line.cents for line in self.lines)

    @property
    def period_cents(self) -> dict[str, int]:
        """Each billing period's total, oldest first, and last that of the lines of none."""
        totals: dict[str, int] = {}
        for line in sorted(self.lines, key=lambda line: (not line.period, line.period)):
            totals[line.period] = totals.get(line.period, 0) + line.cents
        return totals


class InvoiceRun(Record):
    """The invoices that were issued together. Their numbers are its name and a count."""

    kind = "invoice_run"

    name: str
    due: date
    apart: str = ""
    estimated: bool = False
    # What its invoices' lines refer to.
    refs: tuple[str, ...] = ()
    # The day by which the tariff wanted it issued, if it sets one (BIL-17).
    issue_by: date | None = None

    @property
    def key(self) -> str:
        return self.name


class RecalculationInterest(Record):
    """The interest that a run adds to a difference or a withheld charge (BIL-16)."""

    kind = "recalculation_interest"

    run: str
    ref: str
    start: date
    end: date

    @property
    def key(self) -> str:
        return f"{self.run}/{self.ref}"


class InvoiceNotice(Record):
    """It takes amounts out of the weekly run, for an invoice of their own (BIL-17)."""

    kind = "invoice_notice"

    apart: str
    ref: str

    @property
    def key(self) -> str:
        return f"{self.apart}/{self.ref}"


class Withholding(Record):
    """An instruction not to pay a wrong charge, which waits for its correction (BIL-18)."""

    kind = "withholding"

    invoice: str
    period: str
    charge: str
    cents: int
    reason: str
    # The number of the period's version that holds the wrong charge.
    version_number: int

    @property
    def key(self) -> str:
        return f"{self.period}/withheld/{self.invoice}/{self.charge}"
