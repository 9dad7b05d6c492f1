"""What each plant can give through the day: as forecast, and as it turns out."""

import numpy as np
import pandas as pd

from market.case.calendar import INTERVALS_PER_HOUR
from market.case.series import coarsen
from market.importers.california.shapes import WEATHER, by_interval, errors, timed_rows
from market.importers.california.source import ZONES
from network.arrays import Floats

FORECAST_ERROR = {"solar": 0.04, "wind": 0.10}
# How much better or worse one site is than another.
SITE_SHARES = (0.85, 1.1)
# A smaller plant keeps its hourly forecast in real time.
FIVE_MINUTE_MW = 20


def available_mw(
    plants: pd.DataFrame, hours: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The forecast [plant, hour], and real time [plant, five minutes]. A zone shares its errors."""
    intervals = hours * INTERVALS_PER_HOUR
    expected = plants[["available"]].to_numpy(dtype=float).repeat(intervals, axis=1)
    actual, zone = expected.copy(), pd.Index(ZONES).get_indexer(pd.Index(plants["zone"]))
    for fuel, shape in WEATHER.items():
        own = (plants["fuel"] == fuel).to_numpy()
        expected[own] = rng.uniform(*SITE_SHARES, (own.sum(), 1)) * by_interval(shape, hours)
        error = errors(len(ZONES), intervals, FORECAST_ERROR[fuel], rng)
        actual[own] = (expected[own] * error[zone[own]]).clip(0, 1)
    pmax_mw = plants[["pmax_mw"]].to_numpy()
    return pmax_mw * coarsen(expected, INTERVALS_PER_HOUR), pmax_mw * actual


def limit_tables(
    plants: pd.DataFrame, forecast_mw: Floats, actual_mw: Floats
) -> dict[str, pd.DataFrame]:
    names, varies = plants["resource"], plants["fuel"].isin(list(WEATHER)).to_numpy()
    derated = ~varies & (plants["available"] < 1).to_numpy()
    large = varies & (plants["pmax_mw"] >= FIVE_MINUTE_MW).to_numpy()
    real_time = timed_rows(
        "resource", names[large], "pmax_mw", actual_mw[large], INTERVALS_PER_HOUR
    )
    # At night the hourly row says it all.
    by_day = forecast_mw[large].repeat(INTERVALS_PER_HOUR, axis=1).ravel() > 0
    rows = [
        pd.DataFrame({"resource": names[derated], "pmax_mw": forecast_mw[derated, 0].round(3)}),
        timed_rows("resource", names[varies], "pmax_mw", forecast_mw[varies], 1),
        real_time[by_day],
    ]
    return {"resource_limits": pd.concat(rows)}
