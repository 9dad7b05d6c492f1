"""The output with which metered subsystems follow their load, taken as given (RT-32)."""

from dataclasses import dataclass, replace

import numpy as np

from market.case.calendar import INTERVALS_PER_HOUR
from market.case.case import Case
from market.case.series import coarsen, spread_intervals
from market.contracts.subsystems import members, own_locations
from market.engine.fleet import Fleet
from market.engine.problem import REG_DOWN, UPWARD, Curves, Problem
from market.real_time.awards import Awards
from market.real_time.timeline import DISPATCH_MINUTES, Step
from network.arrays import Floats, Ints


@dataclass(frozen=True)
class LoadFollowing:
    units: Ints
    # [following unit, five minutes]; NaN while it runs on its bids.
    mw: Floats
    # [following unit, hour]: the room that its day-ahead reserves keep above and below it.
    above_mw: Floats
    below_mw: Floats

    def applied(self, problem: Problem, step: Step) -> Problem:
        """The expected output replaces each unit's bids, so it sets no price (RT-36)."""
        if not len(self.units):
            return problem
        expected_mw = coarsen(self.mw, step.minutes // DISPATCH_MINUTES)[:, step.span]
        offers = problem.offers
        floor_mw = offers.lower_mw[self.units] + self.below_mw[:, step.hours]
        expected_mw = np.maximum(expected_mw, floor_mw * (self.below_mw[:, step.hours] > 0))
        top_mw = offers.upper_mw[self.units] - self.above_mw[:, step.hours]
        expected_mw = np.minimum(expected_mw, np.maximum(top_mw, 0))
        row, interval = np.nonzero(~np.isnan(expected_mw))
        cells, mw = (self.units[row], interval), expected_mw[row, interval][None]
        nothing = np.zeros(mw.shape)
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
    case: Case, fleet: Fleet, awards: Awards, forecast_mw: Floats
) -> LoadFollowing:
    """From the day-ahead awards, and the real-time forecast by location.

    Units that give no MW share what the others leave of the load's change: turn by turn, by their
    factors, and each within its range (BID-19).
    """
    if case["load_following"].empty:
        return LoadFollowing(np.zeros(0, dtype=np.int64), *np.zeros((3, 0, 0)))
    rows, inside = case.by_interval("load_following", "real_time"), members(case)
    units = np.flatnonzero(fleet.names.isin(rows["resource"]))
    given_mw, turn, factor, up_mw, down_mw = (
        spread_intervals(rows, "resource", fleet.names[units], column, case.day.hours)
        for column in ("mw", "turn", "factor", "up_mw", "down_mw")
    )
    scheduled_mw = awards.schedule_mw.repeat(INTERVALS_PER_HOUR, axis=1)
    load_mw, own_mw = own_locations(case) @ forecast_mw, scheduled_mw[units]
    change_mw = (load_mw - (inside & fleet.is_load) @ scheduled_mw) * (load_mw > 0)
    pmax_mw = case["resources"]["pmax_mw"].fillna(np.inf).to_numpy()[units, None]
    least_mw = np.fmax(own_mw - down_mw, np.minimum(fleet.pmin_mw[units, None], own_mw))
    most_mw = np.fmin(own_mw + up_mw, pmax_mw)

    peers, expected_mw = inside[:, units], given_mw
    for this_turn in np.unique(rows["turn"]):
        sharing = (turn == this_turn) & np.isnan(given_mw)
        left_mw = change_mw - peers @ np.nan_to_num(expected_mw - own_mw)
        whole = peers.T @ (peers @ np.where(sharing, factor, 0))
        share_mw = factor * (peers.T @ left_mw) / np.where(whole > 0, whole, 1)
        expected_mw = np.where(sharing, np.clip(own_mw + share_mw, least_mw, most_mw), expected_mw)
    held_mw = (awards.reserve_mw + awards.self_provided_mw)[:, units]
    return LoadFollowing(units, expected_mw, held_mw[UPWARD].sum(axis=0), held_mw[REG_DOWN])
