"""Prepayments and security: drawing them, returning them, and interest (BIL-19, BIL-20)."""

import re
from datetime import date, timedelta

from settlement.billing.amounts import dollars
from settlement.billing.cash.accounts import BANK, DEPOSITS, balance_cents, check_party
from settlement.billing.cash.bank_rates import BankRate
from settlement.billing.cash.debts import debts
from settlement.billing.cash.records import Deposit, Drawing, PrepaymentInterest, Refund
from settlement.billing.cycle.calendar import months_after
from settlement.billing.journal import Account, Entry, Item, Journal, refusal

DAY = timedelta(days=1)


def held_cents(journal: Journal, party: str, source: Deposit, since: date) -> int:
    """What was there at the end of a day, and still is."""
    now = -balance_cents(journal, DEPOSITS[source], party)
    return now and max(0, min(now, -balance_cents(journal, DEPOSITS[source], party, since + DAY)))


def draw(journal: Journal, party: str, invoice: str, source: Deposit, cents: int, on: date) -> None:
    number = len(journal.all(Drawing, f"{invoice}/")) + 1
    entries = [
        Entry(DEPOSITS[source], party, cents, Item.PAYMENT, invoice),
        Entry(Account.DUE, party, -cents, Item.PAYMENT, invoice),
    ]
    record = Drawing(on=on, invoice=invoice, source=source, number=number, cents=cents)
    journal.append(record, entries)


def refund(
    journal: Journal, on: date, *, reference: str, party: str, source: Deposit, cents: int
) -> Refund:
    """Pay a deposit back, unless its owner is in default."""
    record = Refund(on=on, reference=reference, party=party, source=source, cents=cents)
    if held := journal.find(Refund, reference):
        journal.append(record)
        return held
    check_party(journal, party)
    if any(debt.party == party and any(debt.owed_cents.values()) for debt in debts(journal)):
        raise refusal(f"party {party}", "it is in default", "Run `gridclear cash recover` first")
    if cents > (most := held_cents(journal, party, source, on)):
        problem = f"its {source} on {on} is {dollars(most)}, not {dollars(cents)}"
        raise refusal(f"party {party}", problem, "Return no more than that")
    entries = [
        Entry(DEPOSITS[source], party, cents, Item.PAYMENT, reference),
        Entry(Account.CASH, party, -cents, Item.PAYMENT, reference),
    ]
    journal.append(record, entries)
    return record


def credit_prepayment_interest(journal: Journal, month: str, on: date) -> dict[str, int]:
    """Add what the bank paid on each day's closing balance in a month. Returns it by party."""
    if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", month):
        raise refusal(f"month {month}", "that is no month", "Write it as YYYY-MM")
    first = date.fromisoformat(f"{month}-01")
    days = [first + DAY * n for n in range((months_after(first, 1) - first).days)]
    if not journal.find(PrepaymentInterest, month):
        if on < days[-1]:
            raise refusal(
                f"month {month}", f"it is not over on {on}", f"Date it {days[-1]} or later"
            )
        rate, entries = BankRate(journal, "prepayment"), []
        for party, rows in journal.entries(Account.PREPAID).groupby("party"):
            balances = {day: -int(rows.loc[rows["on"] <= day, "cents"].sum()) for day in days}
            cents = rate.interest_cents(balances)
            entries.append(Entry(Account.PREPAID, str(party), -cents, Item.INTEREST, month))
            entries.append(Entry(Account.CASH, BANK, cents, Item.INTEREST, month))
        journal.append(PrepaymentInterest(on=on, month=month), entries)
    credited = journal.entries(Account.PREPAID, kind=PrepaymentInterest, key=month)
    return dict(zip(credited["party"], (-credited["cents"]).tolist(), strict=True))
