"""Each unit's most profitable runs at given prices: a dynamic program, for all units at once."""

from dataclasses import dataclass

import numpy as np

from market.engine.fleet import intervals_of
from market.engine.problem import Problem
from market.engine.reach import Reach
from network.arrays import Bools, Floats

# Dearer than any market, yet small enough that sums of it keep their cents.
NEVER_USD = 1e11


@dataclass(frozen=True)
class RunCosts:
    """What being online costs, less what it earns, as [unit, interval]."""

    running_usd: Floats
    # What the lower limits after a start, and before a stop, add to that.
    starting_usd: Floats
    stopping_usd: Floats


class Runs:
    """Minimum times and start-up tiers are kept. Inside, arrays are [interval or lag, unit]."""

    def __init__(self, problem: Problem, reach: Reach, units: Bools) -> None:
        fleet, offers, states = problem.fleet, problem.offers, problem.states
        lags = np.arange(problem.intervals + 1)
        min_up = intervals_of(fleet.min_up_minutes, problem.minutes)[units]
        min_down = intervals_of(fleet.min_down_minutes, problem.minutes)[units]
        minutes_off = np.broadcast_to(lags * float(problem.minutes), (len(fleet), len(lags)))
        first_usd = fleet.tiers.cost_usd(minutes_off + states.minutes_in_state[:, None])
        self._short_run_usd = NEVER_USD * (lags[:, None] < min_up)
        self._restart_usd = np.where(
            lags[:, None] < min_down, NEVER_USD, fleet.tiers.cost_usd(minutes_off)[units].T
        )
        self._online = states.online[units]
        self._first_start_usd = np.where(self._online, NEVER_USD, first_usd[units].T)
        self._no_start_usd = NEVER_USD * ~offers.may_start[units].T
        self._no_stop_usd = NEVER_USD * ~(offers.may_stop | ~reach.may_on)[units].T
        self._no_run_usd = NEVER_USD * ~reach.may_on[units].T
        self._no_rest_usd = _running_total(np.where(reach.must_on[units].T, NEVER_USD, 0))

    def best(self, costs: RunCosts) -> Bools:
        """[unit, interval]"""
        run_usd = _running_total(costs.running_usd.T + self._no_run_usd)
        rest_usd, intervals = self._no_rest_usd, len(self._no_run_usd)
        starting_usd = costs.starting_usd.T + self._no_start_usd
        stopping_usd = np.vstack([np.zeros(len(self._online)), costs.stopping_usd.T])
        both_usd = np.minimum(costs.starting_usd, costs.stopping_usd).T
        # The least cost of starting, and of stopping, in each interval, less the running total.
        started, stopped = np.empty((2, intervals, len(self._online)))
        start_of, stop_of = np.full((2, intervals + 1, len(self._online)), -1)
        always_off = np.where(self._online, NEVER_USD, 0)
        always_on = NEVER_USD - always_off
        for t in range(intervals):
            runs = started[:t] + self._short_run_usd[t:0:-1]
            runs[-1:] -= both_usd[t - 1]
            usd, start_of[t] = _least(runs, always_on)
            stopped[t] = usd + run_usd[t] + stopping_usd[t] + self._no_stop_usd[t] - rest_usd[t]
            rests = stopped[:t] + self._restart_usd[t:0:-1]
            usd, stop_of[t] = _least(rests, self._first_start_usd[t])
            started[t] = usd + rest_usd[t] + starting_usd[t] - run_usd[t]
        on_usd, start_of[-1] = _least(started, always_on)
        off_usd, stop_of[-1] = _least(stopped, always_off)
        return _traced(on_usd + run_usd[-1] < off_usd + rest_usd[-1], start_of, stop_of)


def _running_total(usd: Floats) -> Floats:
    return np.vstack([np.zeros(usd.shape[1]), usd.cumsum(axis=0)])


def _least(choices: Floats, unchanged_usd: Floats) -> tuple[Floats, np.ndarray]:
    """The least cost, and its interval, which is -1 for no change since the run began."""
    if not len(choices):
        return unchanged_usd, np.full(len(unchanged_usd), -1)
    place = choices.argmin(axis=0)
    usd = choices[place, np.arange(len(place))]
    return np.minimum(usd, unchanged_usd), np.where(unchanged_usd <= usd, -1, place)


def _traced(ends_online: Bools, start_of: np.ndarray, stop_of: np.ndarray) -> Bools:
    """Walk back from the end, one run or rest at a time."""
    intervals, units = len(start_of) - 1, np.arange(len(ends_online))
    online, until = ends_online, np.full(len(units), intervals)
    changes = np.zeros((len(units), intervals + 1), dtype=bool)
    while (left := until > 0).any():
        until = np.where(left, np.where(online, start_of[until, units], stop_of[until, units]), -1)
        changes[units[until > 0], until[until > 0] - 1] = True
        online = ~online
    return np.asarray(
        ends_online[:, None] ^ np.logical_xor.accumulate(changes[:, ::-1], 1)[:, :0:-1]
    )
