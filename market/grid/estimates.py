"""The default LAPs' load distribution factors, from the state estimator (PRC-36, PRC-37).

The first axis of each array is the rows of `aggregates`. NaN is where the estimates say nothing.
"""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from market.case.calendar import hours_in_day
from market.case.case import Case
from market.grid.sites import positions
from network.arrays import Floats, Ints

FRIDAY = 4


@dataclass(frozen=True)
class Estimates:
    # [row, hour]
    library: Floats
    # The minute of the trading day at which each recent solution was made, in order.
    solved_at: Floats
    # [row, solution]
    shares: Floats
    life_minutes: float

    def current(self, known_at: float) -> Floats:
        """[row]: each LAP's last good solution, unless that is too old (PRC-37)."""
        age_minutes = known_at - self.solved_at
        shares = np.full(len(self.shares), np.nan)
        for solution in self.shares[:, (age_minutes >= 0) & (age_minutes <= self.life_minutes)].T:
            shares = np.where(np.isnan(solution), shares, solution)
        return shares


def read_estimates(case: Case) -> Estimates:
    today, rows = case.day.date, case["load_estimates"]
    rows = rows.assign(day=rows["day"].replace("", today.isoformat()))
    rows = rows.drop_duplicates(["bus", "day", "minute"], keep="last")
    yesterday = today - timedelta(days=1)
    begins_at = {
        yesterday.isoformat(): -60 * hours_in_day(yesterday, case.day.timezone),
        today.isoformat(): 0,
    }
    recent = rows[rows["day"].isin(begins_at)]
    minutes = recent["minute"].to_numpy(dtype=float) + [begins_at[day] for day in recent["day"]]
    solved_at, solution = np.unique(minutes, return_inverse=True)
    return Estimates(
        library=_library(case, rows[rows["day"] < today.isoformat()]),
        solved_at=solved_at,
        # At run time a LAP's forecast covers all the load at its buses (PRC-12).
        shares=_lap_shares(case, recent["bus"], recent["mw"], solution, len(solved_at)),
        life_minutes=case.rules.estimate_life_minutes,
    )


def _library(case: Case, past: pd.DataFrame) -> Floats:
    """Each similar day, oldest first, is blended into the registered weights, hour by hour."""
    aggregates, hours, step = case["aggregates"], case.day.hours, case.rules.ldf_smoothing
    totals = aggregates.groupby("aggregate")["weight"].transform("sum")
    registered = (aggregates["weight"] / totals).to_numpy()[:, None]
    library = np.full((len(aggregates), hours), np.nan)
    for day, rows in past[past["minute"] < 60 * hours].groupby("day"):
        if _day_type(date.fromisoformat(str(day))) == _day_type(case.day.date):
            hour = (rows["minute"] // 60).to_numpy(dtype=np.int64)
            # Demand bid at a LAP leaves out MSS load and nodal demand (PRC-9).
            latest = _lap_shares(case, rows["bus"], rows["mw"] - rows["nodal_mw"], hour, hours)
            old = np.where(np.isnan(library), registered, library)
            library = np.where(np.isnan(latest), library, step * latest + (1 - step) * old)
    return library


def _day_type(day: date) -> int:
    """Weekdays are alike. Saturdays and Sundays are each a type of their own."""
    return max(day.weekday(), FRIDAY)


def _lap_shares(case: Case, buses: pd.Series, mw: pd.Series, column: Ints, columns: int) -> Floats:
    """[row, column]: each bus's share of its default LAP's MW."""
    aggregates, names = case["aggregates"], pd.Index(case["buses"]["bus"])
    bus_mw = np.zeros((len(names), columns))
    np.add.at(bus_mw, (positions(names, buses), column), mw.to_numpy())
    estimated = (aggregates["kind"] == "default_lap").to_numpy()[:, None]
    member_mw = bus_mw[positions(names, aggregates["bus"])] * estimated
    lap = pd.factorize(aggregates["aggregate"])[0]
    lap_mw = np.zeros((lap.max(initial=0) + 1, columns))
    np.add.at(lap_mw, lap, member_mw)
    return np.asarray(member_mw / np.where(lap_mw > 0, lap_mw, np.nan)[lap])
