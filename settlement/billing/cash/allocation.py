"""Billing an unpaid default to the market (BIL-24, BIL-17, tariff section 11.29.17.2)."""

from collections import Counter
from datetime import date, timedelta

from settlement.billing.amounts import cents_of, dollars, split
from settlement.billing.cash.accounts import (
    INTERNAL,
    SURPLUS,
    account_to_bill,
    check_party,
    invoice_named,
)
from settlement.billing.cash.debts import debts, discharge, total
from settlement.billing.cash.look_back import quarter_name, quarter_of
from settlement.billing.cash.records import Allocation, Claim, Default, Rank
from settlement.billing.cash.recoveries import bankruptcies, recover
from settlement.billing.cash.shares import Shares, default_shares, rescaled
from settlement.billing.cycle.versions import cycle_of
from settlement.billing.invoices.interest import interest_rates
from settlement.billing.invoices.records import RESERVE
from settlement.billing.invoices.weekly import next_payment_date
from settlement.billing.journal import Entry, Item, Journal, refusal
from settlement.billing.periodic.volumes import nerc_demand_mwh
from settlement.billing.settings import settings
from settlement.billing.statements import Statement

DAY = timedelta(days=1)
# The separate invoices whose defaults may be spread by NERC demand.
SPREAD = ("reliability_coordinator", "frequency_response")


def allocate_default(
    journal: Journal, party: str, on: date, *, by_nerc_demand: bool = False, left_cents: int = 0
) -> Allocation:
    """Bill the party's unpaid defaults to the others, and repay those who bore them.

    Both come on the next weekly invoices. With nothing more to allocate, the last one stands.
    """
    check_party(journal, party)
    earlier = [each for each in journal.all(Allocation) if each.party == party]
    kinds = SPREAD if by_nerc_demand else ("",)
    # Not on a repeat, which would pass on recoveries that are still to wait (BIL-26).
    if any(default.apart in kinds for default in _unallocated(journal, party, earlier, on)):
        recover(journal, on, waiting_of=party)
    borne = _unallocated(journal, party, earlier, on)
    chosen = {default: cut for default, cut in borne.items() if default.apart in kinds}
    if not chosen:
        if earlier:
            return earlier[-1]
        raise refusal(f"party {party}", *_why_none(list(borne), by_nerc_demand, on))
    first = min(default.due for default in chosen)
    shares = _nerc_shares(journal, party, first) if by_nerc_demand else _shares(journal, party, on)
    left = _left_with_reserve(journal, chosen, left_cents)
    rates, due = interest_rates(journal), next_payment_date(journal, on)

    claims: list[Claim] = []
    interest: Counter[str] = Counter()
    for default, cut in chosen.items():
        kept = left.get(default, 0)
        parts = split(total(cut) - kept, shares.by_party)
        new = [_claim(default, Rank.CREDITOR, payer, cents) for payer, cents in parts.items()]
        new += [_claim(default, Rank.LEFT, RESERVE, kept)] if kept else []
        for name, cents in _net_cents(new, cut).items():
            name = SURPLUS if name == INTERNAL else name
            interest[name] += rates.interest_cents(cents, default.on, due)
        claims += new
    interest[RESERVE] -= interest.total()
    record = Allocation(
        on=on,
        party=party,
        number=len(earlier) + 1,
        basis=shares.basis,
        due=due,
        repaid=tuple(claim for cut in chosen.values() for claim in cut),
        claims=tuple(claims),
        interest_cents={name: cents for name, cents in sorted(interest.items()) if cents},
    )
    journal.append(record, _entries(record))
    return record


def _claim(default: Default, rank: Rank, party: str, cents: int) -> Claim:
    return Claim(invoice=default.invoice, rank=rank, party=party, cents=cents)


def _net_cents(billed: list[Claim], repaid: list[Claim]) -> Counter[str]:
    net: Counter[str] = Counter()
    for claim in billed:
        net[claim.party] += claim.cents
    for claim in repaid:
        net[claim.party] -= claim.cents
    return net


