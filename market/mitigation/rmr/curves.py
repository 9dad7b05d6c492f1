"""The curves at which RMR units enter the ACR, and the market once called (DA-4, DA-5)."""

import numpy as np
import pandas as pd

from market.bids.staircases import NOISE, firsts, overlay
from market.case.rules import Rules
from market.mitigation.curves import CURVE, held_to_cost, pieces_with_costs
from market.mitigation.rmr.contracts import CALLED_ONLY, RmrUnits

SEGMENT = [*CURVE, "from_mw", "to_mw", "price"]


def acr_curves(rmr: RmrUnits, levels: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    """A unit that the CCR dispatched keeps its bid where that is lower. The others have the proxy.

    `levels` holds `ccr_mw`, a row for each interval of an hour.
    """
    pieces = _pieces(rmr, levels, rmr.energy.iloc[:0], rules)
    idle = pieces["ccr_mw"] <= rules.mitigation_tolerance_mw
    at_proxy = idle & pieces["cost"].notna()
    return held_to_cost(pieces.assign(price=pieces["price"].mask(at_proxy)))


def called_curves(
    rmr: RmrUnits, levels: pd.DataFrame, default_bids: pd.DataFrame, rules: Rules
) -> pd.DataFrame:
    """The lower of bid and proxy, and above the contract's capacity as DA-3 has it."""
    return held_to_cost(_pieces(rmr, levels, default_bids, rules))


def _pieces(
    rmr: RmrUnits, levels: pd.DataFrame, default_bids: pd.DataFrame, rules: Rules
) -> pd.DataFrame:
    hours = levels.groupby(CURVE, as_index=False)[["ccr_mw"]].min().merge(rmr.terms, on="resource")
    # A Condition 2 unit's own bid was not in the CCR, so none of it cleared.
    hours["ccr_mw"] = hours["ccr_mw"].mask(hours["condition"] == CALLED_ONLY, 0.0)
    bid = _usable_bids(rmr.energy.merge(hours, on=CURVE))
    segments = pd.concat([bid, _unbid(hours[hours["resource"].isin(rmr.proxy["resource"])], bid)])
    segments = segments.sort_values([*CURVE, "from_mw", "to_mw"])
    return pieces_with_costs(segments, _ceilings(rmr, hours, default_bids), rules)


def _usable_bids(segments: pd.DataFrame) -> pd.DataFrame:
    """Condition 2 sells from Pmin to the contract's capacity, and nothing more."""
    called_only, mndc_mw = segments["condition"] == CALLED_ONLY, segments["mndc_mw"]
    from_mw = segments["from_mw"].mask(called_only & firsts(segments, CURVE), segments["pmin_mw"])
    to_mw = segments["to_mw"].mask(called_only, segments["to_mw"].clip(upper=mndc_mw))
    return segments.assign(from_mw=from_mw, to_mw=to_mw)[~called_only | (from_mw < mndc_mw)]


def _unbid(hours: pd.DataFrame, bid: pd.DataFrame) -> pd.DataFrame:
    """The contract's capacity that lies above the unit's own bid."""
    top_mw = hours.join(bid.groupby(CURVE)["to_mw"].max(), on=CURVE)["to_mw"]
    rest = hours.assign(
        from_mw=top_mw.fillna(hours["pmin_mw"]), to_mw=hours["mndc_mw"], price=np.nan, block=""
    )
    return rest[top_mw.isna() | (rest["to_mw"] > top_mw + NOISE)]


def _ceilings(rmr: RmrUnits, hours: pd.DataFrame, default_bids: pd.DataFrame) -> pd.DataFrame:
    """The proxy bid, and past its end the default bid, which is blank where there is none."""
    above = hours[CURVE].assign(from_mw=hours["mndc_mw"], to_mw=np.inf)
    above = overlay(above, default_bids, CURVE).rename(columns={"cost": "price"})
    return pd.concat([hours[CURVE].merge(rmr.proxy, on="resource"), above])[SEGMENT]
