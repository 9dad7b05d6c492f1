"""Moving the prices of energy bids so that valid bids stay valid, and the mark-up lever."""

from collections.abc import Sequence

import pandas as pd

from market.bids.staircases import NOISE
from market.case.case import Case
from market.importers.common import warning
from market.scenarios import targets
from market.scenarios.definition import Markup
from market.scenarios.levers.editing import edited


def mark_up(case: Case, markup: Markup) -> Case:
    """Default energy bids do not follow, so mitigation may take a mark-up back (DA-3)."""
    bids = case["energy_bids"]
    bids = bids[bids["resource"].isin(targets.sellers(case, markup))]
    return raise_bids(case, markup.share * bids["price"].clip(lower=0) + markup.usd_per_mwh)


def raise_bids(case: Case, rise_usd_per_mwh: "pd.Series[float]") -> Case:
    """Raise these rows of `energy_bids`, but not past the cap, where a bid is invalid (BID-9)."""
    bids = case["energy_bids"]
    price = raised_curves(bids, ["resource", "configuration", "market", "hour"], rise_usd_per_mwh)
    cap = case.rules.energy_bid_cap if case.rules.bid_limits else float("inf")
    held_price = price.clip(upper=bids["price"].clip(lower=cap))
    held = bids["resource"][held_price < price].unique()
    warnings = warning(f"Raised bids are held at the cap of ${cap:g}/MWh", held)
    return edited(case, *warnings, energy_bids=bids.assign(price=held_price))


def raised_curves(
    segments: pd.DataFrame, curve: Sequence[str], rise_usd_per_mwh: "pd.Series[float]"
) -> "pd.Series[float]":
    """Every segment's price. A curve that never fell still never does (BID-13)."""
    moved = segments.loc[rise_usd_per_mwh.index].sort_values(["from_mw", "to_mw"], kind="stable")
    keys = [moved[key] for key in curve]
    fell = (moved["price"].groupby(keys).diff() < -NOISE).groupby(keys).transform("any")
    price = moved["price"] + rise_usd_per_mwh.loc[moved.index]
    price = price.where(fell, price.groupby(keys).cummax())
    return price.reindex(segments.index).fillna(segments["price"])
