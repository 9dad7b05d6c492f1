"""Which bids enter an auction (CRR-3, CRR-20 to CRR-22)."""

import numpy as np
import pandas as pd

from market.case.checks.crr import finer_than_step
from market.case.terms import EVER, Period
from market.crr.book import Book
from market.crr.credit import CENT, UNQUALIFIED, credit_positions, qualified
from market.crr.feasibility.network import TermNetwork
from market.crr.review import Review

CURVE = ["bid", "source", "sink"]


def bidding_days(book: Book, period: Period) -> tuple[str, str]:
    """When the auction opens and closes."""
    rows = book.case["crr_auctions"]
    for row in rows[rows["term"] == period.term.name].to_dict("records"):
        return row["open_date"], row["close_date"]
    return EVER, str(book.case.day.date)


def credit_to_bid_usd(book: Book) -> dict[str, float]:
    """By holder, for those that have a limit."""
    available_usd = credit_positions(book.case, book.crrs, book.register)["available_usd"]
    return {str(holder): usd for holder, usd in available_usd.dropna().items()}


def review_bids(
    book: Book, period: Period, network: TermNetwork, left_usd: dict[str, float]
) -> Review:
    """The standing rows are points, each with the one before it as `from_mw` and `from_price`.

    The credit that they need is taken from `left_usd`.
    """
    review = Review(_as_points(period.among(book.case["crr_bids"])), "bid")
    _check_timing(review, *bidding_days(book, period))
    review.reject(~qualified(book.case, review.standing["holder"]), "CRR-20", UNQUALIFIED)
    review.reject(finer_than_step(review.standing["mw"]), "CRR-3", "{mw:g} MW is finer than 0.1.")
    _check_curves(review, book.case.rules.crr_curve_points)
    _check_ends(review, network)
    _check_credit(review, left_usd)
    return review


def _as_points(rows: pd.DataFrame) -> pd.DataFrame:
    """A curve's first point, and so a flat bid, reaches back to 0 MW at its own price."""
    curves = rows.groupby(CURVE, sort=False)
    return rows.assign(
        curve=curves.ngroup(),
        point=curves.cumcount(),
        points=curves["mw"].transform("size"),
        from_mw=curves["mw"].shift(fill_value=0.0),
        from_price=curves["price"].shift().fillna(rows["price"]),
    )


def _check_timing(review: Review, opens: str, closes: str) -> None:
    sent = review.standing["submitted"]
    message = "It came on {submitted}, when the auction was not open."
    review.reject((sent != "") & ~sent.between(opens, closes), "CRR-22", message)
    withdrawn = review.standing["withdrawn"]
    message = "It was withdrawn on {withdrawn}, before the close."
    review.reject((withdrawn != "") & (withdrawn <= closes), "CRR-22", message, "withdrawn")


def _check_curves(review: Review, most: int) -> None:
    rows = review.standing
    review.reject(rows["points"] > most, "CRR-22", f"A curve has {{points}} points, over {most}.")
    rows = review.standing
    late = (rows["points"] > 1) & (rows["point"] == 0) & (rows["mw"] > 0)
    review.reject(late, "CRR-22", "A curve starts at {mw:g} MW, and must start at 0.")
    rows = review.standing
    message = "Its MW fall from {from_mw:g} to {mw:g}; give the points in order."
    review.reject(rows["mw"] < rows["from_mw"], "CRR-22", message)
    rows = review.standing
    rises = (rows["sink"] != "") & (rows["price"] > rows["from_price"])
    review.reject(rises, "CRR-22", "Its price rises from {from_price:g} to {price:g}.")
    rows = review.standing
    falls = (rows["sink"] == "") & (rows["price"] < rows["from_price"])
    review.reject(falls, "CRR-22", "The price of source {source} falls to {price:g}.")


def _check_ends(review: Review, network: TermNetwork) -> None:
    rows = review.standing
    review.reject(rows["source"] == rows["sink"], "CRR-21", "Its source is its sink.")
    rows = review.standing
    ends = rows.melt("bid", ["source", "sink"], value_name="location").query("location != ''")
    islands = ends.assign(island=network.island_of(ends["location"])).groupby("bid")["island"]
    message = "No line in service joins its source to its sink."
    review.reject(rows["bid"].map(islands.nunique()) > 1, "CRR-5", message)


def _check_credit(review: Review, left: dict[str, float]) -> None:
    """A holder's bids use up its credit in the order of the table."""
    rows = review.standing[review.standing["holder"].isin(list(left))]
    by_curve = rows.assign(usd=_most_at_stake_usd(rows)).groupby(["holder", *CURVE], sort=False)
    needs = by_curve["usd"].max().groupby(level=["holder", "bid"], sort=False).sum().reset_index()
    short = {}
    for holder, bid, need_usd in needs.to_numpy():
        if need_usd > left[holder] + CENT / 2:
            short[bid] = f"${need_usd:,.2f} of credit, and {holder} has ${left[holder]:,.2f} left"
        else:
            left[holder] -= need_usd
    bids = review.standing["bid"]
    review.reject(bids.isin(list(short)), "CRR-20", "It needs {short}.", short=bids.map(short))


def _most_at_stake_usd(points: pd.DataFrame) -> "pd.Series[float]":
    """The largest price times MW on each segment, which may lie inside a sloped one."""
    width_mw = points["mw"] - points["from_mw"]
    slope = ((points["price"] - points["from_price"]) / width_mw.where(width_mw > 0)).fillna(0)
    intercept = points["price"] - slope * points["mw"]
    peak_mw = (-intercept / (2 * slope.where(slope != 0))).fillna(points["mw"])
    peak_mw = peak_mw.clip(points["from_mw"], points["mw"])
    at_peak_usd = ((intercept + slope * peak_mw) * peak_mw).abs()
    return at_peak_usd.clip(lower=np.abs(points["price"] * points["mw"]))
