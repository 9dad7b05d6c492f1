"""Lowering the bids of resources that a non-competitive constraint calls on."""

import numpy as np
import pandas as pd

from market.bids.staircases import NOISE, join_level_pieces, overlay
from market.case.rules import Rules

CURVE = ["resource", "hour"]
CHANGED = [*CURVE, "from_mw", "to_mw", "price", "submitted_price"]


def mitigate(
    energy: pd.DataFrame, default_bids: pd.DataFrame, levels: pd.DataFrame, rules: Rules
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bids after mitigation (DA-3), and the whole curve of each one that was lowered.

    `levels` holds the CCR and ACR MW, a row for each interval of an hour.
    """
    tolerance_mw = rules.mitigation_tolerance_mw
    called_on = levels[levels["acr_mw"] > levels["ccr_mw"] + tolerance_mw + NOISE]
    if called_on.empty:
        return energy, energy.iloc[:0].assign(submitted_price=0.0)[CHANGED]
    # The lowest of an hour's mitigated curves is the one from its least CCR level (DA-6, RT-11).
    least = called_on.groupby(CURVE)[["ccr_mw"]].min().reset_index()
    numbered = energy.assign(segment=np.arange(len(energy)))
    pieces = _split_at_ccr(numbered.merge(least, on=CURVE), tolerance_mw)
    lowered = _lower(overlay(pieces, default_bids.sort_values([*CURVE, "from_mw"]), CURVE))
    untouched = numbered[~numbered["segment"].isin(lowered["segment"])]
    mitigated = pd.concat([untouched, lowered]).sort_values(["segment", "from_mw"])
    return (
        mitigated[energy.columns].reset_index(drop=True),
        lowered[CHANGED].reset_index(drop=True),
    )


def _split_at_ccr(segments: pd.DataFrame, tolerance_mw: float) -> pd.DataFrame:
    """Pieces that either `cleared` in the CCR or did not. A level near a breakpoint is at it."""
    from_mw, to_mw, ccr_mw = segments["from_mw"], segments["to_mw"], segments["ccr_mw"]
    reached = ccr_mw > from_mw + tolerance_mw
    left_over = ~reached | (ccr_mw < to_mw - tolerance_mw)
    below = segments.assign(to_mw=ccr_mw.where(left_over, to_mw), cleared=True)[reached]
    above = segments.assign(from_mw=ccr_mw.where(reached, from_mw), cleared=False)[left_over]
    return pd.concat([below, above]).sort_values(["segment", "from_mw"])


def _lower(pieces: pd.DataFrame) -> pd.DataFrame:
    """The curves that change when held to their `cost`, but not under a price that cleared."""
    curve, bid = pieces.groupby(CURVE).ngroup(), pieces["price"]
    highest_cleared = bid.where(pieces["cleared"]).groupby(curve).transform("max")
    price = bid.clip(upper=pieces["cost"].clip(lower=highest_cleared))
    changed = (price < bid - NOISE).groupby(curve).transform("any")
    return join_level_pieces(pieces.assign(price=price, submitted_price=bid)[changed], ["segment"])
