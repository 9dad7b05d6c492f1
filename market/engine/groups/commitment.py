"""On, start and stop, with minimum run and down times and daily starts (DA-14, RT-16).

The window inequalities are Rajan and Takriti's, which describe a unit's convex hull.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from market.engine.fleet import intervals_of
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import Reach
from network.arrays import Bools, Floats


@dataclass(frozen=True)
class Commitment:
    on: Linear
    was_on: Linear
    start: Linear
    stop: Linear
    # [unit, 1]: it cannot start and then stop after a single interval.
    runs_long: Bools

    def limit(
        self,
        program: Program,
        used_mw: Linear,
        online_mw: Floats,
        starting_mw: Floats,
        stopping_mw: Floats,
        where: ArrayLike = True,
    ) -> None:
        """Hold to 0 offline, and to lower limits just after a start and just before a stop.

        A unit that can do both in one interval needs a second row, after Gentile and others.
        """
        start_cut_mw = online_mw - np.clip(starting_mw, 0, online_mw)
        stop_cut_mw = online_mw - np.clip(stopping_mw, 0, online_mw)
        both_mw = np.where(self.runs_long, 0, np.minimum(start_cut_mw, stop_cut_mw))
        over_mw, stop_next = used_mw - self.on * online_mw, self.stop.after()
        first = self.start * start_cut_mw + stop_next * (stop_cut_mw - both_mw)
        program.at_most(over_mw + first, 0, where)
        if both_mw.any():
            second = self.start * (start_cut_mw - both_mw) + stop_next * stop_cut_mw
            program.at_most(over_mw + second, 0, (both_mw > 0) & np.asarray(where))


def add_commitment(program: Program, problem: Problem, reach: Reach) -> Commitment:
    fleet, offers = problem.fleet, problem.offers
    initially_on = problem.states.online | ~fleet.committable
    was_forced = np.column_stack([initially_on, reach.must_on[:, :-1]])
    was_allowed = np.column_stack([initially_on, reach.may_on[:, :-1]])

    on = program.variables(reach.must_on, reach.may_on, integer=True)
    start = program.variables(
        reach.must_on & ~was_allowed, reach.may_on & ~was_forced & offers.may_start
    )
    stop = program.variables(
        was_forced & ~reach.may_on, was_allowed & ~reach.must_on & (offers.may_stop | ~reach.may_on)
    )
    was_on = on.before(initially_on)
    program.equal(on - was_on, start - stop)

    now = np.zeros(len(fleet), dtype=np.int64)
    min_up = intervals_of(fleet.min_up_minutes, problem.minutes)
    min_down = intervals_of(fleet.min_down_minutes, problem.minutes)
    least_starts = problem.states.starts(reach.least_on) & fleet.committable[:, None]
    cut_short = Linear.of(least_starts).window(now, min_up - 1).constant > reach.least_on
    program.at_most(start.window(now, min_up - 1), on, where=~cut_short)
    program.at_most(start, on, where=cut_short)
    program.at_most(stop.window(now, min_down - 1), 1 - on)

    limited = np.isfinite(problem.states.starts_left)
    if limited.any():
        program.at_most(
            start[limited].sum(axis=1), np.maximum(problem.states.starts_left[limited], 0)
        )

    program.charge(on * (offers.min_load_usd_per_h * problem.hours))
    runs_long = (min_up > 1) & ~cut_short.any(axis=1)
    return Commitment(on, was_on, start, stop, runs_long[:, None])
