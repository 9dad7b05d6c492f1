"""BIL-24, BIL-25, BIL-27, BIL-28: sharing a default, wrong payments and the market's funds."""

import pandas as pd
import pytest

from cluster.billing.publishing import archived, publish
from market.faults import InputError
from settlement.billing.cash.allocation import allocate_default
from settlement.billing.cash.clearing import clear
from settlement.billing.cash.look_back import quarter_of
from settlement.billing.cash.recoveries import recover
from settlement.billing.cash.reserves import end_year, pay_out_surplus
from settlement.billing.cash.shares import default_shares
from settlement.billing.cash.terms import (
    BANK_RATES,
    DEFAULT_ELECTIONS,
    DEFAULT_HISTORY,
    DEFAULT_PARTIES,
    DEFAULT_SHARES,
)
from settlement.billing.cash.wrong_payments import report_overpayment, report_underpayment
from settlement.billing.invoices.apart import issue_apart
from settlement.billing.invoices.notices import give_notice
from settlement.billing.invoices.weekly import issue_weekly
from settlement.billing.journal import Account, Entry, Item, Record
from settlement.billing.periodic.terms import NERC_DEMAND
from settlement.billing.settings import SETTINGS
from settlement.tables import STATEMENT_LINES, VOLUMES
from tests.settlement.billing.cash.market import (
    GMC,
    RATES,
    act,
    bill,
    defaulted,
    give_shares,
    load,
    paid_out,
    pay,
    usd,
)
from tests.settlement.billing.invoices.books import load_rates, on, state, weekly


class Made(Record):
    kind = "made"
    key = property(lambda self: "by hand")


def enter(store, day, *entries):
    act(store, lambda journal: journal.append(Made(on=on(day)), entries))


def shares_on(store, day):
    return default_shares(store.books, quarter_of(on(day)), on(day)).by_party


def billed(allocation):
    return {claim.party: claim.cents / 100 for claim in allocation.claims}


def test_a_default_is_billed_by_the_blended_shares_and_recovered_for_its_payers(store):
    """The sixth example."""
    bases = {"A": (50, 40, 30), "B": (50, 40, 50), "D": (0, 20, 20)}
    load(store, DEFAULT_HISTORY, *((2024, 4, party, *each) for party, each in bases.items()))
    assert shares_on(store, "06-10") == pytest.approx({"A": 0.37, "B": 0.47, "D": 0.16})
    invoices = defaulted(store)
    made = act(store, allocate_default, "D", on("06-10"))
    assert billed(made) == {"A": 10_571.43, "B": 13_428.57}
    assert made.basis == "the look-back over 2024-Q4"
    # Seven days to 06-17 bear 0.14% of 10,571.43, -1,571.43 and -9,000.
    assert made.interest_cents == {"A": 14_80, "B": -2_20, "C": -12_60}
    assert act(store, allocate_default, "D", on("06-11")) == made

    second = {each.party: each for each in act(store, issue_weekly, on("06-11"))}
    assert [each.cents for each in second.values()] == [10_586_23, -1_573_63, -9_012_60]
    pay(store, "06-17", 10_586.23, second["A"])
    act(store, clear, on("06-17"))
    assert usd(store, Account.DUE) == {"D": 24_000}
    pay(store, "06-20", 24_000, invoices["D"])
    repaid = store.books.entries(Account.CASH, refs=["distribution-1"])
    assert dict(repaid[["party", "cents"]].to_numpy()) == {"A": -10_571_43, "B": -13_428_57}
    assert usd(store, Account.FUND) == {GMC: -4_000}


def test_new_books_share_by_what_they_hold_and_say_so(store):
    defaulted(store)
    made = act(store, allocate_default, "D", on("06-10"))
    # No volumes: 40% goes by the 100,000 payable, and 60% by the 200,000 invoiced without GMC.
    weights = {"A": 0.016 + 0.012, "B": 0.24 + 0.18, "C": 0.144 + 0.108, "E": 0.228}
    expected = {party: 24_000 * weight / 0.928 for party, weight in weights.items()}
    assert billed(made) == pytest.approx(expected, abs=0.01)
    assert "no look-back quarter" in made.basis


