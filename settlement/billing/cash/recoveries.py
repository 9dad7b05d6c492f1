"""Collecting from a defaulter, and repaying those who bore it (BIL-20, BIL-26)."""

from collections import Counter
from datetime import date

from settlement.billing.amounts import cents_of
from settlement.billing.cash.accounts import DEPOSITS, is_fund
from settlement.billing.cash.debts import Debt, Payer, debts, discharge, own_cash_cents
from settlement.billing.cash.default_interest import charge_interest, next_bearers
from settlement.billing.cash.deposits import draw, held_cents
from settlement.billing.cash.records import Claim, Default, Distribution, Rank
from settlement.billing.cash.terms import DEFAULT_PARTIES
from settlement.billing.cycle.calendar import months_after
from settlement.billing.journal import Account, Entry, Item, Journal
from settlement.billing.settings import settings
from settlement.billing.terms import terms


def recover(journal: Journal, on: date, *, waiting_of: str = "") -> list[Distribution]:
    """Draw what defaulters have on deposit, and pass on what need wait no longer.

    Nothing that was recovered from the party `waiting_of` waits.
    """
    made: list[Distribution] = []
    # A repayment to a creditor that is itself in default is a recovery in its turn.
    while standing := debts(journal):
        if sum(_enforce(journal, debt, on) for debt in standing if not is_fund(debt.party)):
            standing = debts(journal)
        if not (repaid := _ready(journal, standing, on, waiting_of)):
            break
        made.append(_distribute(journal, repaid, on))
    return made


def bankruptcies(journal: Journal, on: date) -> dict[str, date]:
    rows = terms(journal, DEFAULT_PARTIES)[["party", "bankrupt"]].to_numpy()
    return {party: date.fromisoformat(day) for party, day in rows if "" < day <= on.isoformat()}


def _enforce(journal: Journal, debt: Debt, on: date) -> int:
    drawn = 0
    for default in debt.defaults:
        owed = debt.owed_cents[default.invoice]
        if not owed or on < default.on or (debt.is_overpayment and on <= default.due):
            continue
        for source in DEPOSITS:
            if source == "security" and on <= (default.spared_through or date.min):
                continue
            if cents := min(owed, held_cents(journal, debt.party, source, on)):
                draw(journal, debt.party, default.invoice, source, cents, on)
                charge_interest(journal, default, cents, on, next_bearers(debt, drawn, cents))
                owed, drawn = owed - cents, drawn + cents
    return drawn


def _ready(journal: Journal, standing: list[Debt], on: date, waiting_of: str) -> list[Claim]:
    defaults = {each.invoice: each for debt in standing for each in debt.defaults}
    ready, small = [], []
    for debt in standing:
        of_funds = is_fund(debt.party)
        cents = max(own_cash_cents(journal), 0) if of_funds else debt.recovered_cents
        at_once = of_funds or debt.is_overpayment or debt.party == waiting_of
        for claim in debt.repayments(cents):
            if defaults[claim.invoice].on > on:
                continue
            if claim.rank is Rank.CREDITOR and not at_once:
                small.append(claim)
            else:
                ready.append(claim)
    released = _released_runs(journal, standing, defaults, small, on) if small else set()
    return ready + [claim for claim in small if defaults[claim.invoice].run in released]


def _released_runs(
    journal: Journal,
    standing: list[Debt],
    defaults: dict[str, Default],
    waiting: list[Claim],
    on: date,
) -> set[str]:
    rules, bankrupt = settings(journal), bankruptcies(journal, on)
    cents: Counter[str] = Counter()
    for claim in waiting:
        cents[defaults[claim.invoice].run] += claim.cents
    uncollected = {
        each.run
        for debt in standing
        if debt.party not in bankrupt and not is_fund(debt.party) and not debt.is_overpayment
        for each in debt.defaults
        if debt.owed_cents[each.invoice]
    }
    last = {each.run: each.on for each in defaults.values()}
    for distribution in journal.all(Distribution):
        for claim in distribution.repaid:
            if claim.rank is Rank.CREDITOR and claim.invoice in defaults:
                run = defaults[claim.invoice].run
                last[run] = max(last[run], distribution.on)
    return {
        run
        for run in cents
        if cents[run] >= cents_of(rules.small_recovery_usd)
        or run not in uncollected
        or on >= months_after(last[run], rules.recovery_wait_months)
    }


def _distribute(journal: Journal, repaid: list[Claim], on: date) -> Distribution:
    record = Distribution(on=on, number=len(journal.all(Distribution)) + 1, repaid=tuple(repaid))
    payer, entries = Payer(journal, on), []
    for claim in repaid:
        entries.append(discharge(claim))
        if is_fund(claim.party):
            entries += [Entry(Account.FUND, claim.party, -claim.cents, Item.SHORTFALL, record.key)]
        else:
            entries += payer.pay(claim.party, claim.cents, claim.advice or record.key)
    journal.append(record, entries)
    return record
