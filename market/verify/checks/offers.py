"""The offers that cleared are the case's bids, changed only as `bid_status` says."""

import numpy as np
import pandas as pd

from market.verify.check import MW, USD_PER_MWH, Findings, about_rows
from market.verify.facts.bids import REFUSED, noted, submitted
from market.verify.facts.offers import CURVE, overlaps, published_offers
from market.verify.run import Run

CHANGED = ("modified", "generated")
STATUSES = ("valid", *CHANGED, *REFUSED)


def bids_have_a_status(run: Run) -> Findings:
    sheet = run.sheet
    tables = ["energy_bids", "self_schedules", "as_bids", *["ruc_bids"] * (run.market == "ifm")]
    for table in tables:
        bids = submitted(sheet.case, table, sheet.stage).assign(market=sheet.stage)
        unjudged = ~noted(bids, sheet.tables, sheet.stage, *STATUSES)
        yield about_rows(bids, "resource", "component").never(
            unjudged, "bid_status has no row for it"
        )


def offers_are_the_bids(run: Run) -> Findings:
    sheet = run.sheet
    offers = published_offers(sheet)
    curves, schedules = (
        submitted(sheet.case, t, sheet.stage) for t in ("energy_bids", "self_schedules")
    )
    subject = about_rows(offers, "resource")
    below_mw = offers.groupby(CURVE)["to_mw"].shift()
    begins = ("the start of a segment", offers["from_mw"])
    yield subject.equal(begins, ("the end of the last", below_mw), where=below_mw.notna())
    yield subject.never(
        offers["price"].isna() == (offers["priority"] == ""),
        "a segment needs a price or a priority",
    )

    standing = curves[~noted(curves, sheet.tables, sheet.stage, *REFUSED)]
    pairs = overlaps(offers[offers["priority"] == ""], standing)
    yield about_rows(pairs, "resource").equal(
        ("the offer before mitigation", pairs["submitted_price"]),
        ("its bid", pairs["price_other"]),
        USD_PER_MWH,
    )
    yield from _same_extent(run, offers, curves, schedules)


def _same_extent(
    run: Run, offers: pd.DataFrame, curves: pd.DataFrame, schedules: pd.DataFrame
) -> Findings:
    """Completion may only add to a bid, and an unchanged one has just the MW that were bid."""
    sheet = run.sheet
    fixed = offers[offers["priority"] != ""]
    extents = pd.DataFrame(
        {
            "offered_mw": offers.groupby(CURVE)["to_mw"].max(),
            "fixed_mw": fixed.groupby(CURVE)["to_mw"].max(),
            "bid_mw": curves[curves["to_mw"] > curves["from_mw"]].groupby(CURVE)["to_mw"].max(),
            "scheduled_mw": schedules.groupby(CURVE)["mw"].sum(),
        }
    )
    extents = extents.fillna(0).reset_index().assign(market=sheet.stage, component="energy")
    refused, changed = (noted(extents, sheet.tables, sheet.stage, *s) for s in (REFUSED, CHANGED))
    subject = about_rows(extents, "resource")
    for what, given_mw, bid_mw in (
        (
            "the top of its offer",
            extents["offered_mw"],
            np.maximum(extents["bid_mw"], extents["scheduled_mw"]),
        ),
        ("its self-schedule", extents["fixed_mw"], extents["scheduled_mw"]),
    ):
        yield subject.at_least((what, given_mw), ("what it bid", bid_mw), MW, ~refused)
        yield subject.at_most((what, given_mw), ("what it bid", bid_mw), MW, ~refused & ~changed)
