"""How long a change of output takes (BID-25, RT-14, RT-15)."""

import numpy as np
import pandas as pd
from scipy import sparse

from market.case.case import Case
from market.verify.facts.modes import Lineup
from market.verify.sheet import places
from network.arrays import Floats

RATES = ["up", "down"]


class Stretches:
    """Of output, each with its minutes per MW. A constrained output generator's take no time."""

    def __init__(self, case: Case, bids: pd.DataFrame) -> None:
        names = case["resources"]["resource"]
        rates = _rates(case, bids)
        rates.loc[rates["resource"].isin(names[case["resources"]["constrained_output"]]), RATES] = 0
        rows = _around_forbidden_regions(rates, case["forbidden_regions"])
        self.mode = places(names, rows["resource"])
        self.from_mw, self.to_mw, self.up, self.down = (
            rows[column].to_numpy(dtype=float) for column in ("from_mw", "to_mw", *RATES)
        )
        # [mode, way]: the fastest rates anywhere on the curve, in MW per minute.
        with np.errstate(divide="ignore"):
            self.fastest = 1 / rates.groupby("resource")[RATES].min().reindex(names).to_numpy()


class Ramps:
    """Arrays are [unit, interval]."""

    def __init__(self, stretches: Stretches, lineup: Lineup) -> None:
        self._stretches = stretches
        self._unit, self._applies = lineup.holds(stretches.mode)
        cells = self._unit, np.arange(len(self._unit))
        self._up, self._down = (
            sparse.csr_array((minutes, cells), shape=(len(lineup.mode), len(self._unit)))
            for minutes in (stretches.up, stretches.down)
        )
        self.fastest_up, self.fastest_down = stretches.fastest.T[:, lineup.mode]

    def rise_minutes(self, from_mw: Floats, to_mw: Floats) -> Floats:
        """0 for a move the other way."""
        return np.asarray(self._up @ self._crossed_mw(from_mw, to_mw))

    def fall_minutes(self, from_mw: Floats, to_mw: Floats) -> Floats:
        return np.asarray(self._down @ self._crossed_mw(to_mw, from_mw))

    def _crossed_mw(self, low_mw: Floats, high_mw: Floats) -> Floats:
        """A blank end is no move."""
        top_mw = np.minimum(high_mw[self._unit], self._stretches.to_mw[:, None])
        bottom_mw = np.maximum(low_mw[self._unit], self._stretches.from_mw[:, None])
        return np.where(self._applies, np.fmax(top_mw - bottom_mw, 0), 0)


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
    up, down = np.fmin(up, bid), np.fmin(down, bid)
    if len(contracts := case["rmr_contracts"]):
        # BID-26
        agreed = curves["resource"].map(contracts.set_index("resource")["ramp_mw_per_min"])
        up, down = agreed.fillna(up), agreed.fillna(down)
    return curves[keys].assign(
        to_mw=curves.groupby("resource")["from_mw"].shift(-1).fillna(np.inf),
        up=np.nan_to_num(1 / up),
        down=np.nan_to_num(1 / down),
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
