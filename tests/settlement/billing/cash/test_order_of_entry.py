"""BIL-20, BIL-22, BIL-24, BIL-26: the order in which things are entered changes no cent."""

import pandas as pd
import pytest

from settlement.billing.cash.allocation import allocate_default
from settlement.billing.cash.clearing import clear
from settlement.billing.cash.receipts import RECEIPTS, receive_all
from settlement.billing.cash.standing import standing
from settlement.billing.invoices.estimates import issue_estimated
from settlement.billing.invoices.weekly import issue_weekly
from settlement.billing.journal import Account
from tests.settlement.billing.cash.market import (
    act,
    bill,
    defaulted,
    give_shares,
    paid_out,
    pay,
    usd,
)
from tests.settlement.billing.invoices.books import on, state


def late_usd(store):
    return [late.cents / 100 for late, _ in standing(store.books, "D", on("06-30")).late]


@pytest.mark.parametrize(
    ("security", "day", "failure"), [(900, "06-11", True), (300, "06-10", False)]
)
def test_what_proves_paid_in_time_is_not_late_whatever_security_met(store, security, day, failure):
    invoice = bill(store, {"D": 1_000, "B": -1_000})["D"]
    pay(store, "06-01", 100, purpose="prepayment", party="D")
    pay(store, "06-01", security, purpose="security", party="D")
    act(store, clear, on("06-10"))
    pay(store, day, 899.99, invoice, bank_failure=failure)
    assert late_usd(store) == [900]
    pay(store, day, 0.01, invoice, bank_failure=failure)
    assert late_usd(store) == []
    assert usd(store, Account.PREPAID) == {"D": -security}


def test_only_what_came_after_the_cutoff_is_late_in_whichever_row_it_stands(store):
    number = bill(store, {"D": 1_000, "B": -1_000})["D"].number
    rows = [("1", 100, number, "14:30"), ("2", 900, number, "9:00")]
    rows = pd.DataFrame(rows, columns=["reference", "amount_usd", "invoice", "time"])
    act(store, receive_all, RECEIPTS.complete(rows), on("06-10"), "bank.csv")
    assert late_usd(store) == [100]


def test_a_credit_is_set_off_against_another_run_that_falls_due_with_it(store):
    invoices = bill(store, {"D": -1_000, "E": 1_000})
    rows = {"period": "2025-05-30", "party": ["D", "B"], "amount_usd": [600, -600]}
    act(store, issue_estimated, pd.DataFrame(rows), on("06-04"), "estimates")
    pay(store, "06-10", 1_000, invoices["E"])
    act(store, clear, on("06-10"))
    assert paid_out(store) == {"B": 600, "D": 400}


def test_a_backdated_allocation_bears_interest_until_the_run_that_bills_it(store):
    give_shares(store, A=1)
    invoices = defaulted(store)
    state(store, "06-10", {"A": 100, "E": -100}, "2025-05-28")
    act(store, issue_weekly, on("06-11"))
    made = act(store, allocate_default, "D", on("06-10"))
    # Fourteen days to 06-24 bear 0.28% of 24,000, -15,000 and -9,000.
    assert made.interest_cents == {"A": 67_20, "B": -42_00, "C": -25_20}

    # A small recovery waits, and asking for the allocation again does not release it.
    pay(store, "06-12", 1_000, invoices["D"])
    before = store.books.entries()
    assert act(store, allocate_default, "D", on("06-13")) == made
    assert store.books.entries().equals(before)
