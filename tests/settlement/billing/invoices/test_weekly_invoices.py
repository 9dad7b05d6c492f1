"""BIL-13 to BIL-16: the weekly run, its netting and its interest."""

from fractions import Fraction

import pandas as pd
import pytest

from market.faults import InputError
from settlement.billing.invoices.interest import InterestRates, interest_cents
from settlement.billing.invoices.terms import AGREEMENTS
from settlement.billing.journal import Account
from settlement.billing.terms import load_terms
from tests.settlement.billing.invoices.books import (
    RATES,
    balances,
    cents,
    do,
    load_rates,
    on,
    state,
    weekly,
)


def test_a_run_bills_once_what_was_published_before_its_day(store):
    """BIL-13, example 1."""
    state(store, "06-03", {"A": 100, "B": -100})
    state(store, "06-04", {"A": 50, "B": -50}, "2025-05-21")
    first = weekly(store, "06-04")
    assert cents(first) == {"A": 10_000, "B": -10_000}
    assert (first["B"].number, first["B"].due) == ("W20250604-002", on("06-10"))
    assert weekly(store, "06-04") == first
    assert cents(weekly(store, "06-18")) == {"A": 5000, "B": -5000}
    assert weekly(store, "06-25") == {}
    assert balances(store) == {"A": 15_000, "B": -15_000}
    for day, words in (("06-26", "2025-06-25 or 2025-07-02"), ("06-11", "run of 2025-06-18")):
        with pytest.raises(InputError, match=words):
            weekly(store, day)


def test_a_federal_holiday_puts_off_the_issue_or_the_payment(store):
    """BIL-13. Veterans Day, on which the ISO is open, is a Tuesday in 2025, a Wednesday in 2026."""
    state(store, "11-04", {"A": 100, "B": -100})
    assert weekly(store, "11-05")["A"].due == on("11-12")
    state(store, "2026-11-10", {"A": 100, "B": -100}, "2026-10-28")
    with pytest.raises(InputError, match="2026-11-12"):
        weekly(store, "2026-11-11")
    assert weekly(store, "2026-11-12")["A"].due == on("2026-11-18")


def test_periods_are_netted_and_the_reserve_covers_a_small_net(store):
    """BIL-14, BIL-15, example 2. B's net is exactly $10, and C's is a small credit."""
    state(store, "06-03", {"A": 1200, "B": -1200}, "2025-05-18")
    state(store, "06-03", {"A": -1150.25, "B": 1150.25}, "2025-05-19")
    state(store, "06-03", {"A": -41, "B": 59.75, "C": -5, "ISO:crr_fund": -13.75})
    invoices = weekly(store, "06-04")
    assert list(invoices["A"].period_cents.values()) == [120_000, -115_025, -4100, -875]
    assert cents(invoices) == {"A": 0, "B": 1000, "C": 0}
    assert balances(store, Account.FUND) == {"ISO:crr_fund": -1375, "ISO:reserve": 875 - 500}
    assert (balances(store), balances(store, Account.UNBILLED)) == ({"B": 1000}, {})


def test_the_earliest_agreement_of_the_first_type_governs(store):
    """BIL-14."""
    rows = [
        ("A", "rights", "crr", "2010-01-01", ""),
        ("A", "later", "sc", "2020-01-01", ""),
        ("A", "sooner", "sc", "2015-01-01", ""),
        ("A", "lapsed", "transmission_control", "2005-01-01", "2025-06-04"),
        ("B", "to come", "sc", "2025-07-01", ""),
    ]
    do(store, load_terms, AGREEMENTS, pd.DataFrame(rows, columns=AGREEMENTS.names), on("06-01"))
    state(store, "06-03", {"A": 100, "B": -100})
    assert [each.agreement for each in weekly(store, "06-04").values()] == ["sooner", ""]


def test_interest_of_the_example(store):
    """BIL-16, example 3."""
    load_rates(store, {(2025, 3): 8})
    assert interest_cents(store.books, 1_000_000, on("07-08"), on("09-19")) == 16_000
    assert interest_cents(store.books, -1_000_000, on("07-08"), on("09-19")) == -16_000
    assert interest_cents(store.books, 1_000_000, on("09-19"), on("07-08")) == 0


def test_interest_is_rounded_and_compounds_at_each_quarter_s_end():
    """BIL-16. A day at 10% on 5 cents is half a cent, and then a day at 50% on 6 cents is 3."""
    rates = InterestRates({(2025, 4): Fraction(1, 10), (2026, 1): Fraction(1, 2)})
    assert rates.interest_cents(5, on("12-31"), on("2026-01-01")) == 1
    assert rates.interest_cents(-5, on("12-31"), on("2026-01-02")) == -4


def test_a_difference_bears_interest_from_the_initial_payment_date(store):
    """BIL-16. From 10 June to 9 September: 21 days, or 0.42%, and then 70 days, or 0.7%.

    $10,000 earns 42.00 and 70.29, $9,000 37.80 and 63.26, and each $500 2.10 and 3.51.
    """
    state(store, "06-03", {"A": 40_000, "B": -40_000})
    weekly(store, "06-04")
    state(store, "08-28", {"A": 50_000, "B": -49_000, "C": -500, "ISO:crr_fund": -500})
    load_rates(store, {(2025, 3): 3.65})
    before = store.books.entries()
    with pytest.raises(InputError, match="no rate for 2025 quarter 2"):
        weekly(store, "09-03")
    assert store.books.entries().equals(before)

    load_rates(store, RATES)
    assert cents(weekly(store, "09-03")) == {"A": 1_011_229, "B": -910_106, "C": -50_561}
    assert balances(store, Account.FUND) == {"ISO:crr_fund": -50_561, "ISO:reserve": -1}
    assert balances(store, Account.UNBILLED) == {}


def test_a_difference_that_is_billed_with_its_initial_statement_bears_none(store):
    """BIL-16."""
    state(store, "06-03", {"A": 100, "B": -100})
    state(store, "08-28", {"A": 150, "B": -150})
    assert cents(weekly(store, "09-03")) == {"A": 15_000, "B": -15_000}


def test_a_year_s_later_charges_bear_no_interest(store):
    """BIL-16."""
    state(store, "06-03", {"A": 100, "B": -100}, "2025")
    weekly(store, "06-04")
    state(store, "08-28", {"A": 150, "B": -150}, "2025")
    assert cents(weekly(store, "09-03")) == {"A": 5000, "B": -5000}
