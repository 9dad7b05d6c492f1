"""Real-time LAP prices for settlement, weighted by each bus's meter (PRC-11, PRC-12)."""

import pandas as pd

from market.case.case import Case

PARTS = ["lmp", "energy", "congestion", "loss"]
KEYS = ["market", "hour", "interval", "location"]


def with_metered_laps(case: Case, lmps: pd.DataFrame) -> pd.DataFrame:
    """The same rows. A LAP with no metered demand in an hour keeps the market's own price."""
    if case["lap_meters"].empty:
        return lmps
    meters = case.by_hour("lap_meters", "real_time")
    meters = meters[meters["mwh"] > 0]
    share = meters["mwh"] / meters.groupby(["aggregate", "hour"])["mwh"].transform("sum")
    shares = meters[["bus", "hour"]].assign(location=meters["aggregate"], share=share)
    nodal = lmps[lmps["market"].isin(["fmm", "rtd"])].rename(columns={"location": "bus"})
    terms = nodal.merge(shares, on=["bus", "hour"])
    terms[PARTS] = terms[PARTS].mul(terms["share"], axis=0)
    metered = lmps[KEYS].merge(terms.groupby(KEYS)[PARTS].sum().reset_index(), how="left")
    return lmps.assign(
        **{part: metered[part].set_axis(lmps.index).fillna(lmps[part]) for part in PARTS}
    )
