"""The aggregates' weights, where they differ by market or by hour (BID-15, PRC-13, PRC-36)."""

from typing import get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from market.case.case import Case, Stage
from market.grid.estimates import read_estimates
from market.grid.layout import Layout
from market.grid.sites import location_weights, read_members
from network.arrays import Floats, Ints

# Each wins over those before it. The blank one is the registered weights.
SOURCES = np.array(["", "library", "estimate", "given"], dtype=object)
MONTHS_PER_SEASON = 3


class VaryingWeights:
    """The first axis of each array is the rows of `aggregates`."""

    def __init__(self, case: Case) -> None:
        self._members = read_members(case)
        self._given = {stage: _given_by_hour(case, stage) for stage in get_args(Stage)}
        self._estimates = read_estimates(case)

    def applied(
        self, layouts: tuple[Layout, ...], stage: Stage, hours: Ints, known_at: float
    ) -> tuple[Layout, ...]:
        """The layouts of intervals in these hours, for a run that starts at minute `known_at`."""
        members = self._members
        choices = np.stack(
            np.broadcast_arrays(
                members.weight[members.of_aggregates, None],
                self._estimates.library[:, hours],
                self._estimates.current(known_at)[:, None],
                self._given[stage][:, hours],
            )
        )
        source = len(SOURCES) - 1 - np.isfinite(choices[::-1]).argmax(axis=0)
        weight = np.take_along_axis(choices, source[None], axis=0)[0]
        # Intervals that are alike share one layout, so that they are worked on together.
        keys = [
            (own, weight[:, t].tobytes(), source[:, t].tobytes()) for t, own in enumerate(layouts)
        ]
        made = {
            key: self._reweighted(key[0], weight[:, t], source[:, t])
            for key, t in {key: t for t, key in enumerate(keys)}.items()
        }
        return tuple(made[key] for key in keys)

    def _reweighted(self, layout: Layout, weight: Floats, source: Ints) -> Layout:
        if not source.any():
            return layout
        members = self._members
        sources = np.full(len(members.locations), "", dtype=object)
        sources[members.location[members.of_aggregates]] = SOURCES[source]
        return layout.reweighted(members.weights(weight), sources)


def weights_vary(case: Case) -> bool:
    return not (case["distribution_factors"].empty and case["load_estimates"].empty)


def term_weights(case: Case, season: int, time_of_use: str) -> sparse.csr_array:
    """[bus, location]: the weights for a whole season and time of use, as CRRs need (PRC-13)."""
    rows = case["distribution_factors"]
    if rows.empty:
        return location_weights(case)[1]
    seasonal = (rows["season"] > 0) | (rows["time_of_use"] != "")
    rows = rows[seasonal & (rows["hour"] == 0) & (rows["market"] == "")]
    given = _given(case, rows.assign(hour=1), season, np.array([time_of_use]))[:, 0]
    return read_members(case).weights(
        np.where(np.isnan(given), case["aggregates"]["weight"], given)
    )


def _given_by_hour(case: Case, stage: Stage) -> Floats:
    season = (case.day.date.month - 1) // MONTHS_PER_SEASON + 1
    times_of_use = np.where(case.day.on_peak(), "on_peak", "off_peak")
    return _given(case, case.by_hour("distribution_factors", stage), season, times_of_use)


def _given(case: Case, rows: pd.DataFrame, season: int, times_of_use: NDArray[np.str_]) -> Floats:
    """[row, hour]; NaN for an aggregate that has no factors in the hour.

    A bid, which names neither a season nor a time of use, wins. Then both do, then the season.
    """
    in_use = (rows["time_of_use"] == "") | (rows["time_of_use"] == times_of_use[rows["hour"] - 1])
    rows = rows[rows["season"].isin([0, season]) & in_use].reset_index(drop=True)
    rank = (2 * (rows["season"] > 0) + (rows["time_of_use"] != "")).replace(0, 4)
    rows = rows[rank == rank.groupby([rows["aggregate"], rows["hour"]]).transform("max")]

    members = case["aggregates"][["aggregate", "bus"]].reset_index(drop=True).reset_index()
    weight = np.full((len(members), len(times_of_use)), np.nan)
    replaced = rows[["aggregate", "hour"]].drop_duplicates().merge(members)
    weight[replaced["index"], replaced["hour"] - 1] = 0
    listed = rows.merge(members)
    weight[listed["index"], listed["hour"] - 1] = listed["weight"]
    return weight
