"""Invoices with what is still due on each."""

from dataclasses import dataclass

from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Account, Journal


@dataclass(frozen=True)
class Standing:
    invoice: Invoice
    # Positive while the party has yet to pay, and negative while it has yet to be paid.
    open_cents: int


def standing_of(journal: Journal, invoices: list[Invoice]) -> list[Standing]:
    due = dict(journal.balances(Account.DUE, by=["ref"]).to_numpy())
    return [Standing(invoice, int(due.get(invoice.number, 0))) for invoice in invoices]


def list_invoices(journal: Journal, party: str | None = None, *, only_open: bool) -> list[Standing]:
    """In the order of their issue."""
    invoices = [each for each in journal.all(Invoice) if party in (None, each.party)]
    return [each for each in standing_of(journal, invoices) if each.open_cents or not only_open]
