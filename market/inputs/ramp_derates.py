"""A fleet's ramp rates under approved derates (BID-26)."""

from dataclasses import replace

import numpy as np

from market.case.case import Case
from market.engine.fleet import BOUNDLESS, Fleet, RampBands
from market.grid.sites import positions
from network.arrays import Floats

ALL_DAY = 0


def derated(fleet: Fleet, case: Case, hour: int = ALL_DAY) -> Fleet:
    """Under the derates of that hour, from 1, or those that last all day."""
    rows = case["ramp_derates"]
    if rows.empty or (rows := rows[rows["hour"] == hour]).empty:
        return fleet
    units, ramps = positions(fleet.names, rows["resource"]), fleet.ramps
    # The top band has no end, so neither has a derate that reaches Pmax.
    pmax_mw = case["resources"]["pmax_mw"].fillna(np.inf).to_numpy()[units]
    to_mw = np.where(rows["to_mw"] < pmax_mw, rows["to_mw"], np.inf)
    from_mw = rows["from_mw"].fillna(-np.inf)
    for unit, *span_mw, rate in zip(units, from_mw, to_mw, rows["mw_per_min"], strict=True):
        for mw in span_mw:
            ramps = _cut(ramps, unit, mw)
        bottoms_mw = ramps.edges_mw[:-1]
        # A forbidden region is crossed as fast as ever.
        slowed = (bottoms_mw >= span_mw[0]) & (bottoms_mw < span_mw[1]) & ~ramps.forbidden
        most: Floats = np.where(slowed & (np.arange(len(fleet)) == unit), rate, np.inf)
        ramps = replace(
            ramps,
            up_mw_per_min=np.minimum(ramps.up_mw_per_min, most),
            down_mw_per_min=np.minimum(ramps.down_mw_per_min, most),
        )
    return replace(fleet, ramps=ramps)


def _cut(ramps: RampBands, unit: int, mw: float) -> RampBands:
    """One unit's band in two at that MW. The others gain a spare band."""
    edges_mw, count = ramps.edges_mw, len(ramps.forbidden)
    inside = (edges_mw[:-1, unit] < mw) & (mw < edges_mw[1:, unit]) & ~ramps.forbidden[:, unit]
    if not inside.any():
        return ramps
    split = np.full(edges_mw.shape[1], count - 1)
    split[unit] = inside.argmax()
    bands = np.arange(count + 1)[:, None]
    source = bands - (bands > split), np.arange(len(split))
    added_mw = np.where(source[1] == unit, mw, BOUNDLESS)
    return RampBands(
        np.sort(np.vstack([edges_mw, added_mw]), axis=0),
        ramps.up_mw_per_min[source],
        ramps.down_mw_per_min[source],
        ramps.forbidden[source],
    )
