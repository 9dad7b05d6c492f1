"""Synthetic shapes of a summer day, and the errors of their forecasts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from market.case.calendar import INTERVALS_PER_HOUR
from network.arrays import Floats

# Each is a share of its peak or of Pmax, at midnight and every two hours after.
LOAD = (0.69, 0.63, 0.61, 0.64, 0.70, 0.76, 0.83, 0.91, 0.98, 1.00, 0.93, 0.80)
WEATHER = {
    "solar": (0, 0, 0, 0, 0.42, 0.76, 0.85, 0.84, 0.72, 0.35, 0, 0),
    "wind": (0.55, 0.52, 0.45, 0.36, 0.26, 0.20, 0.21, 0.28, 0.40, 0.50, 0.57, 0.58),
}
# The part of one five-minute error that is still there in the next.
PERSISTENCE = 0.97


def by_interval(shape: Sequence[float], hours: int) -> Floats:
    """At the middle of each five minutes."""
    at_h = (np.arange(hours * INTERVALS_PER_HOUR) + 0.5) / INTERVALS_PER_HOUR
    return np.asarray(np.interp(at_h, np.linspace(0, 24, len(shape), False), shape, period=24))


def errors(rows: int, intervals: int, size: float, rng: np.random.Generator) -> Floats:
    """[row, five minutes]: factors that drift about 1, with a standard deviation of `size`."""
    shocks = rng.normal(0, size * np.sqrt(1 - PERSISTENCE**2), (rows, intervals))
    return np.asarray(1 + lfilter([1], [1, -PERSISTENCE], shocks))


def timed_rows(key: str, names: pd.Series, column: str, mw: Floats, per_hour: int) -> pd.DataFrame:
    """[name, hour or five minutes] as the rows of a case table."""
    row, period = np.indices(mw.shape).reshape(2, -1)
    rows = pd.DataFrame({key: names.to_numpy()[row], "hour": period // per_hour + 1})
    if per_hour > 1:
        rows = rows.assign(market="real_time", interval=period % per_hour + 1)
    return rows.assign(**{column: mw.ravel().round(3)})
