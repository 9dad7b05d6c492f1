"""A week of hand-made statements, for the tests of payments."""

from datetime import timedelta

import pandas as pd

from cluster.billing.publishing import archived, publish
from settlement.billing.cash.clearing import clear
from settlement.billing.cash.receipts import receive
from settlement.billing.cash.records import Receipt
from settlement.billing.cash.terms import DEFAULT_SHARES
from settlement.billing.invoices.weekly import issue_weekly
from settlement.billing.journal import Account
from settlement.billing.terms import load_terms
from settlement.tables import STATEMENT_LINES
from tests.settlement.billing.invoices.books import load_rates, on

GMC = "ISO:grid_management"
# The fifth example: issued on 06-04, and due on 06-10.
EXAMPLE = {"D": 24_000, "E": 80_000, "A": -4_000, "B": -60_000, "C": -36_000}
# A day bears 0.02%.
RATES = {(year, quarter): 7.3 for year in (2025, 2026) for quarter in (1, 2, 3, 4)}


def act(store, operation, *given, **named):
    with store.books.writing("test") as journal:
        return operation(journal, *given, **named)


def load(store, table, *rows):
    frame = pd.DataFrame(rows, columns=table.names[: len(rows[0])])
    act(store, load_terms, table, frame, on("01-01"))


def bill(store, usd, issued="06-04", gmc=None):
    """Publish a day and invoice it. `gmc` is what of each party's amount is GMC."""
    load_rates(store, RATES)
    gmc, day = gmc or {}, on(issued)
    rows = [(party, "SET-5", amount - gmc.get(party, 0)) for party, amount in usd.items()]
    rows += [(p, "SET-58", amount) for p, amount in {**gmc, GMC: -sum(gmc.values())}.items()]
    lines = STATEMENT_LINES.complete(pd.DataFrame(rows, columns=["party", "rule", "amount_usd"]))
    named = {"period": str(day - timedelta(15)), "version": "T+9B", "number": 1}
    statement = archived(store, {"statement_lines": lines}, on=day - timedelta(1), **named)
    publish(store, "test", statement, lines)
    return {each.party: each for each in act(store, issue_weekly, day)}


def pay(store, day, usd, invoice=None, **named):
    reference = f"R{len(store.books.all(Receipt))}"
    named |= {"invoice": invoice.number} if invoice else {}
    return act(store, receive, on(day), reference=reference, cents=round(usd * 100), **named)


def defaulted(store, **options):
    """The fifth example, cleared without a cent from D."""
    invoices = bill(store, EXAMPLE, gmc={"E": 4_000})
    pay(store, "06-10", 80_000, invoices["E"])
    act(store, clear, on("06-10"), **options)
    return invoices


def give_shares(store, **shares):
    load(store, DEFAULT_SHARES, *((2025, 2, *share) for share in shares.items()))


def usd(store, account):
    rows = store.books.balances(account, by=["party"]).to_numpy()
    return {party: cents / 100 for party, cents in rows}


def paid_out(store):
    return {party: -amount for party, amount in usd(store, Account.CASH).items() if amount < 0}
