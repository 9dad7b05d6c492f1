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
    limit under the lower one is an outage.
    """
    resources = case["resources"]
    registered = {
        "pmin_mw": resources["pmin_mw"].to_numpy()[:, None],
        "pmax_mw": resources["pmax_mw"].fillna(np.inf).to_numpy()[:, None],
    }
    rows = case.by_interval("resource_limits", stage)
    names = pd.Index(resources["resource"])
    given = {
        limit: spread_intervals(rows, "resource", names, limit, case.day.hours)
        for limit in registered
    }
    return (
        np.fmax(given["pmin_mw"], registered["pmin_mw"]),
        np.fmin(given["pmax_mw"], registered["pmax_mw"]),
    )


def hourly_limits(case: Case, stage: Stage) -> tuple[Floats, Floats]:
    """The operating limits as [resource, hour]."""
    lower_mw, upper_mw = operating_limits(case, stage)
    return coarsen(lower_mw, INTERVALS_PER_HOUR), coarsen(upper_mw, INTERVALS_PER_HOUR)
