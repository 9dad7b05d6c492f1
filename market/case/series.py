"""Case tables as arrays over time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from market.case.calendar import INTERVALS_PER_HOUR
from market.case.case import Case, Stage
from network.arrays import Floats


def spread(
    rows: pd.DataFrame, key: str, names: Sequence[str] | pd.Index, value: str, hours: int
) -> Floats:
    """One column of hourly rows as [name, hour]; NaN where there is no row."""
    values = np.full((len(names), hours), np.nan)
    index = pd.Index(names).get_indexer(pd.Index(rows[key]))
    known = index >= 0
    values[index[known], rows["hour"].to_numpy()[known] - 1] = rows[value].to_numpy()[known]
    return values


def spread_intervals(
    rows: pd.DataFrame, key: str, names: Sequence[str] | pd.Index, value: str, hours: int
) -> Floats:
    """One column of five-minute rows as [name, interval of the day]; NaN where there is no row."""
    serial = (rows["hour"] - 1) * INTERVALS_PER_HOUR + rows["interval"]
    return spread(rows.assign(hour=serial), key, names, value, hours * INTERVALS_PER_HOUR)


def coarsen(values: Floats, intervals: int) -> Floats:
    """The mean of each run of that many intervals along the last axis."""
    runs = values.reshape(*values.shape[:-1], values.shape[-1] // intervals, intervals)
    # A level run keeps its value to the last bit, so that it still equals the MW bid against it.
    level = (runs == runs[..., :1]).all(axis=-1)
    return np.where(level, runs[..., 0], runs.mean(axis=-1))


def operating_limits(case: Case, stage: Stage) -> tuple[Floats, Floats]:
    """Lower and upper MW limits as [resource, five minutes], before any forced outage.

    They are positive for demand too, and never wider than the registered limits. An upper
    limit under the lower one is an outage. A configuration is held to its plant's limits and
    to its own (DA-34), and a constrained output generator runs from 0 MW (PRC-42).
    """
    resources = case["resources"]
    intervals = case.day.hours * INTERVALS_PER_HOUR
    lower_mw = resources["pmin_mw"].to_numpy()[:, None].repeat(intervals, axis=1)
    upper_mw = resources["pmax_mw"].fillna(np.inf).to_numpy()[:, None].repeat(intervals, axis=1)
    if len(case["resource_limits"]):
        rows = case.by_interval("resource_limits", stage)
        if "plant" not in resources:
            # Where a plant is one resource, a configuration's limits are not its own.
            rows = rows[rows["configuration"] == ""]
        cells = (
            pd.Index(resources["resource"]).get_indexer(pd.Index(rows["resource"])),
            ((rows["hour"] - 1) * INTERVALS_PER_HOUR + rows["interval"] - 1).to_numpy(),
        )
        np.fmax.at(lower_mw, cells, rows["pmin_mw"].to_numpy())
        np.fmin.at(upper_mw, cells, rows["pmax_mw"].to_numpy())
    lower_mw[resources["constrained_output"].to_numpy()] = 0
    return lower_mw, upper_mw


def hourly_limits(case: Case, stage: Stage) -> tuple[Floats, Floats]:
    """The operating limits as [resource, hour]."""
    lower_mw, upper_mw = operating_limits(case, stage)
    return coarsen(lower_mw, INTERVALS_PER_HOUR), coarsen(upper_mw, INTERVALS_PER_HOUR)
