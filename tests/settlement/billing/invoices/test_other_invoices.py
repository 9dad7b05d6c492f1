"""BIL-17, BIL-18: separate invoices, estimated ones, and withheld charges."""

import pandas as pd
import pytest

from market.faults import InputError
from settlement.billing.cash.clearing import clear
from settlement.billing.invoices.apart import issue_apart
from settlement.billing.invoices.estimates import ESTIMATES, issue_estimated
from settlement.billing.invoices.notices import give_notice
from settlement.billing.invoices.records import InvoiceRun
from settlement.billing.invoices.withholding import withhold
from settlement.billing.journal import Account, Entry, Item, Record
from settlement.billing.periodic.terms import OUTSIDE_BILLS
from settlement.billing.terms import load_terms
from tests.settlement.billing.invoices.books import (
    DAY,
    balances,
    by_party,
    cents,
    do,
    load_rates,
    on,
    state,
    weekly,
)


class Posted(Record):
    kind = "posted"
    ref: str

    @property
    def key(self):
        return self.ref


def post(store, ref, day, account=Account.UNBILLED_APART, item=Item.MARKET):
    entries = [Entry(account, "A", 500, item, ref), Entry(Account.FUND, "ISO:x", -500, item, ref)]
    do(store, lambda journal: journal.append(Posted(on=on(day), ref=ref), entries))


def apart(store, kind, day, due=None):
    return by_party(do(store, issue_apart, kind, on(day), due))


def test_each_yearly_charge_has_its_own_dates(store):
    """BIL-17. All are issued on Wednesday 1 October. Columbus Day, the 13th, is a B but no FB."""
    bill = {"charge": "nerc_final", "year": 2026, "bill": "W", "billed_on": "2025-09-02"}
    do(store, load_terms, OUTSIDE_BILLS, pd.DataFrame([bill | {"amount_usd": 5}]), on("09-02"))
    for ref, due, dispute_by, clerical_only, issue_by in (
        ("ferc/2024", "10-07", "10-31", False, None),
        ("nerc_preliminary/2026", "10-31", "10-11", True, "08-31"),
        ("nerc_final/2026", "10-23", "10-11", True, "09-23"),
        ("reliability_coordinator/2026", "10-31", "10-31", False, "2026-01-02"),
        ("frequency_response/2025", "10-23", "10-08", True, "10-15"),
    ):
        post(store, ref, "09-30")
        assert weekly(store, "10-01") == {}
        (invoice,) = apart(store, ref.split("/")[0], "10-01").values()
        assert (invoice.cents, invoice.due, invoice.dispute_by) == (500, on(due), on(dispute_by))
        assert invoice.clerical_only == clerical_only
        assert store.books.find(InvoiceRun, invoice.run).issue_by == (issue_by and on(issue_by))
        assert apart(store, invoice.apart, "10-01") == {"A": invoice}
    assert (balances(store), balances(store, Account.UNBILLED_APART)) == ({"A": 2500}, {})


def test_a_ferc_invoice_goes_with_a_weekly_run_and_its_true_up_is_due_in_five_days(store):
    """BIL-17."""
    post(store, "ferc/2024", "09-30")
    post(store, "ferc/2023/true_up", "09-30")
    for kind, day, due, words in (
        ("ferc", "10-02", None, "Wednesday"),
        ("ferk", "10-01", None, "Did you mean 'ferc'"),
        ("nerc_final", "10-01", on("12-01"), "only a FERC invoice"),
    ):
        with pytest.raises(InputError, match=words):
            apart(store, kind, day, due)
    issued = do(store, issue_apart, "ferc", on("10-01"), on("12-01"))
    due = {period: each.due for each in issued for period in each.period_cents}
    assert due == {"2023": on("10-08"), "2024": on("12-01")}


def test_an_award_is_billed_alone_with_interest_five_days_after_notice(store):
    """BIL-17. Labor Day is in the notice. To 11 September is 0.42% and then 0.72%."""
    load_rates(store)
    state(store, "06-03", {"A": 100, "B": -100})
    weekly(store, "06-04")
    award = state(store, "08-28", {"A": -9900, "B": 9900})
    with pytest.raises(InputError, match="no directed rerun"):
        do(store, give_notice, "directed_rerun", award.key, on("08-28"))
    notice = do(store, give_notice, "dispute_award", award.key, on("08-28"))
    assert do(store, give_notice, "dispute_award", award.key, on("08-29")) == notice
    assert weekly(store, "09-03") == {}
    with pytest.raises(InputError, match="2025-09-05 or later"):
        apart(store, "dispute_award", "09-04")
    issued = apart(store, "dispute_award", "09-05")
    assert cents(issued) == {"A": -1_011_430, "B": 1_011_430}
    assert (issued["A"].due, {line.ref for line in issued["A"].lines}) == (on("09-11"), {award.key})