def test_the_volume_base_is_the_mean_of_each_month_s_largest_figure(store):
    months = {
        "2024-10-15": [("A", "day_ahead_supply", 300), ("A", "real_time_supply", 100)],
        "2024-11-15": [("A", "real_time_supply", 288), ("B", "gross_load", 400)],
    }
    for day, rows in months.items():
        lines = STATEMENT_LINES.complete(pd.DataFrame({"party": ["A"], "amount_usd": [0.0]}))
        volumes = VOLUMES.complete(pd.DataFrame(rows, columns=["party", "kind", "quantity"]))
        tables = {"statement_lines": lines, "volumes": volumes}
        named = {"period": day, "version": "T+9B", "number": 1, "on": on("2024-12-02")}
        publish(store, "test", archived(store, tables, **named), lines)
    # A has 300 + 288, and B has 1.03 * 400.
    assert shares_on(store, "04-01") == pytest.approx({"A": 0.588, "B": 0.412})


def test_a_bankrupt_s_default_takes_the_shares_of_the_eve_of_its_filing(store):
    give_shares(store, A=1)
    load(store, DEFAULT_SHARES, (2025, 1, "E", 1))
    load(store, DEFAULT_PARTIES, ("D", "", "2025-04-01"))
    defaulted(store)
    with pytest.raises(InputError, match=r"only \$0.00 of it may be left"):
        act(store, allocate_default, "D", on("06-10"), left_cents=100)
    with pytest.raises(InputError, match="no unpaid default"):
        act(store, allocate_default, "E", on("06-10"))
    assert billed(act(store, allocate_default, "D", on("06-10"))) == {"E": 24_000}


def test_a_newcomer_shares_from_its_second_quarter_on_its_own_quarters(store):
    rows = [(2024, quarter, "A", 1, 1, 1) for quarter in (1, 2, 3, 4)]
    load(store, DEFAULT_HISTORY, *rows, (2024, 4, "N", 1, 1, 1))
    assert shares_on(store, "03-31") == {"A": 1}
    # A's mean is 3.5 / 4, and N's is 0.5 / 1.
    assert shares_on(store, "04-01") == pytest.approx({"A": 7 / 11, "N": 4 / 11})


def test_a_changed_election_reaches_one_more_quarter_each_quarter(store):
    figures = {"A": (1, 1, 1), "B": (1, 1, 1), "C": (2, 2, 2)}
    quarters = [(year, quarter) for year in (2023, 2024, 2025) for quarter in (1, 2, 3, 4)]
    load(store, DEFAULT_HISTORY, *((*q, p, *f) for q in quarters for p, f in figures.items()))
    elections = ("B", "2024-10-01", "common_control", "A"), ("C", "2024-10-02", "joint_powers", "A")
    load(store, DEFAULT_ELECTIONS, *elections)
    days = ("2024-12-31", "01-01", "04-01", "07-01", "10-01")
    found = [shares_on(store, day) for day in days]
    assert [each.get("B", 0) * 16 for each in found] == pytest.approx([4, 3, 2, 1, 0])
    assert found[-1] == pytest.approx({"A": 0.5, "C": 0.5})


def test_a_small_default_after_the_final_statement_may_stay_with_the_reserve(store):
    load_rates(store, RATES)
    give_shares(store, A=1)
    state(store, "06-02", {"D": 0.0, "B": 0.0}, version="T+24M")
    state(store, "06-03", {"D": 3_000, "B": -3_000}, version="directed-1")
    owed = weekly(store, "06-04")["D"].cents / 100
    act(store, clear, on("06-10"))
    made = act(store, allocate_default, "D", on("06-10"), left_cents=2_000_00)
    assert billed(made) == pytest.approx({"A": owed - 2_000, "ISO:reserve": 2_000})


