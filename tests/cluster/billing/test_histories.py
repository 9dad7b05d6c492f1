"""BIL-7, BIL-13 to BIL-26: random histories keep their sums, worked out from what was put in."""

import os
from collections import Counter
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby

import pytest

from cluster.store.store import Location, Store
from settlement.billing.cash.records import DefaultInterest, Drawing, LatePayment
from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Account, Item
from settlement.billing.statements import Statement
from tests.billing_histories import PERCENT_BY_QUARTER, SHARES, VERSIONS, WARNINGS, History

# Name more, as in `1 2 3`, for a real search.
SEEDS = [int(seed) for seed in os.environ.get("GRIDCLEAR_HISTORY_SEEDS", "1").split()]


def interest(cents, start, end):
    days, owed = [start + timedelta(n) for n in range((end - start).days)], cents
    for quarter, of_quarter in groupby(days, lambda day: (day.month + 2) // 3):
        exact = owed * Decimal(PERCENT_BY_QUARTER[quarter]) * len(list(of_quarter)) / 36_500
        owed += int(exact.quantize(1, ROUND_HALF_UP))
    return owed - cents


def by_party(cents):
    totals = Counter()
    for (party, *_), each in cents.items():
        totals[party] += each
    return totals


def nonzero(cents):
    return {key: each for key, each in cents.items() if each}


def billed(history, *items):
    """By party and ref: what is on the invoices, and what still waits for one."""
    cents = Counter()
    for invoice in history.invoices:
        for line in invoice.lines:
            cents[invoice.party, line.ref] += line.cents if line.item in items else 0
    waiting = history.books.balances(Account.UNBILLED, by=["party", "ref", "item"])
    for party, ref, item, each in waiting.to_numpy():
        cents[party, ref] += each if item in items else 0
    return nonzero(cents)


def check_statements(history):
    """Each version is billed as its difference, and that bears interest once it is invoiced."""
    charged, interest_billed = (
        billed(history, Item.MARKET, Item.GMC),
        billed(history, Item.INTEREST),
    )
    due = {line.ref: invoice.due for invoice in history.invoices for line in invoice.lines}
    expected = {}
    for period, versions in history.versions.items():
        before = Counter()
        for name, (_, cents) in zip(VERSIONS, versions, strict=False):
            ref, now = f"{period}/{name}", by_party(cents)
            difference = nonzero({party: now[party] - before[party] for party in now})
            entered = history.books.entries(kind=Statement, key=ref).groupby("party")["cents"].sum()
            assert (nonzero(entered.to_dict()), entered.sum()) == (difference, 0)
            for party in SHARES.keys() & difference:
                expected[party, ref] = difference[party]
                span = (due[f"{period}/T+9B"], due[ref]) if ref in due else None
                owed = interest(difference[party], *span) if span else 0
                assert interest_billed.get((party, ref), 0) == owed
            before = now
    # An estimate and its reversal cancel. A withheld charge moves to a later invoice.
    parties = {invoice.number: invoice.party for invoice in history.invoices}
    expected |= {(parties[number], w.key): w.cents for number, w in history.withheld.items()}
    assert charged == expected


def check_small_amounts(history):
    for invoice in history.invoices:
        net = sum(line.cents for line in invoice.lines if line.item != Item.SMALL_AMOUNT)
        assert invoice.cents == (net if abs(net) >= 1000 else 0)


def check_lateness(history):
    """What was not paid or prepaid by its due date is late, and bears a penalty and interest."""
    late = {each.invoice: each for each in history.books.all(LatePayment)}
    prepaid = {each.invoice for each in history.books.all(Drawing) if each.source == "prepayment"}
    for invoice in history.invoices:
        unpaid = max(history.owed(invoice) - history.paid_by_due[invoice.number], 0)
        found = late[invoice.number].cents if invoice.number in late else 0
        surely = invoice.number not in prepaid and invoice.due + timedelta(2) < history.today
        assert found == unpaid if surely else found <= unpaid
    penalties, so_far = {}, []
    for each in late.values():
        if sum(e.party == each.party and e.due <= each.due for e in so_far) >= WARNINGS:
            penalties[each.party, each.key] = min(2_000_000, max(100_000, (each.cents + 25) // 50))
        so_far.append(each)
    assert billed(history, Item.PENALTY) == penalties
    charged = billed(history, Item.INTEREST)
    for each in history.books.all(DefaultInterest):
        assert charged[each.party, each.key] == interest(each.overdue_cents, each.start, each.on)


def check_allocations(history):
    """The others are billed by their shares for all that is repaid to those who bore a default."""
    expected = Counter()
    for made in history.allocations.values():
        whole, weight = sum(c.cents for c in made.repaid), sum(SHARES.values()) - SHARES[made.party]
        shares = by_party({(claim.party, claim): claim.cents for claim in made.claims})
        assert shares.total() == whole
        for party in SHARES:
            exact = 0 if party == made.party else whole * SHARES[party] / weight
            assert abs(shares[party] - exact) <= len({claim.invoice for claim in made.claims})
            repaid = sum(claim.cents for claim in made.repaid if claim.party == party)
            expected[party, made.key] = shares[party] - repaid
    assert billed(history, Item.SHORTFALL) == nonzero(expected)


def paid_out(history):
    cash = history.books.entries(Account.CASH)
    return Counter((-cash[cash["cents"] < 0].groupby("party")["cents"].sum()).to_dict())


def check_sums(history):
    assert history.books.all(Invoice) == history.invoices
    for check in (check_statements, check_small_amounts, check_lateness, check_allocations):
        check(history)
    accounts = history.books.balances()
    held = -accounts.loc[accounts["account"] != Account.CASH, "cents"].sum()
    assert history.paid_in.total() == paid_out(history).total() + held


def check_at_rest(history):
    """Once all is paid, each party is out by what it was charged, whoever bore a default."""
    final = Counter()
    for versions in history.versions.values():
        final.update(by_party(versions[-1][1]))
    extras = by_party(billed(history, Item.INTEREST, Item.PENALTY, Item.SMALL_AMOUNT))
    accounts, out = history.books.balances(), paid_out(history)
    held = Counter(
        (-accounts[accounts["account"] != Account.CASH].groupby("party")["cents"].sum()).to_dict()
    )
    for party in SHARES:
        assert history.paid_in[party] - out[party] == final[party] + extras[party] + held[party]
    funds = sum(cents for party, cents in held.items() if party not in SHARES)
    taken = sum(final[party] + extras[party] for party in SHARES)
    assert funds == taken + history.paid_in["ISO:reserve"]
    assert held["ISO:defaults"] == held["ISO:internal_accounts"] == 0


def live(location, seed, weeks, *, wind_up):
    with Store.open(location) as store, Store(location) as other:
        history = History((store, other), seed)
        history.live(weeks)
        check_sums(history)
        if wind_up:
            history.wind_up()
            check_sums(history)
            check_at_rest(history)
    return history


def test_a_short_history_keeps_its_sums(tmp_path):
    assert live(Location.of(tmp_path), seed=0, weeks=3, wind_up=False).paid_in


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS)
def test_a_history_keeps_its_sums_and_comes_to_rest_once_everybody_pays(location, seed):
    seed = f"{seed} {'sqlite' in str(location.database_url)}"
    history = live(location, seed, weeks=8, wind_up=True)
    # The usual seed must go on reaching every kind of line.
    items = {line.item for invoice in history.invoices for line in invoice.lines}
    assert {Item.INTEREST, Item.PENALTY, Item.SHORTFALL, Item.SMALL_AMOUNT} <= items or SEEDS != [1]
