"""Interest and costs on an overdue amount (BIL-21, tariff section 11.29.13.1)."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta

from settlement.billing.amounts import split
from settlement.billing.cash.accounts import GRID_MANAGEMENT, INTERNAL, SURPLUS, account_to_bill
from settlement.billing.cash.bank_rates import BankRate
from settlement.billing.cash.debts import Debt
from settlement.billing.cash.records import Default, DefaultInterest
from settlement.billing.invoices.interest import interest_cents
from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Account, Entry, Item, Journal


def charge_interest(
    journal: Journal,
    debt: Invoice | Default,
    cents: int,
    on: date,
    bearers: Mapping[str, int],
    costs_cents: int = 0,
) -> None:
    """Bill them on the next invoice, on which the bearers are credited pro rata."""
    if isinstance(debt, Default) and debt.overpaid_on and on <= debt.due:
        start = debt.overpaid_on
        days = (start + timedelta(n) for n in range((on - start).days))
        interest = BankRate(journal, "prime").interest_cents(dict.fromkeys(days, cents))
    else:
        start, interest = debt.due, interest_cents(journal, cents, debt.due, on)
    if not interest and not costs_cents:
        return
    invoice = debt.invoice if isinstance(debt, Default) else debt.number
    record = DefaultInterest(
        on=on,
        invoice=invoice,
        number=len(journal.all(DefaultInterest, f"{invoice}/")) + 1,
        party=debt.party,
        overdue_cents=cents,
        start=start,
        interest_cents=interest,
        costs_cents=costs_cents,
    )
    credits = Counter(split(interest, dict(sorted(bearers.items())) or {SURPLUS: 1}))
    credits[SURPLUS] += credits.pop(INTERNAL, 0)
    credits[GRID_MANAGEMENT] += costs_cents
    entries = [
        Entry(account_to_bill(party), party, -credit, Item.INTEREST, record.key)
        for party, credit in credits.items()
    ]
    owed = Entry(Account.UNBILLED, debt.party, interest + costs_cents, Item.INTEREST, record.key)
    journal.append(record, [owed, *entries])


def next_bearers(debt: Debt, passed_cents: int, cents: int) -> dict[str, int]:
    """Whom the debtor's next cents will repay, after some that it has just paid."""
    start = debt.recovered_cents + passed_cents
    parts: Counter[str] = Counter()
    for claim in debt.repayments(start + cents):
        parts[claim.party] += claim.cents
    for claim in debt.repayments(start):
        parts[claim.party] -= claim.cents
    return dict(+parts)