def test_a_default_on_a_reliability_coordinator_invoice_is_spread_by_nerc_demand(store):
    """BIL-17."""
    load_rates(store, RATES)
    load(store, NERC_DEMAND, ("A", 2024, 300), ("B", 2024, 100), ("D", 2024, 600))
    ref = "reliability_coordinator/2025"
    owed = Entry(Account.UNBILLED_APART, "D", 8_000_00, Item.MARKET, ref)
    enter(store, "01-02", owed, Entry(Account.FUND, GMC, -8_000_00, Item.MARKET, ref))
    (invoice,) = act(store, issue_apart, "reliability_coordinator", on("01-02"))
    act(store, clear, invoice.due)
    with pytest.raises(InputError, match="separate invoice"):
        act(store, allocate_default, "D", invoice.due)
    made = act(store, allocate_default, "D", invoice.due, by_nerc_demand=True)
    assert billed(made) == {"A": 6_000, "B": 2_000}


@pytest.fixture
def cleared(store):
    invoices = bill(store, {"E": 90_000, "A": -30_000, "B": -30_000, "C": -30_000})
    pay(store, "06-10", 90_000, invoices["E"])
    act(store, clear, on("06-10"))
    load(store, BANK_RATES, ("prime", "2025-01-01", 3.65))
    return invoices


def overpay(store, invoices):
    short = {invoices["B"].number: 7_500_00, invoices["C"].number: 2_500_00}
    return act(store, report_overpayment, invoices["A"].number, 10_000_00, short, on("06-11"))


def test_an_overpayment_returned_in_time_bears_prime_interest_for_the_underpaid(store, cleared):
    assert overpay(store, cleared) == overpay(store, cleared)
    assert paid_out(store) == {"A": 40_000, "B": 22_500, "C": 27_500}
    pay(store, "06-12", 10_000, cleared["A"])
    assert paid_out(store) == dict.fromkeys("ABC", 30_000)
    assert usd(store, Account.UNBILLED) == {"A": 2, "B": -1.5, "C": -0.5}


def test_an_overpayment_that_is_kept_is_a_default(store, cleared):
    pay(store, "06-10", 10_000, purpose="security", party="A")
    overpay(store, cleared)
    assert act(store, recover, on("06-12")) == []
    act(store, recover, on("06-17"))
    assert usd(store, Account.DUE) == {}
    assert usd(store, Account.UNBILLED) == {"A": 10, "B": -7.5, "C": -2.5}


def test_cash_negligently_held_past_five_days_earns_interest(store, cleared):
    for day in ("06-27", "06-30"):
        act(store, report_underpayment, cleared["B"].number, 10_000_00, on(day), negligent=True)
    assert usd(store, Account.UNBILLED) == {"B": -20}


def test_the_penalty_reserve_s_excess_goes_to_the_gmc(store):
    """BIL-22."""
    cash = Entry(Account.CASH, "D", 5_200_000_00, Item.PAYMENT)
    enter(store, "06-01", cash, Entry(Account.FUND, "ISO:penalty_reserve", -cash.cents, cash.item))
    with pytest.raises(InputError, match="not over"):
        act(store, end_year, 2025, on("12-30"))
    for _ in range(2):
        act(store, end_year, 2025, on("12-31"))
    assert usd(store, Account.FUND) == {GMC: -200_000, "ISO:penalty_reserve": -5_000_000}


def test_the_surplus_above_the_board_s_level_is_shared_as_the_gmc_is(store):
    bill(store, {"A": 300, "B": 100}, gmc={"A": 300, "B": 100})
    pay(store, "06-05", 1_800, purpose="surplus")
    with pytest.raises(InputError, match="surplus_level_usd"):
        act(store, pay_out_surplus, on("06-06"))
    load(store, SETTINGS, ("surplus_level_usd", "1000"))
    for day in ("06-06", "06-06", "06-07"):
        act(store, pay_out_surplus, on(day))
    assert usd(store, Account.UNBILLED) == {"A": -600, "B": -200}
    with pytest.raises(InputError, match="no penalty"):
        act(store, give_notice, "late_penalty", "surplus/paid-2025-06-06", on("06-09"))
