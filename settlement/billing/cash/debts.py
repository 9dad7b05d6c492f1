"""The defaults that stand, and who bears them, as the records add up (BIL-23, BIL-26)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from settlement.billing.amounts import split
from settlement.billing.cash.accounts import (
    DEFAULTS,
    DEPOSITS,
    balance_cents,
    due_cents,
    is_fund,
    uncleared_runs,
)
from settlement.billing.cash.records import (
    Allocation,
    Claim,
    Clearing,
    Default,
    Distribution,
    Drawing,
    Overpayment,
    Rank,
    Receipt,
)
from settlement.billing.invoices.netting import invoices_of
from settlement.billing.journal import Account, Entry, Item, Journal


@dataclass(frozen=True)
class Debt:
    """One party's defaults, which are repaid together. An overpayment is a debt by itself."""

    party: str
    # Oldest first.
    defaults: tuple[Default, ...]
    owed_cents: dict[str, int]
    claims: tuple[Claim, ...]

    @property
    def recovered_cents(self) -> int:
        """What it has paid that is yet to be passed on."""
        return total(self.claims) - sum(self.owed_cents.values())

    @property
    def is_overpayment(self) -> bool:
        return self.defaults[0].overpaid_on is not None

    def repayments(self, cents: int) -> list[Claim]:
        """Where a sum goes: rank by rank, the oldest default first, and then pro rata."""
        repaid: list[Claim] = []
        for rank in Rank:
            for default in self.defaults:
                tier = [c for c in self.claims if (c.rank, c.invoice) == (rank, default.invoice)]
                repaid += pro_rata(min(cents - total(repaid), total(tier)), tier)
        return repaid


def total(claims: Iterable[Claim]) -> int:
    return sum(claim.cents for claim in claims)


def pro_rata(cents: int, claims: Iterable[Claim]) -> list[Claim]:
    ordered = sorted(claims, key=lambda claim: claim.party)
    parts = split(cents, {claim: claim.cents for claim in ordered})
    return [claim.of(part) for claim, part in parts.items()]


def all_defaults(journal: Journal) -> list[Default]:
    """Oldest first, the repaid ones too."""
    found = [default for each in journal.all(Clearing) for default in each.defaults]
    found += [each.default for each in journal.all(Overpayment)]
    return sorted(found, key=lambda default: default.due)


def open_claims(journal: Journal) -> list[Claim]:
    allocations = journal.all(Allocation)
    made: list[Clearing | Overpayment | Allocation] = [*journal.all(Clearing), *allocations]
    made += journal.all(Overpayment)
    met: list[Distribution | Allocation] = [*journal.all(Distribution), *allocations]
    cents: Counter[Claim] = Counter()
    for claim in (claim for record in made for claim in record.claims):
        cents[claim.of(0)] += claim.cents
    for claim in (claim for record in met for claim in record.repaid):
        cents[claim.of(0)] -= claim.cents
    return [claim.of(left) for claim, left in cents.items() if left]


def debts(journal: Journal) -> list[Debt]:
    """Those that are still owed, or still to be passed on."""
    if not (claims := open_claims(journal)):
        return []
    due, borne = due_cents(journal), {claim.invoice for claim in claims}
    pools: dict[tuple[str, str], list[Default]] = {}
    for default in all_defaults(journal):
        if default.invoice in borne or due.get(default.invoice, 0) > 0:
            alone = default.invoice if default.overpaid_on else ""
            pools.setdefault((default.party, alone), []).append(default)
    found = []
    for (party, _), defaults in pools.items():
        owed = {each.invoice: max(due.get(each.invoice, 0), 0) for each in defaults}
        own = tuple(claim for claim in claims if claim.invoice in owed)
        if is_fund(party):
            owed = {run: total(c for c in own if c.invoice == run) for run in owed}
        found.append(Debt(party, tuple(defaults), owed, own))
    return found


def own_cash_cents(journal: Journal) -> int:
    """The cash that is the market's: not deposits, nor payments that wait to be passed on."""
    cents = sum(balance_cents(journal, each) for each in (Account.CASH, *DEPOSITS.values()))
    numbers = [each.number for run in uncleared_runs(journal) for each in invoices_of(journal, run)]
    cents -= collected_cents(journal, numbers)
    return cents - sum(debt.recovered_cents for debt in debts(journal))


def collected_cents(journal: Journal, invoices: list[str]) -> int:
    rows = journal.entries(Account.DUE, refs=invoices)
    return -int(rows.loc[rows["kind"].isin([Receipt.kind, Drawing.kind]), "cents"].sum())


def discharge(claim: Claim) -> Entry:
    """Takes a claim off the books, against whatever repays it."""
    if claim.advice:
        return Entry(Account.DUE, claim.party, claim.cents, Item.SHORTFALL, claim.advice)
    return Entry(Account.FUND, DEFAULTS, claim.cents, Item.SHORTFALL, claim.invoice)


def borne_by_fund(claim: Claim) -> list[Entry]:
    return [
        Entry(Account.FUND, claim.party, claim.cents, Item.SHORTFALL, claim.invoice),
        discharge(claim.of(-claim.cents)),
    ]


class Payer:
    """Pays parties. What one in default is owed goes to its prepayment, to be set off (BIL-20)."""

    def __init__(self, journal: Journal, on: date) -> None:
        self._overdue: Counter[str] = Counter()
        for debt in debts(journal):
            if not debt.is_overpayment or on > debt.defaults[0].due:
                self._overdue[debt.party] += sum(debt.owed_cents.values())

    def pay(self, party: str, cents: int, ref: str) -> list[Entry]:
        kept = min(cents, self._overdue[party])
        self._overdue[party] -= kept
        return [
            Entry(Account.PREPAID, party, -kept, Item.PAYMENT, ref),
            Entry(Account.CASH, party, kept - cents, Item.PAYMENT, ref),
        ]
