"""Lowering the bids of resources that a non-competitive constraint calls on."""

import numpy as np
import pandas as pd

from market.bids.staircases import NOISE, join_level_pieces, overlay
from market.case.rules import Rules

CURVE = ["resource", "hour"]
CHANGED = [*CURVE, "from_mw", "to_mw", "price", "submitted_price"]


def is_called_on(levels: pd.DataFrame, rules: Rules) -> "pd.Series[bool]":
    """`levels` holds the CCR and ACR MW, a row for each interval of an hour."""
    return levels["acr_mw"] > levels["ccr_mw"] + rules.mitigation_tolerance_mw + NOISE


def mitigate(
    energy: pd.DataFrame, default_bids: pd.DataFrame, levels: pd.DataFrame, rules: Rules
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bids after mitigation (DA-3), and the whole curve of each one that was lowered."""
    called_on = levels[is_called_on(levels, rules)]
    if called_on.empty:
        return energy, energy.iloc[:0].assign(submitted_price=0.0)[CHANGED]
    # The lowest of an hour's mitigated curves is the one from its least CCR level (DA-6, RT-11).
    least = called_on.groupby(CURVE)[["ccr_mw"]].min().reset_index()
    held = held_to_cost(pieces_with_costs(energy.merge(least, on=CURVE), default_bids, rules))
    is_lower = held["price"] < held["submitted_price"] - NOISE
    lowered = held[is_lower.groupby([held[key] for key in CURVE]).transform("any")]
    return with_curves(energy, lowered), lowered[CHANGED].reset_index(drop=True)


def with_curves(energy: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """The bids, with these curves in place of any for the same resource and hour."""
    replaced = pd.MultiIndex.from_frame(energy[CURVE]).isin(pd.MultiIndex.from_frame(curves[CURVE]))
    rows = pd.concat([energy[~replaced], curves[energy.columns]])
    return rows.sort_values([*CURVE, "from_mw"], ignore_index=True)


def pieces_with_costs(segments: pd.DataFrame, costs: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    """Bid segments, split at their `ccr_mw` and wherever the `cost` that caps them changes."""
    numbered = segments.assign(segment=np.arange(len(segments)))
    pieces = _split_at_ccr(numbered, rules.mitigation_tolerance_mw)
    return overlay(pieces, costs.sort_values([*CURVE, "from_mw", "to_mw"]), CURVE)


def held_to_cost(pieces: pd.DataFrame) -> pd.DataFrame:
    """The lower of `price` and `cost`, if it has both, but not under a price that cleared."""
    curve, bid = pieces.groupby(CURVE).ngroup(), pieces["price"]
    highest_cleared = bid.where(pieces["cleared"]).groupby(curve).transform("max")
    price = pd.Series(np.fmin(bid, pieces["cost"].clip(lower=highest_cleared)))
    held = pieces.assign(price=price.groupby(curve).cummax(), submitted_price=bid)
    return join_level_pieces(held, ["segment"])


def _split_at_ccr(segments: pd.DataFrame, tolerance_mw: float) -> pd.DataFrame:
    """Pieces that either `cleared` in the CCR or did not. A level near a breakpoint is at it."""
    from_mw, to_mw, ccr_mw = segments["from_mw"], segments["to_mw"], segments["ccr_mw"]
    reached = ccr_mw > from_mw + tolerance_mw
    left_over = ~reached | (ccr_mw < to_mw - tolerance_mw)
    below = segments.assign(to_mw=ccr_mw.where(left_over, to_mw), cleared=True)[reached]
    above = segments.assign(from_mw=ccr_mw.where(reached, from_mw), cleared=False)[left_over]
    return pd.concat([below, above]).sort_values(["segment", "from_mw"])