def _entries(record: Allocation) -> list[Entry]:
    moved = [*record.repaid, *(claim.of(-claim.cents) for claim in record.claims)]
    billed = [(claim.party, -claim.cents, Item.SHORTFALL) for claim in moved]
    billed += [(party, cents, Item.INTEREST) for party, cents in record.interest_cents.items()]
    entries = [
        Entry(account_to_bill(who), who, cents, item, record.key) for who, cents, item in billed
    ]
    return [*map(discharge, moved), *entries]


def _unallocated(
    journal: Journal, party: str, earlier: list[Allocation], on: date
) -> dict[Default, list[Claim]]:
    done = {claim.invoice for each in earlier for claim in each.claims}
    found = {
        default: [claim for claim in debt.claims if claim.invoice == default.invoice]
        for debt in debts(journal)
        if debt.party == party and not (debt.is_overpayment and on <= debt.defaults[0].due)
        for default in debt.defaults
        if default.invoice not in done and default.on <= on
    }
    return {default: claims for default, claims in found.items() if claims}


def _why_none(others: list[Default], by_nerc_demand: bool, on: date) -> tuple[str, str]:
    if not others:
        return f"it has no unpaid default on {on}", "See `gridclear cash defaults`"
    if by_nerc_demand:
        problem = "it has no default on a reliability coordinator or frequency response invoice"
        return problem, "Allocate it by the usual shares"
    problem = f"its default is on the separate invoice {others[0].invoice} (BIL-24)"
    spread = any(default.apart in SPREAD for default in others)
    return problem, "Spread it by NERC demand" if spread else "Recover it from the debtor"


def _shares(journal: Journal, party: str, on: date) -> Shares:
    """Those of the quarter of its first default that stands, or of the eve of its bankruptcy."""
    standing = [d.due for debt in debts(journal) if debt.party == party for d in debt.defaults]
    filed = bankruptcies(journal, on).get(party)
    quarter = quarter_of(filed - DAY if filed else min(standing))
    found = default_shares(journal, quarter, on)
    shares = rescaled(found.by_party, found.basis, without=party)
    if not shares.by_party:
        problem = f"nobody but {party} has a share of a default in {quarter_name(quarter)}"
        cure = "Load default_shares or default_history with `gridclear books load`"
        raise refusal("default_shares", problem, cure)
    return shares


def _nerc_shares(journal: Journal, party: str, due: date) -> Shares:
    """By the demand of the year before, or of that year if the books begin in it."""
    for year in (due.year - 1, due.year):
        demand = {str(sc): float(mwh) for sc, mwh in nerc_demand_mwh(journal, year).items()}
        if (shares := rescaled(demand, f"NERC demand in {year}", without=party)).by_party:
            return shares
    problem = f"no other SC has NERC demand in {due.year - 1} or {due.year}"
    raise refusal(f"party {party}", problem, "Publish those years' statements first")


def _left_with_reserve(
    journal: Journal, chosen: dict[Default, list[Claim]], cents: int
) -> dict[Default, int]:
    if not cents:
        return {}
    after = {d: total(cut) for d, cut in chosen.items() if _is_after_final(journal, d.invoice)}
    if cents > (
        most := min(cents_of(settings(journal).default_left_most_usd), sum(after.values()))
    ):
        problem = f"only {dollars(most)} of it may be left with the reserve account (BIL-24)"
        cure = "Leave no more than that, and only of what was invoiced after T+24M"
        raise refusal(f"default of {next(iter(chosen)).party}", problem, cure)
    return split(cents, after)


def _is_after_final(journal: Journal, number: str) -> bool:
    """Whether all the periods that an invoice bills had their final version billed before."""
    lines = [line for line in invoice_named(journal, number).lines if line.period]
    finals = {f"{line.period}/{cycle_of(line.period)[-1].name}" for line in lines}
    if not finals or finals & {line.ref for line in lines}:
        return False
    return all(journal.find(Statement, final) for final in finals)
