"""Each line stands by itself, and together they sum to zero (SET-1, SET-2, SET-4, SET-57)."""

import numpy as np

from market.case.tables.settlement import ACCOUNT_PREFIX
from market.verify.check import Findings, Subject, about, about_rows
from settlement.verify.ledger import CENT, DAY, Ledger

LINE = ("party", "rule", "charge", "resource", "detail")
EXACT_USD = 1e-6


def _lines(ledger: Ledger) -> Subject:
    return about_rows(ledger.lines, *LINE)


def lines_are_sound(ledger: Ledger) -> Findings:
    lines, subject = ledger.lines, _lines(ledger)
    yield subject.never(lines.duplicated([*LINE, "hour", "interval"]), "it is posted twice")
    owner = lines["resource"].map(ledger.case["resources"].set_index("resource")["sc"])
    own = lines["resource"] != ""
    yield subject.never(owner != lines["party"], "the resource is not this party's", own)
    known = lines["party"].isin(ledger.parties) | lines["party"].str.startswith(ACCOUNT_PREFIX)
    yield subject.never(~known, "the case has no such party")
    in_day = lines["hour"].between(1, ledger.case.day.hours) == (lines["minutes"] != DAY)
    in_hour = lines["interval"] * lines["minutes"] <= 60
    yield subject.never(~in_day | ~in_hour, "the day has no such period")


def quantity_times_price(ledger: Ledger) -> Findings:
    lines, amount = ledger.lines, ("amount_usd", ledger.lines["amount_usd"])
    yield _lines(ledger).equal(
        amount, ("in whole cents it", lines["amount_usd"].round(2)), EXACT_USD
    )
    product = ("minus quantity times price", -lines["quantity"] * lines["price"])
    yield _lines(ledger).equal(amount, product, CENT / 2 + EXACT_USD)


def trial_balance(ledger: Ledger, stated_usd: float) -> Findings:
    total_usd = np.rint(ledger.lines["amount_usd"] * 100).sum() / 100
    total = ("the sum of its lines", total_usd)
    yield about("the ledger").equal(total, ("that of a closed ledger", 0), 0)
    yield about("the ledger").equal(total, ("trial_balance_usd in the summary", stated_usd), 0)


def neutrality_is_rounding(ledger: Ledger) -> Findings:
    """It closes any ledger, so it could hide any fault. With no demand, no pool can be shared."""
    moved_usd = ledger.under(["SET-57"])["amount_usd"].abs().sum()
    yield about("SET-57").at_most(
        ("the neutrality charge", moved_usd),
        ("rounding", CENT * len(ledger.parties)),
        EXACT_USD,
        ledger.measured_demand_mwh(DAY).any(),
    )