def test_black_start_lines_or_a_penalty_leave_the_weekly_run_and_the_rest_stays(store):
    """BIL-17."""
    black_start = {("A", "Black start allocation"): 30, ("C", "Black start cost"): -30}
    statement = state(store, "06-03", {"A": 100, "B": -100, **black_start})
    post(store, "late-5", "06-03", Account.UNBILLED, Item.PENALTY)
    with pytest.raises(InputError, match="Name one of late-5"):
        do(store, give_notice, "late_penalty", "late", on("06-03"))
    do(store, give_notice, "late_penalty", "late-5", on("06-03"))
    do(store, give_notice, "black_start", statement.key, on("06-03"))
    assert cents(weekly(store, "06-04")) == {"A": 10_000, "B": -10_000}
    assert cents(apart(store, "black_start", "06-10")) == {"A": 3000, "C": -3000}
    assert cents(apart(store, "late_penalty", "06-10")) == {"A": 500}


def estimated(store, day, *rows):
    rows = pd.DataFrame(rows, columns=ESTIMATES.names)
    return by_party(do(store, issue_estimated, rows, on(day), "guess.csv"))


def test_an_estimate_is_payable_and_its_statement_corrects_it(store):
    """BIL-18."""
    rows = (DAY, "A", 1000), (DAY, "B", -1000)
    first = estimated(store, "06-05", *rows)
    assert (first["A"].estimated, first["A"].due) == (True, on("06-11"))
    assert estimated(store, "06-05", *rows) == first
    assert (balances(store), weekly(store, "06-11")) == ({"A": 100_000, "B": -100_000}, {})
    state(store, "06-12", {"A": 900, "B": -850, "C": -50})
    assert cents(weekly(store, "06-18")) == {"A": -10_000, "B": 15_000, "C": -5000}
    assert balances(store, Account.UNBILLED) == {}
    for day, period, party, usd, words in (
        ("06-05", DAY, "B", -1, "other estimates"),
        ("06-20", DAY, "B", -1, "has a statement"),
        ("06-20", "2025-05-21", "B", -2, r"add up to -\$1.00"),
        ("06-20", "2025-06", "B", -1, "has not ended"),
        ("06-20", "May", "B", -1, "column period: it is no trading day"),
        ("06-20", "2025-05-21", "ISO:reserve", -1, "own accounts"),
    ):
        with pytest.raises(InputError, match=words):
            estimated(store, day, (period, "A", 1), (period, party, usd))


def test_a_withheld_charge_is_not_due_and_falls_on_those_who_were_credited(store):
    """BIL-18. B returns $10,000 with 112.29 of interest, and A neither pays nor earns any."""
    load_rates(store)
    state(store, "06-03", {"A": 500, ("A", "Penalty"): 10_000, "B": -10_500})
    number = weekly(store, "06-04")["A"].number
    for *wrong, day, words in (
        ("W1", DAY, "Penalty", 1, "06-05", "no such invoice"),
        (number, "2025-05-21", "Penalty", 1, "06-05", f"Name one of {DAY}"),
        (number, DAY, "penalty", 1, "06-05", "Did you mean 'Penalty'"),
        (number, DAY, "Penalty", 1_000_001, "06-05", r"comes to \$10,000.00"),
        (number, DAY, "Penalty", 1, "06-11", "to 2025-06-10"),
    ):
        with pytest.raises(InputError, match=words):
            do(store, withhold, *wrong, "It ran as told", on(day))
    for _ in range(2):
        do(store, withhold, number, DAY, "Penalty", 1_000_000, "It ran as told", on("06-05"))
    do(store, clear, on("06-10"))
    with pytest.raises(InputError, match="cleared on 2025-06-10"):
        do(store, withhold, number, DAY, "Energy", 1, "Too late", on("06-10"))
    assert (balances(store)["A"], weekly(store, "06-11")) == (50_000, {})
    state(store, "08-28", {"A": 500, "B": -500})
    assert cents(weekly(store, "09-03")) == {"A": 0, "B": 1_011_229}
    assert balances(store, Account.UNBILLED) == {}
