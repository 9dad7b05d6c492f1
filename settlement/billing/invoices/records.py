"""An invoice or a payment advice, as the books hold it (BIL-14)."""

from datetime import date

from pydantic import BaseModel, ConfigDict

from settlement.billing.journal import Item, Record


class InvoiceLine(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    # The statement, or the other record, that it bills.
    ref: str
    item: Item
    cents: int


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

    @property
    def key(self) -> str:
        return self.number

    @property
    def cents(self) -> int:
        """Positive for an invoice, and negative for a payment advice."""
        return sum(line.cents for line in self.lines)
