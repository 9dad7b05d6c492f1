"""BIL-19 to BIL-23, BIL-26: a payment date, and what follows a default."""

import random
from datetime import timedelta

import pytest

from market.faults import InputError
from settlement.billing.cash.allocation import allocate_default
from settlement.billing.cash.clearing import clear
from settlement.billing.cash.debts import debts, own_cash_cents
from settlement.billing.cash.deposits import credit_prepayment_interest, refund
from settlement.billing.cash.lateness import penalty_cents
from settlement.billing.cash.receipts import receive
from settlement.billing.cash.records import Claim, Rank
from settlement.billing.cash.recoveries import recover
from settlement.billing.cash.shortfall import cuts
from settlement.billing.cash.standing import standing
from settlement.billing.cash.terms import BANK_RATES, CashSettings
from settlement.billing.journal import Account
from settlement.billing.settings import SETTINGS
from tests.settlement.billing.cash.market import (
    GMC,
    act,
    bill,
    defaulted,
    give_shares,
    load,
    paid_out,
    pay,
    usd,
)
from tests.settlement.billing.invoices.books import on


def test_a_shortfall_spares_the_gmc_and_small_creditors(store):
    """The fifth example."""
    defaulted(store)
    assert paid_out(store) == {"A": 4_000, "B": 45_000, "C": 27_000}
    assert usd(store, Account.DUE) == {"B": -15_000, "C": -9_000, "D": 24_000}
    assert usd(store, Account.FUND) == {GMC: -4_000}
    before = store.books.entries()
    assert len(act(store, clear, on("06-10"))) == 1
    assert store.books.entries().equals(before)


def test_with_too_little_for_small_creditors_they_share_what_the_funds_leave():
    owed = [(Rank.GMC, "G", 100), (Rank.FERC, "F", 50), (Rank.CREDITOR, "A", 300)]
    owed += [(Rank.CREDITOR, "B", 100), (Rank.CREDITOR, "C", 500)]
    claims = [Claim(invoice="", rank=rank, party=party, cents=c) for rank, party, c in owed]
    assert {c.party: c.cents for c in cuts(claims, 350, 500)} == {"A": 150, "B": 50, "C": 500}
    assert [c.cents for c in cuts(claims, 120, 500)] == [30, 300, 100, 500]


@pytest.mark.long
def test_a_default_draws_prepayment_security_and_the_reserve_down_to_its_floor(store):
    pay(store, "06-01", 1_000, purpose="prepayment", party="D")
    pay(store, "06-01", 5_000, purpose="security", party="D")
    pay(store, "06-01", 11_000, purpose="reserve")
    invoices = defaulted(store)
    # 18,000 is unpaid, and the reserve lends 10,000.
    assert usd(store, Account.DUE) == {"B": -5_000, "C": -3_000, "D": 18_000}
    assert [late.cents for late, _ in standing(store.books, "D", on("06-10")).late] == [23_000_00]

    # The reserve is repaid first, and the creditors' 2,000 waits. Ten days bear 24.00.
    pay(store, "06-20", 12_000, invoices["D"], costs_cents=50_00)
    assert usd(store, Account.DUE) == {"B": -5_000, "C": -3_000, "D": 6_000}
    assert usd(store, Account.UNBILLED) == {"B": -2.5, "C": -1.5, "D": 74}
    assert usd(store, Account.FUND) == {GMC: -4_050, "ISO:reserve": -11_020}
    assert act(store, recover, on("12-09")) == []
    act(store, recover, on("12-10"))
    assert usd(store, Account.DUE) == {"B": -3_750, "C": -2_250, "D": 6_000}

    # The last of it does not wait, and what is over is D's.
    pay(store, "12-11", 5_000, invoices["D"])
    pay(store, "12-11", 1_500, invoices["D"])
    assert usd(store, Account.DUE) == {}
    assert usd(store, Account.PREPAID) == {"D": -500}


def test_spared_security_is_drawn_after_the_next_day_with_interest(store):
    pay(store, "06-01", 30_000, purpose="security", party="D")
    defaulted(store, spare=["D"])
    assert act(store, recover, on("06-11")) == []
    with pytest.raises(InputError, match="in default"):
        act(store, refund, on("06-11"), reference="x", party="D", source="security", cents=1)
    act(store, recover, on("06-12"))
    assert usd(store, Account.UNBILLED) == {"B": -6, "C": -3.6, "D": 9.6}
    act(store, refund, on("06-12"), reference="x", party="D", source="security", cents=6_000_00)
    assert usd(store, Account.SECURITY) == usd(store, Account.DUE) == {}


def test_a_defaulter_s_later_credit_is_set_off(store):
    defaulted(store)
    invoices = bill(store, {"D": -30_000, "E": 30_000}, "06-11")
    pay(store, "06-17", 30_000, invoices["E"])
    act(store, clear, on("06-17"))
    assert paid_out(store) == {"A": 4_000, "B": 60_000, "C": 36_000, "D": 6_000}


def test_a_dropped_amount_that_no_reserve_covers_is_paid_once_one_can(store):
    invoices = bill(store, {"A": 8.75, "E": 100, "B": -108.75})
    pay(store, "06-10", 100, invoices["E"])
    act(store, clear, on("06-10"))
    assert paid_out(store) == {"B": 100}
    pay(store, "06-12", 50, purpose="reserve")
    assert paid_out(store) == {"B": 108.75}


