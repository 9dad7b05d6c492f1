"""Each zone's load and those who serve it, and the reserves that it needs."""

import numpy as np
import pandas as pd

from market.case.calendar import INTERVALS_PER_HOUR
from market.case.series import coarsen
from market.case.tables.operations import SYSTEM
from market.importers.california.shapes import LOAD, by_interval, errors, timed_rows

# The day's peak, as a share of the data's one hour.
PEAK_SHARE = 0.9
FORECAST_ERROR = 0.008
SCS_PER_ZONE = 10
# Loads self-schedule this much of the forecast and bid for some more. RUC covers the rest.
SCHEDULED_SHARE, BID_SHARE = 0.96, 0.02
BID_USD_PER_MWH = (120, 300)
# As shares of the hour's load.
SYSTEM_RESERVES = {"reg_up": 0.01, "reg_down": 0.01, "spin": 0.03, "non_spin": 0.03}
ZONE_SPIN = 0.01
FLEX_SHARE = 0.008


def load_mw(buses: pd.DataFrame, hours: int) -> pd.DataFrame:
    """The forecast, by zone and five minutes."""
    peak_mw = PEAK_SHARE * buses[buses["load_mw"] > 0].groupby("zone")["load_mw"].sum()
    return pd.DataFrame(np.outer(peak_mw, by_interval(LOAD, hours)), index=peak_mw.index)


def demand_tables(
    buses: pd.DataFrame, zone_mw: pd.DataFrame, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    served, laps = buses[buses["load_mw"] > 0], "lap_" + zone_mw.index.to_series()
    hourly_mw = coarsen(zone_mw.to_numpy(), INTERVALS_PER_HOUR)
    actual_mw = zone_mw.to_numpy() * errors(len(laps), zone_mw.shape[1], FORECAST_ERROR, rng)

    names = pd.Series([f"{zone}_{n + 1}" for zone in zone_mw.index for n in range(SCS_PER_ZONE)])
    loads = {"resource": "load_" + names, "sc": "lse_" + names}
    shares = rng.dirichlet(np.full(SCS_PER_ZONE, 2), len(laps)).reshape(-1, 1)
    own_mw = shares * hourly_mw.repeat(SCS_PER_ZONE, axis=0)
    schedules = timed_rows("resource", loads["resource"], "mw", SCHEDULED_SHARE * own_mw, 1)
    bids = schedules.rename(columns={"mw": "from_mw"}).assign(
        to_mw=((SCHEDULED_SHARE + BID_SHARE) * own_mw).ravel().round(3),
        price=rng.uniform(*BID_USD_PER_MWH, len(names)).round(2).repeat(own_mw.shape[1]),
    )
    members = {"aggregate": "lap_" + served["zone"], "bus": served["bus"]}
    return {
        "aggregates": pd.DataFrame(members).assign(kind="default_lap", weight=served["load_mw"]),
        "resources": pd.DataFrame(loads).assign(
            kind="load", location=laps.to_numpy().repeat(SCS_PER_ZONE)
        ),
        "self_schedules": schedules.assign(market="day_ahead"),
        "energy_bids": bids[bids["to_mw"] > bids["from_mw"]].assign(market="day_ahead"),
        "forecasts": pd.concat(
            [
                timed_rows("location", laps, "mw", hourly_mw, 1).assign(market="day_ahead"),
                timed_rows("location", laps, "mw", actual_mw, INTERVALS_PER_HOUR),
            ]
        ),
    }


def requirement_tables(zone_mw: pd.DataFrame) -> dict[str, pd.DataFrame]:
    hourly_mw = coarsen(zone_mw.to_numpy(), INTERVALS_PER_HOUR)

    def of_the_system(key: str, shares: dict[str, float]) -> pd.DataFrame:
        mw = np.outer(list(shares.values()), hourly_mw.sum(axis=0))
        return timed_rows(key, pd.Series(list(shares)), "mw", mw, 1)

    zonal = timed_rows("region", zone_mw.index.to_series(), "mw", ZONE_SPIN * hourly_mw, 1)
    system = of_the_system("product", SYSTEM_RESERVES).assign(region=SYSTEM)
    return {
        "as_requirements": pd.concat([system, zonal.assign(product="spin")]),
        "flex_requirements": of_the_system("direction", {"up": FLEX_SHARE, "down": FLEX_SHARE}),
    }
