"""The output with which metered subsystems follow their load, taken as given (RT-32)."""

from dataclasses import dataclass, replace

import numpy as np

from market.case.calendar import INTERVALS_PER_HOUR
from market.case.case import Case
from market.case.series import coarsen, spread_intervals
from market.contracts.subsystems import members, own_locations
from market.engine.fleet import Fleet
from market.engine.problem import Curves, Problem
from market.real_time.timeline import DISPATCH_MINUTES, Step
from network.arrays import Floats, Ints


@dataclass(frozen=True)
class LoadFollowing:
    units: Ints
    # [following unit, five minutes]; NaN while it runs on its bids.
    mw: Floats

    def applied(self, problem: Problem, step: Step) -> Problem:
        """The expected output replaces each unit's bids, so it sets no price (RT-36)."""
        if not len(self.units):
            return problem
        expected_mw = coarsen(self.mw, step.minutes // DISPATCH_MINUTES)[:, step.span]
        row, interval = np.nonzero(~np.isnan(expected_mw))
        cells, mw = (self.units[row], interval), expected_mw[row, interval][None]
        nothing, offers = np.zeros(mw.shape), problem.offers
        schedules = Curves(nothing, mw, nothing, nothing + problem.rules.load_following_penalty)
        needed = np.zeros(offers.must_run.shape, dtype=bool)
        needed[cells] = (mw[0] > 0) & (step.run != "rtd")
        offers = replace(
            offers,
            curves=offers.curves.with_cells(cells, schedules),
            offered=offers.offered | needed,
            must_run=offers.must_run | needed,
        )
        return replace(problem, offers=offers)


def plan_load_following(
    case: Case, fleet: Fleet, schedule_mw: Floats, forecast_mw: Floats
) -> LoadFollowing:
    """From the day-ahead schedules by hour, and the real-time forecast by location.

    Units that give no MW share what the others leave of the load's change, by their factors and
    each within its range (BID-19).
    """
    if case["load_following"].empty:
        return LoadFollowing(np.zeros(0, dtype=np.int64), np.zeros((0, 0)))
    rows, inside = case.by_interval("load_following", "real_time"), members(case)
    units = np.flatnonzero(fleet.names.isin(rows["resource"]))
    given_mw, factor, up_mw, down_mw = (
        spread_intervals(rows, "resource", fleet.names[units], column, case.day.hours)
        for column in ("mw", "factor", "up_mw", "down_mw")
    )
    scheduled_mw = schedule_mw.repeat(INTERVALS_PER_HOUR, axis=1)
    load_mw, own_mw = own_locations(case) @ forecast_mw, scheduled_mw[units]
    change_mw = (load_mw - (inside & fleet.is_load) @ scheduled_mw) * (load_mw > 0)
    peers = inside[:, units]
    left_mw = change_mw - peers @ np.nan_to_num(given_mw - own_mw)
    weight = np.where(np.isnan(given_mw), factor, 0)
    whole = peers.T @ (peers @ np.nan_to_num(weight))
    share_mw = weight * (peers.T @ left_mw) / np.where(whole > 0, whole, 1)
    most_up_mw, most_down_mw = np.nan_to_num([up_mw, down_mw], nan=np.inf)
    planned_mw = np.maximum(own_mw + np.clip(share_mw, -most_down_mw, most_up_mw), 0)
    return LoadFollowing(units, np.where(np.isnan(given_mw), planned_mw, given_mw))