def test_receipts_are_entered_once_and_refused_by_name(store):
    invoices = bill(store, {"E": 100, "B": -100})
    given = {"reference": "wire", "cents": 100_00, "invoice": invoices["E"].number}
    assert act(store, receive, on("06-09"), **given) == act(store, receive, on("06-10"), **given)
    for day, change, words in (
        ("06-10", {"cents": 1}, "another of that name"),
        ("06-10", {"reference": "2", "invoice": "W1"}, "invoice W1: the books have no such"),
        ("06-10", {"reference": "2", "invoice": invoices["B"].number}, "payment advice"),
        ("06-10", {"reference": "2", "party": "B"}, "is E's, not B's"),
        ("06-03", {"reference": "2"}, "issued on 2025-06-04"),
    ):
        with pytest.raises(InputError, match=words):
            act(store, receive, on(day), **given | change)
    with pytest.raises(InputError, match="payment date is 2025-06-10"):
        act(store, clear, on("06-09"), invoices["E"].run)
    assert usd(store, Account.CASH) == {"E": 100}


def test_a_prepayment_earns_interest_on_each_day_s_balance(store):
    pay(store, "06-21", 50_000, purpose="prepayment", party="D")
    with pytest.raises(InputError, match="no prepayment rate for 2025-06-21"):
        act(store, credit_prepayment_interest, "2025-06", on("07-01"))
    load(store, BANK_RATES, ("prepayment", "2025-01-01", 3.65), ("prepayment", "2025-06-26", 7.3))
    for _ in range(2):
        assert act(store, credit_prepayment_interest, "2025-06", on("07-01")) == {"D": 75_00}
    assert usd(store, Account.PREPAID) == {"D": -50_075}


@pytest.mark.parametrize(("late", "penalty"), [(30e3, 1e3), (400e3, 8e3), (2e6, 20e3)])
def test_the_fifth_late_payment_is_penalised(late, penalty):
    """The fourth example."""
    assert [penalty_cents(int(late * 100), n, CashSettings()) for n in (4, 5)] == [0, penalty * 100]


def test_the_ladder_counts_12_months_and_no_bank_failure(store):
    for week in range(6):
        issued = str(on("07-09") + timedelta(weeks=week))
        invoice = bill(store, {"D": 400_000, "B": -400_000}, issued)["D"]
        pay(store, str(invoice.due), 400_000, invoice, after_cutoff=True, bank_failure=week == 2)
    late = standing(store.books, "D", on("09-01")).late
    assert [words[:7] for _, words in late] == ["warning"] * 4 + ["penalty"]
    assert usd(store, Account.UNBILLED) == {"D": 8_000}
    assert len(standing(store.books, "D", on("2026-07-15")).late) == 4


def test_a_bank_failure_that_is_learnt_after_clearing_is_excused(store):
    pay(store, "06-11", 24_000, defaulted(store)["D"], bank_failure=True)
    assert standing(store.books, "D", on("06-11")).late == []
    assert usd(store, Account.UNBILLED) == usd(store, Account.DUE) == {}


@pytest.mark.long
def test_random_defaults_never_overdraw_the_bank_and_are_all_made_good(store):
    rng, parties = random.Random(8), "ABCDE"
    give_shares(store, **dict.fromkeys(parties, 1))
    pay(store, "04-01", 9_000, purpose="reserve")
    for week in range(6):
        amounts = {party: rng.randint(-3_000_000, 3_000_000) / 100 for party in parties[1:]}
        amounts["A"] = round(700 - sum(amounts.values()), 2)
        invoices = bill(store, amounts, str(on("04-09") + timedelta(weeks=week)), {"A": 700})
        day = str(invoices["A"].due)
        pay(store, day, rng.randint(1, 4_000), purpose="security", party=rng.choice(parties))
        for each in invoices.values():
            if each.cents > 0:
                pay(store, day, round(each.cents * rng.choice([1, 0.5, 0.01])) / 100, each)
        act(store, clear, on(day))
        assert own_cash_cents(store.books) >= 0
        assert all(debt.recovered_cents >= 0 for debt in debts(store.books))
        if week == 2:
            act(store, allocate_default, debts(store.books)[0].party, on(day))
    for party in parties:
        for invoice, cents in standing(store.books, party, on(day)).open_invoices:
            if cents > 0:
                pay(store, day, cents / 100, invoice)
    assert debts(store.books) == []
    assert usd(store, Account.DUE) == {}
    assert "ISO:defaults" not in usd(store, Account.FUND)


def test_the_penalty_reserve_lends_only_the_penalties_that_it_has_collected(store):
    load(store, SETTINGS, ("late_warnings", "1"))
    for issued in ("05-07", "05-14"):
        invoice = bill(store, {"E": 400_000, "B": -400_000}, issued)["E"]
        pay(store, str(invoice.due), 400_000, invoice, after_cutoff=True)
        act(store, clear, invoice.due)
    # E pays its penalty of 8,000 on this run, so it is there only for the next.
    invoices = bill(store, {"D": 10_000, "B": -10_000}, "05-21")
    pay(store, "05-22", 8_000, invoices["E"])
    (first,) = act(store, clear, invoices["E"].due)
    bill(store, {"A": 10_000, "C": -10_000})
    (second,) = act(store, clear, on("06-10"))
    assert [(c.party, c.cents) for c in first.claims] == [("B", 10_000_00)]
    borne = {claim.party: claim.cents for claim in second.claims}
    assert borne == {"ISO:penalty_reserve": 8_000_00, "C": 2_000_00}
