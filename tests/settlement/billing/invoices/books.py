"""Books with hand-made statements, for the tests of invoices."""

from datetime import date

import pandas as pd

from cluster.billing.publishing import archived, publish
from settlement.billing.invoices.terms import INTEREST_RATES
from settlement.billing.invoices.weekly import issue_weekly
from settlement.billing.journal import Account
from settlement.billing.statements import versions
from settlement.billing.terms import load_terms
from settlement.tables import STATEMENT_LINES

DAY = "2025-05-20"
# A day bears 0.02% in the second quarter of 2025, and 0.01% in the third.
RATES = {(2025, 2): 7.3, (2025, 3): 3.65}


def on(day):
    """`06-04` is in 2025."""
    return date.fromisoformat(day if len(day) > 5 else f"2025-{day}")


def do(store, operation, *given):
    with store.books.writing("test") as journal:
        return operation(journal, *given)


def state(store, day, charges, period=DAY, version=None):
    """Publish the period's next version. `charges` is dollars by party, or by (party, charge)."""
    rows = [(*((at, "Energy") if isinstance(at, str) else at), usd) for at, usd in charges.items()]
    rows = pd.DataFrame(rows, columns=["party", "charge", "amount_usd"]).assign(rule="SET-5")
    lines, earlier = STATEMENT_LINES.complete(rows), len(versions(store.books, period))
    version = version or ("T+9B", "T+70B", "T+11M")[earlier]
    named = {"period": period, "version": version, "number": earlier + 1, "on": on(day)}
    return publish(store, "test", archived(store, {"statement_lines": lines}, **named), lines)


def load_rates(store, percents=RATES):
    rows = [(*quarter, percent) for quarter, percent in percents.items()]
    do(store, load_terms, INTEREST_RATES, pd.DataFrame(rows, columns=INTEREST_RATES.names), on(DAY))


def weekly(store, day):
    return by_party(do(store, issue_weekly, on(day)))


def by_party(invoices):
    return {invoice.party: invoice for invoice in invoices}


def cents(invoices):
    return {party: invoice.cents for party, invoice in invoices.items()}


def balances(store, account=Account.DUE):
    return dict(store.books.balances(account, by=["party"]).to_numpy())
