"""The demo day's demand, weather and reserve needs, drawn as smooth curves over the clock."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from market.case.calendar import INTERVALS_PER_HOUR
from market.case.series import coarsen
from network.arrays import Floats

HOURS = 24
# The middle of each five minutes, in hours after midnight.
CLOCK = (np.arange(HOURS * INTERVALS_PER_HOUR) + 0.5) / INTERVALS_PER_HOUR

# Shares of the peak or of the nameplate, by time of day.
DEMAND = {0: 0.64, 3: 0.56, 5: 0.57, 8: 0.68, 12: 0.79, 16: 0.92, 19: 1.0, 21: 0.93, 24: 0.66}
SUN = {6: 0.0, 7: 0.2, 9: 0.8, 11: 0.97, 14: 0.98, 16: 0.85, 18: 0.4, 19: 0.1, 19.75: 0.0}
WIND = {0: 0.62, 5: 0.5, 10: 0.25, 14: 0.2, 18: 0.3, 21: 0.5, 24: 0.6}
# What the day-ahead forecast missed: a hotter afternoon, and a cloud.
HEAT = {10: 1.0, 16: 1.02, 20: 1.015, 23: 1.0}
CLOUD = {12.5: 1.0, 13: 0.7, 13.5: 0.75, 14: 1.0}

LAP_PEAK_MW = {"north_lap": 750, "desert_lap": 600, "coast_lap": 2200}
# Each load's LAP and its share of the forecast there. They leave a little for RUC to cover.
LOADS = {
    "north_load": ("north_lap", 0.88),
    "desert_load": ("desert_lap", 0.87),
    "coast_load": ("coast_lap", 0.73),
    "bayside_load": ("coast_lap", 0.24),
}
SOLAR_MW = {"sunreach_solar": 850, "larkmesa_solar": 600, "redsalt_solar": 500}
WIND_MW = {"dunhollow_wind": 300, "pyrite_wind": 200}
# Shares of the whole forecast.
RESERVES = {
    ("system", "reg_up"): 0.015,
    ("system", "reg_down"): 0.015,
    ("system", "spin"): 0.035,
    ("system", "non_spin"): 0.035,
    ("coast", "spin"): 0.015,
}
FLEX_MW = {"up": {0: 25, 15: 30, 18: 60, 21: 30}, "down": {5: 25, 8: 50, 11: 30, 22: 35}}


def profile_tables() -> Iterator[dict[str, pd.DataFrame]]:
    demand = _curve(DEMAND)
    for phase, (lap, peak_mw) in enumerate(LAP_PEAK_MW.items()):
        error = _curve(HEAT) * _ripple(0.004, phase)
        yield {"forecasts": _both_markets(peak_mw * demand, error).assign(location=lap)}
    for load, (lap, share) in LOADS.items():
        schedule = _hourly(share * LAP_PEAK_MW[lap] * demand)
        yield {"self_schedules": schedule.assign(resource=load, market="day_ahead")}
    for phase, (plant, nameplate_mw) in enumerate(SOLAR_MW.items()):
        yield _limits(plant, nameplate_mw * _curve(SUN), _curve(CLOUD) * _ripple(0.01, phase))
    for phase, (plant, nameplate_mw) in enumerate(WIND_MW.items()):
        yield _limits(plant, nameplate_mw * _curve(WIND), _ripple(0.08, phase))
    for (region, product), share in RESERVES.items():
        need = _hourly(share * sum(LAP_PEAK_MW.values()) * demand)
        yield {"as_requirements": need.assign(region=region, product=product)}
    for direction, need_mw in FLEX_MW.items():
        yield {"flex_requirements": _hourly(_curve(need_mw)).assign(direction=direction)}


def _curve(points: Mapping[int, float] | Mapping[float, float]) -> Floats:
    return np.interp(CLOCK, list(points), list(points.values()))


def _ripple(size: float, phase: int) -> Floats:
    """Noise about 1 that is the same on every machine: two waves out of step."""
    waves: Floats = np.sin(1.3 * CLOCK + 2 * phase) + np.sin(7.1 * CLOCK + phase)
    return 1 + size * waves / 2


def _hourly(mw: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {"hour": range(1, HOURS + 1), "mw": coarsen(mw, INTERVALS_PER_HOUR).round()}
    )


def _both_markets(expected_mw: Floats, error: Floats) -> pd.DataFrame:
    """The forecast by hour, and what came of it by five minutes in each hour that is not 0."""
    hour, interval = np.divmod(np.arange(len(CLOCK)), INTERVALS_PER_HOUR)
    actual = pd.DataFrame(
        {"hour": hour + 1, "interval": interval + 1, "mw": (expected_mw * error).round(1)}
    )
    actual = actual[actual.groupby("hour")["mw"].transform("any")]
    return pd.concat([_hourly(expected_mw), actual.assign(market="real_time")])


def _limits(plant: str, expected_mw: Floats, error: Floats) -> dict[str, pd.DataFrame]:
    rows = _both_markets(expected_mw, error).rename(columns={"mw": "pmax_mw"})
    return {"resource_limits": rows.assign(resource=plant)}
