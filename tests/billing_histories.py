"""Seeded histories of the books, written by two writers at once, and what was put into them."""

import random
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial

import pandas as pd
import pytest

from cluster.billing.publishing import archived, publish
from market.faults import InputError
from settlement.billing.cash.allocation import allocate_default
from settlement.billing.cash.clearing import clear
from settlement.billing.cash.debts import debts
from settlement.billing.cash.receipts import receive
from settlement.billing.cash.terms import DEFAULT_SHARES
from settlement.billing.invoices.estimates import ESTIMATES, issue_estimated
from settlement.billing.invoices.terms import INTEREST_RATES
from settlement.billing.invoices.weekly import issue_weekly
from settlement.billing.invoices.withholding import withhold
from settlement.billing.journal import Account
from settlement.billing.settings import SETTINGS
from settlement.billing.terms import load_terms
from settlement.tables import STATEMENT_LINES

DAY, WEDNESDAY = timedelta(days=1), 2
# A Tuesday, three weeks before a quarter's end and a holiday. No Wednesday after it is a holiday.
START = date(2025, 6, 10)
SHARES = {"A": 4, "B": 3, "C": 2, "D": 1}
PERCENT_BY_QUARTER = {2: "7.55", 3: "8.1", 4: "6"}
WARNINGS = 1
CRR_FUND, GMC_FUND = "ISO:crr_fund", "ISO:grid_management"
RULES = {"Energy": "SET-5", "GMC": "SET-58"}
VERSIONS = ("T+9B", "T+70B", "T+11M", "T+21M", "T+24M")


