"""An allocation, tier by tier. Each is final before the next opens (CRR-7, CRR-10)."""

import numpy as np
import pandas as pd

from market.case.terms import DAY, Period, business_day, periods_of
from market.crr.allocation.caps import Tier, last_tier
from market.crr.allocation.eligibility import eligibility
from market.crr.allocation.nominations import review_nominations
from market.crr.allocation.sources import import_residuals, import_shares
from market.crr.book import Book
from market.crr.feasibility.clearing import clear, raised_limits
from market.crr.feasibility.fixed import read_fixed
from market.crr.feasibility.limits import FeasibilityTest
from market.crr.feasibility.network import TermNetwork, term_network
from market.crr.feasibility.segments import Segments

# Every nomination is valued as a bid that slopes very slightly. That awards the most MW, and
# among equal totals gives each the same share of what it asked.
VALUE, SLOPE = 1e5, 10.0
PREPAID_DAYS_BEFORE, REFUNDED_DAYS_AFTER = 3, 30


def allocate(book: Book) -> None:
    for period in periods_of(book.case):
        _allocate(book, period)


def _allocate(book: Book, period: Period) -> None:
    case, last = book.case, last_tier(period)
    nominations = period.among(case["crr_nominations"]).rename(columns={"nomination": "bid"})
    if nominations.empty:
        book.warn([f"{period}: crr_nominations has no nomination for this allocation."])
    network, lses = term_network(case, period), eligibility(book, period)
    book.warn(network.warnings)
    earlier = period.among(book.register).query("origin == 'allocation'")
    closed = max(earlier["tier"].replace(0, last), default=0)
    if closed:
        book.warn([f"{period}: the register holds tier {closed}, so tiers up to it stay final."])
    book.add(
        "crr_status",
        nominations[nominations["tier"] > last].rename(columns={"bid": "entry"}),
        **period.columns,
        status="rejected",
        rule="CRR-11",
        message=f"A monthly allocation has {last} tiers.",
    )
    for number in range(closed + 1, min(case.rules.crr_tier or last, last) + 1):
        tier = Tier(book, period, number, lses)
        _run_tier(tier, nominations[nominations["tier"] == number], network)


def _run_tier(tier: Tier, nominations: pd.DataFrame, network: TermNetwork) -> None:
    book = tier.book
    fixed = read_fixed(tier.case, book.crrs, tier.period, network)
    raised, warnings = raised_limits(whole := FeasibilityTest(network, fixed), tier.period)
    book.warn(warnings)
    residuals = import_residuals(tier, whole)
    shares = import_shares(tier, residuals)
    review = review_nominations(tier, nominations, network, shares)
    asked = pd.concat([review.standing, _placeholders(tier, network)], ignore_index=True)

    held_back_mw = residuals["auction_mw"].reindex(network.elements, fill_value=0.0).to_numpy()
    cleared = clear(FeasibilityTest(network, fixed, held_back_mw), _segments(asked, network))
    won_mw = np.zeros(len(asked))
    won_mw[asked["mw"] > 0] = cleared.mw
    asked = asked.assign(offered_mw=asked["mw"], mw=won_mw, **tier.columns)
    awards = asked[asked["bid"] != ""]
    awards = awards.assign(mw=book.round_down(awards["mw"]))
    limits = cleared.constraints
    caps = tier.lses.assign(cap_mw=tier.cap_mw, awarded_mw=tier.by_lse(awards))
    for table, rows in (
        ("crr_raised_limits", raised),
        ("crr_imports", residuals.reset_index()),
        ("crr_import_shares", shares),
        ("crr_status", review.statuses()),
        ("crr_cleared", asked),
        ("crr_constraints", limits.assign(shadow_price=limits["shadow_price"] / VALUE)),
        ("crr_caps", caps.reset_index()),
        ("crr_awards", awards.assign(price=0.0, amount_usd=0.0)),
    ):
        book.add(table, rows, **tier.columns)
    book.issue(awards)
    _register(tier, awards)


def _placeholders(tier: Tier, network: TermNetwork) -> pd.DataFrame:
    """What migrated load releases takes its cut with the renewals, and is then freed (CRR-17)."""
    paths = tier.renewable
    known = paths[["source", "sink"]].isin(network.sites.locations.tolist()).all(axis=1)
    paths = paths[known & (paths["released_mw"] > 0) & (paths["sink"] == paths["lap"])]
    paths = paths[network.joins(paths) & tier.is_priority]
    return paths[["holder", "source", "sink"]].assign(bid="", mw=paths["released_mw"])


def _segments(asked: pd.DataFrame, network: TermNetwork) -> Segments:
    asked = asked[asked["mw"] > 0]
    top = np.full(len(asked), VALUE)
    ends = network.places(asked["source"]), network.places(asked["sink"])
    return Segments(*ends, np.full(len(asked), -1), top, top - SLOPE, asked["mw"].to_numpy())


def _register(tier: Tier, awards: pd.DataFrame) -> None:
    """An external LSE prepays wheeling on all that it nominates (CRR-15, SET-19)."""
    case, today = tier.case, tier.case.day.date
    rate = awards["sink"].map(case["crr_wheeling_rates"].set_index("intertie")["rate"])
    price = rate.astype(float) * len(tier.period.hours(case))
    entries = awards.assign(entry=awards["bid"], nominated_mw=awards["offered_mw"], price=price)
    tier.book.record(entries.assign(origin="allocation"))
    prepayments = entries.assign(
        nomination=awards["bid"],
        prepaid_usd=(awards["offered_mw"] * price).round(2),
        refund_usd=((awards["offered_mw"] - awards["mw"]) * price).round(2),
        due_by=str(business_day(today, -PREPAID_DAYS_BEFORE, case.rules)),
        refund_by=str(today + REFUNDED_DAYS_AFTER * DAY),
    )
    tier.book.add("crr_prepayments", prepayments[price.notna()])
