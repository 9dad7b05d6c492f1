"""How a party stands: what it owes, is owed and has on deposit, and its late payments."""

from dataclasses import dataclass
from datetime import date

from settlement.billing.cash.accounts import balance_cents, check_party, due_cents, invoice_named
from settlement.billing.cash.debts import debts, total
from settlement.billing.cash.lateness import consequence, late_payments
from settlement.billing.cash.records import LatePayment
from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Account, Journal
from settlement.billing.settings import settings


@dataclass(frozen=True)
class Standing:
    party: str
    # Each with what is still owed on it, which is negative if the market owes it.
    open_invoices: list[tuple[Invoice, int]]
    unbilled_cents: int
    in_default_cents: int
    # What it bears of others' defaults.
    bears_cents: int
    prepaid_cents: int
    security_cents: int
    # Those of the last 12 months, each with its consequence (BIL-22).
    late: list[tuple[LatePayment, str]]


def standing(journal: Journal, party: str, on: date) -> Standing:
    """Its balances as they are now, and the late payments of the 12 months to `on`."""
    check_party(journal, party)
    rules, owed = settings(journal), debts(journal)
    unbilled = (Account.UNBILLED, Account.UNBILLED_APART)
    return Standing(
        party=party,
        open_invoices=[
            (invoice_named(journal, n), c) for n, c in due_cents(journal, party).items()
        ],
        unbilled_cents=sum(balance_cents(journal, account, party) for account in unbilled),
        in_default_cents=sum(sum(d.owed_cents.values()) for d in owed if d.party == party),
        bears_cents=total(c for debt in owed for c in debt.claims if c.party == party),
        prepaid_cents=-balance_cents(journal, Account.PREPAID, party),
        security_cents=-balance_cents(journal, Account.SECURITY, party),
        late=[(each, consequence(each.count, rules)) for each in late_payments(journal, party, on)],
    )
