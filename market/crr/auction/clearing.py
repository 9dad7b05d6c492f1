"""One auction, from its bids to its awards and prices (CRR-23 to CRR-25)."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from market.case.tables.crr import STEPS_PER_MW
from market.case.terms import Period, business_day, periods_of
from market.crr.auction.bids import bidding_days, credit_to_bid_usd, review_bids
from market.crr.book import Book
from market.crr.feasibility.clearing import clear, raised_limits
from market.crr.feasibility.fixed import read_fixed
from market.crr.feasibility.limits import FeasibilityTest
from market.crr.feasibility.network import TermNetwork, term_network
from market.crr.feasibility.segments import Segments

PRICE_DECIMALS = 4
# So that a bid of $0 gets what is free. It is too small to show in a price.
LEAST_BID = 1e-6
PUBLISHED_WITHIN_DAYS = 5
AWARD = ["bid", "holder", "source", "sink", "mw"]


def auction(book: Book) -> None:
    """One posting of credit backs a holder's bids in all the periods together (CRR-20)."""
    credit_left_usd = credit_to_bid_usd(book)
    for period in periods_of(book.case):
        _auction(book, period, credit_left_usd)


def _auction(book: Book, period: Period, credit_left_usd: dict[str, float]) -> None:
    network = term_network(book.case, period)
    test = FeasibilityTest(network, read_fixed(book.case, book.crrs, period, network))
    raised, warnings = raised_limits(test, period)
    book.warn((*network.warnings, *warnings, *_warnings(book, period)))
    review = review_bids(book, period, network, credit_left_usd)
    points = review.standing
    wide = (points["mw"] > points["from_mw"]).to_numpy()
    cleared = clear(test, _segments(points[wide], network))

    won_mw = np.zeros(len(points))
    won_mw[wide] = cleared.mw
    by_curve = points.assign(won_mw=won_mw).groupby(AWARD[:4], sort=False, as_index=False)
    curves = by_curve.agg(offered_mw=("mw", "max"), mw=("won_mw", "sum"))
    prices = pd.Series(cleared.price.round(PRICE_DECIMALS), network.sites.locations, name="price")
    for table, rows in (
        ("crr_raised_limits", raised),
        ("crr_status", review.statuses()),
        ("crr_cleared", curves),
        ("crr_constraints", cleared.constraints),
        ("crr_prices", prices.rename_axis("location").reset_index()),
    ):
        book.add(table, rows, **period.columns)
    _award(book, period, curves.assign(mw=book.round_down(curves["mw"])), prices)


def _warnings(book: Book, period: Period) -> Iterator[str]:
    if period.among(book.case["crr_bids"]).empty:
        yield f"{period}: crr_bids has no bid for this auction."
    if (period.among(book.register)["origin"] == "auction").any():
        yield f"{period}: the register holds an earlier auction, whose awards stay fixed."


def _segments(points: pd.DataFrame, network: TermNetwork) -> Segments:
    """A multi-point bid's source curve is a cost, so its area counts against the bid."""
    source, sink = network.places(points["source"]), network.places(points["sink"])
    sign = np.where(sink < 0, -1, 1)
    top, bottom = (sign * points[column].to_numpy() for column in ("from_price", "price"))
    nudge = LEAST_BID * ((top == 0) & (bottom == 0))
    bundle = np.where((source < 0) | (sink < 0), pd.factorize(points["bid"])[0], -1)
    width_mw = (points["mw"] - points["from_mw"]).to_numpy()
    return Segments(source, sink, bundle, top + nudge, bottom + nudge, width_mw)


def _award(book: Book, period: Period, curves: pd.DataFrame, prices: "pd.Series[float]") -> None:
    def path_price(rows: pd.DataFrame) -> "pd.Series[float]":
        at_sink, at_source = (rows[end].map(prices).astype(float) for end in ("sink", "source"))
        return (at_sink - at_source).round(PRICE_DECIMALS)

    multi_point = (curves["source"] == "") | (curves["sink"] == "")
    awards = curves.loc[~multi_point, AWARD].assign(multi_point="")
    if multi_point.any():
        paths = [path for _, ends in curves[multi_point].groupby("bid") for path in _paths(ends)]
        legs = pd.DataFrame(paths, columns=AWARD)
        awards = pd.concat([awards, legs.assign(multi_point=legs["bid"])], ignore_index=True)
    awards = awards.assign(price=path_price(awards), **period.columns)
    book.add("crr_awards", awards, amount_usd=_in_cents(awards["mw"] * awards["price"]))
    book.issue(awards)

    closed = date.fromisoformat(bidding_days(book, period)[1])
    won = awards[awards["mw"] > 0].rename(columns={"bid": "entry"}).assign(origin="auction")
    book.record(won, str(business_day(closed, PUBLISHED_WITHIN_DAYS, book.case.rules)))
    # The rights of this very period now have a later price (CRR-20).
    crrs = book.crrs
    same = (crrs["term"] == period.term.name) & (crrs["time_of_use"] == period.time_of_use)
    same &= crrs["kind"] == "obligation"
    book.crrs = crrs.assign(price=crrs["price"].mask(same, path_price(crrs)))


def _in_cents(usd: "pd.Series[float]") -> "pd.Series[float]":
    """Half away from zero, as settlement rounds (SET-2)."""
    return ((usd.abs() * 100).round(6) + 0.5) // 1 / 100 * np.sign(usd)


def _paths(ends: pd.DataFrame) -> list[tuple[str, str, str, str, float]]:
    """A multi-point award as paths, whose values add up to its own (CRR-2)."""
    bid, holder = ends["bid"].iloc[0], ends["holder"].iloc[0]
    steps = (ends["mw"] * STEPS_PER_MW).round()
    sources, sinks = (
        dict(zip(ends[end][ends[end] != ""], steps[ends[end] != ""], strict=True))
        for end in ("source", "sink")
    )
    paths = []
    for source in sources:
        for sink in sinks:
            if taken := min(sources[source], sinks[sink]):
                sources[source] -= taken
                sinks[sink] -= taken
                paths.append((bid, holder, source, sink, taken / STEPS_PER_MW))
    return paths or [(bid, holder, next(iter(sources)), next(iter(sinks)), 0.0)]