class History:
    """Its attributes note, in cents, what it asked for and the invoices that it was sent."""

    def __init__(self, stores, seed):
        self.stores, self.books, self.random = stores, stores[0].books, random.Random(seed)
        self.today, self.planned = START, defaultdict(list)
        # By period: each version's date, and its amounts by party and charge.
        self.versions = defaultdict(list)
        self.estimates, self.withheld, self.invoices, self.allocations = {}, {}, [], {}
        self.paid_in, self.paid_by_due = Counter(), Counter()
        self.receipts, self.honest = 0, False
        shares = [(2025, q, *share) for q in PERCENT_BY_QUARTER for share in SHARES.items()]
        for table, rows in (
            (INTEREST_RATES, [(2025, q, float(rate)) for q, rate in PERCENT_BY_QUARTER.items()]),
            (DEFAULT_SHARES, shares),
            (SETTINGS, [("late_warnings", str(WARNINGS))]),
        ):
            self.write(load_terms, table, pd.DataFrame(rows, columns=table.names), START)

    def live(self, weeks):
        for _ in range(7 * weeks):
            self.pass_day()

    def wind_up(self):
        """Correct what waits for it, and have everybody pay, until nothing is owed either way."""
        self.honest = True
        self.planned[self.today].append(self.pay_arrears)
        for period in {each.period for each in self.withheld.values()} | set(self.estimates):
            self.publish(period)
        for _ in range(8):
            self.live(weeks=1)
            if not {Account.DUE, Account.UNBILLED} & set(self.books.balances()["account"]):
                return
            self.pay_arrears()
        raise AssertionError(f"The books do not come to rest:\n{self.books.balances()}")

    def pass_day(self):
        if self.today.weekday() == WEDNESDAY:
            self.send(self.race(_writing(issue_weekly, self.today))[0])
        elif not self.honest and self.today.weekday() < 5:
            self.random.choice(self.events())()
        while self.planned[self.today]:
            self.planned[self.today].pop(0)()
        self.today += DAY

    def events(self):
        if self.today.weekday() == WEDNESDAY - 1:
            return [self.publish_week]
        rare = [self.deposit, self.estimate, self.withhold, self.refuse]
        return [*rare, self.allocate, self.allocate, self.resettle]

    def race(self, *operations):
        """The first writer does them all, and the second some of them too, backwards."""
        again = [each for each in operations[::-1] if self.random.random() < 0.4]

        def work(store, own):
            return {each: each(store) for each in own}

        with ThreadPoolExecutor(2) as pool:
            first, second = pool.map(work, self.stores, (operations, again))
        assert all(first[each] == result for each, result in second.items())
        held = self.books.balances(by=["account"]).set_index("account")["cents"]
        deposits = -held.get(Account.PREPAID, 0) - held.get(Account.SECURITY, 0)
        assert held.get(Account.CASH, 0) >= deposits >= 0, self.today
        return list(first.values())

    def write(self, operation, *given, **named):
        return _writing(operation, *given, **named)(self.stores[0])

    def amounts(self, charges):
        """Some are small enough to be dropped, and some to be paid before larger creditors."""
        most = self.random.choice([900, 400_000, 9_000_000, 9_000_000])
        cents = {(party, "Energy"): self.random.randint(-most, most) for party in "ABC"}
        if "GMC" in charges:
            cents[CRR_FUND, "Energy"] = self.random.randint(-most // 10, most // 30)
            fees = {(party, "GMC"): self.random.randint(0, most // 50) for party in SHARES}
            cents |= {**fees, (GMC_FUND, "GMC"): -sum(fees.values())}
        return cents | {("D", "Energy"): -sum(cents.values())}

    def publishing(self, period):
        earlier = self.versions[period]
        cents = Counter(self.amounts(RULES))
        cents.update(earlier[-1][1] if earlier else {})
        earlier.append((self.today, cents))
        return partial(_publish, period, len(earlier), self.today, cents)

    def publish(self, period):
        if len(self.versions[period]) < len(VERSIONS):
            self.race(self.publishing(period))

    def publish_week(self):
        late = [period for period in self.estimates if not self.versions[period]]
        periods = [str(self.today - DAY * 14), *self.random.sample(late, len(late) // 2)]
        self.race(*map(self.publishing, periods))

    def resettle(self):
        # The last version is kept for the winding up.
        self.publish(self.random.choice([p for p, of in self.versions.items() if 0 < len(of) < 4]))

    def estimate(self):
        period = str(self.today - DAY * 14)
        cents = self.estimates[period] = self.amounts(["Energy"])
        rows = [(period, party, each / 100) for (party, _), each in cents.items()]
        rows = pd.DataFrame(rows, columns=ESTIMATES.names)
        self.send(self.race(_writing(issue_estimated, rows, self.today, "estimates"))[0])

    def withhold(self):
        for invoice in self.invoices:
            if invoice.estimated or invoice.due <= self.today or invoice.number in self.withheld:
                continue
            for period in filter(self.versions.get, invoice.period_cents):
                billed = [cents for day, cents in self.versions[period] if day < invoice.on]
                most = min(billed[-1][invoice.party, "Energy"], invoice.cents) if billed else 0
                if most > 0 and self.books.entries(refs=[invoice.number])["on"].max() == invoice.on:
                    given = invoice.number, period, "Energy", self.random.randint(1, most), "Wrong"
                    (self.withheld[invoice.number],) = self.race(
                        _writing(withhold, *given, self.today)
                    )
                    return

    def send(self, invoices):
        """Each debtor pays in full, late, in part or never."""
        self.invoices += invoices
        for invoice in (each for each in invoices if each.cents > 0):
            way = "full" if self.honest else self.random.choice(["full", "late", "part", "never"])
            day = invoice.due + DAY * (self.random.randint(1, 15) if way == "late" else 0)
            if way != "never":
                share = self.random.random() if way == "part" else 1
                self.planned[day].insert(0, partial(self.pay, invoice, share))
        if invoices:
            day = invoices[0].due + DAY * self.random.choice([0, 0, 2])
            self.planned[day].append(lambda: self.race(_writing(clear, day, invoices[0].run)))

    def receiving(self, payer, cents, **named):
        self.receipts += 1
        self.paid_in[payer] += cents
        return _writing(receive, self.today, reference=f"R{self.receipts}", cents=cents, **named)

    def owed(self, invoice):
        withheld = self.withheld.get(invoice.number)
        return invoice.cents - (withheld.cents if withheld else 0)

    def pay(self, invoice, share):
        if cents := int(self.owed(invoice) * share):
            self.paid_by_due[invoice.number] += cents if self.today <= invoice.due else 0
            self.race(self.receiving(invoice.party, cents, invoice=invoice.number))

    def pay_arrears(self):
        """And the reserve is topped up, in case the market's own accounts fell short."""
        due = self.books.balances(Account.DUE, by=["party", "ref"]).to_numpy()
        overdue = {each.number for each in self.invoices if each.due < self.today}
        owed = [(party, cents, ref) for party, ref, cents in due if cents > 0 and ref in overdue]
        receipts = [self.receiving(party, cents, invoice=ref) for party, cents, ref in owed]
        self.race(*receipts, self.receiving("ISO:reserve", 50_000_000, purpose="reserve"))

    def deposit(self):
        purpose = self.random.choice(["prepayment", "security", "reserve"])
        party = "ISO:reserve" if purpose == "reserve" else self.random.choice("ABC")
        cents = self.random.randint(1, 2_000_000)
        self.race(self.receiving(party, cents, purpose=purpose, party=party))

    def allocate(self):
        done = {claim.invoice for each in self.allocations.values() for claim in each.claims}
        for debt in debts(self.books):
            fresh = {ref for ref, cents in debt.owed_cents.items() if cents and ref not in done}
            if fresh and debt.party in SHARES:
                (made,) = self.race(_writing(allocate_default, debt.party, self.today))
                self.allocations[made.key] = made
                return

    def refuse(self):
        before, period = self.books.entries(), next(iter(self.versions))
        unbalanced = Counter({("A", "Energy"): 1})
        for operation in (
            _writing(receive, self.today, reference="lost", cents=1, invoice="W0"),
            _writing(issue_weekly, self.today),
            _writing(allocate_default, "nobody", self.today),
            partial(_publish, "2025-01-01", 1, self.today, unbalanced),
            partial(_publish, period, 1, self.today, Counter({("A", "Energy"): 0})),
        ):
            with pytest.raises(InputError):
                operation(self.random.choice(self.stores))
        assert self.books.entries().equals(before)


def _writing(operation, *given, **named):
    def write(store):
        with store.books.writing("test") as journal:
            return operation(journal, *given, **named)

    return write


def _publish(period, number, on, cents, store):
    rows = [(party, charge, RULES[charge], each / 100) for (party, charge), each in cents.items()]
    rows = pd.DataFrame(rows, columns=["party", "charge", "rule", "amount_usd"])
    lines = STATEMENT_LINES.complete(rows)
    named = {"period": period, "version": VERSIONS[number - 1], "number": number, "on": on}
    return publish(store, "test", archived(store, {"statement_lines": lines}, **named), lines)
