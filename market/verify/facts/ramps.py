"""How long a change of output takes (BID-25, RT-14, RT-15)."""

import numpy as np
import pandas as pd
from scipy import sparse

from market.case.case import Case
from market.verify.sheet import places
from network.arrays import Floats

RATES = ["up", "down"]


class Ramps:
    """Stretches of output, each with its minutes per MW. Arrays are [unit, interval]."""

    def __init__(self, case: Case, bids: pd.DataFrame) -> None:
        names = case["resources"]["resource"]
        rates = _rates(case, bids)
        stretches = _around_forbidden_regions(rates, case["forbidden_regions"])
        self._unit = places(names, stretches["resource"])
        self._from_mw, self._to_mw = (stretches[[end]].to_numpy() for end in ("from_mw", "to_mw"))
        cells = self._unit, np.arange(len(stretches))
        self._up, self._down = (
            sparse.csr_array((stretches[way], cells), shape=(len(names), len(stretches)))
            for way in RATES
        )
        # [unit, 1]: the fastest rates anywhere on the curve, in MW per minute.
        with np.errstate(divide="ignore"):
            fastest = 1 / rates.groupby("resource")[RATES].min().reindex(names).to_numpy()
        self.fastest_up, self.fastest_down = fastest[:, :1], fastest[:, 1:]

    def rise_minutes(self, from_mw: Floats, to_mw: Floats) -> Floats:
        """0 for a move the other way."""
        return np.asarray(self._up @ self._crossed_mw(from_mw, to_mw))

    def fall_minutes(self, from_mw: Floats, to_mw: Floats) -> Floats:
        return np.asarray(self._down @ self._crossed_mw(to_mw, from_mw))

    def _crossed_mw(self, low_mw: Floats, high_mw: Floats) -> Floats:
        """A blank end is no move."""
        top_mw = np.minimum(high_mw[self._unit], self._to_mw)
        return np.asarray(np.fmax(top_mw - np.maximum(low_mw[self._unit], self._from_mw), 0))


def _rates(case: Case, bids: pd.DataFrame) -> pd.DataFrame:
    """Each unit's curve in minutes per MW, from Pmin up without end."""
    resources = case["resources"].set_index("resource")
    flat = pd.DataFrame(
        {"from_mw": resources["pmin_mw"], "mw_per_min": resources["ramp_mw_per_min"]}
    ).reset_index()
    curves = case["ramp_curves"][flat.columns]
    curves = pd.concat([curves, flat[~flat["resource"].isin(curves["resource"])]])
    curves = curves.sort_values(["resource", "from_mw"], ignore_index=True)
    keys = ["resource", "from_mw"]
    bid = curves[keys].merge(bids.drop_duplicates(keys), how="left")["mw_per_min"]
    up = curves["mw_per_min"]
    down = curves["resource"].map(resources["ramp_down_mw_per_min"]).fillna(up)
    return curves[keys].assign(
        to_mw=curves.groupby("resource")["from_mw"].shift(-1).fillna(np.inf),
        up=np.nan_to_num(1 / np.fmin(up, bid)),
        down=np.nan_to_num(1 / np.fmin(down, bid)),
    )


def _around_forbidden_regions(rates: pd.DataFrame, regions: pd.DataFrame) -> pd.DataFrame:
    """A region has one rate, so the curve's own is taken away there and the region's is added."""
    if regions.empty:
        return rates
    inside = regions.reset_index(names="region").merge(rates, on="resource", suffixes=("", "_rate"))
    inside["from_mw"] = np.maximum(inside["from_mw"], inside["from_mw_rate"])
    inside["to_mw"] = np.minimum(inside["to_mw"], inside["to_mw_rate"])
    width_mw = (inside["to_mw"] - inside["from_mw"]).clip(lower=0)
    own = inside[RATES].mul(width_mw, axis=0).groupby(inside["region"]).sum()
    crossing = {
        way: regions["transit_minutes"].fillna(own[way]) / (regions["to_mw"] - regions["from_mw"])
        for way in RATES
    }
    taken_away = inside.assign(up=-inside["up"], down=-inside["down"])
    return pd.concat([rates, taken_away, regions.assign(**crossing)])[rates.columns]
