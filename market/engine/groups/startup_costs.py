"""Start-up cost by time offline (BID-27, BID-28).

Every start pays the coldest cost. It gets a rebate if a stop lies in a warmer tier's window.
"""

import numpy as np

from market.engine.fleet import BOUNDLESS, intervals_of
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program


def add_startup_costs(program: Program, problem: Problem, start: Linear, stop: Linear) -> None:
    """`stop` has every stop of a plant on each of its units."""
    tiers, states = problem.fleet.tiers, problem.states.of_plants(problem.fleet)
    charged = problem.offers.start_is_charged
    program.charge(
        start * ((tiers.usd[-1][:, None] + problem.offers.start_surcharge_usd) * charged)
    )

    can_start = charged & (start.varies | (start.constant > 0))
    minutes_off = states.minutes_off(np.zeros(start.shape, dtype=bool), problem.minutes)
    nearest = intervals_of(problem.fleet.min_down_minutes, problem.minutes)
    since_minutes = np.full((len(nearest), 1), -np.inf)
    warm_starts = Linear.of(np.zeros(start.shape))
    for usd, until_minutes in zip(tiers.usd[:-1], tiers.down_minutes[1:, :, None], strict=True):
        rebate_usd = (tiers.usd[-1] - usd)[:, None]
        farthest = (np.minimum(until_minutes[:, 0], BOUNDLESS) // problem.minutes).astype(np.int64)
        stopped_before = (since_minutes < minutes_off) & (minutes_off <= until_minutes)
        stops = stop.window(nearest, farthest) + (stopped_before & ~states.online[:, None])
        possible = can_start & (rebate_usd > 0) & (stops.varies | (stops.constant > 0))
        warm_start = program.variables(0, possible)
        program.at_most(warm_start, stops, where=possible)
        program.charge(warm_start * -rebate_usd)
        warm_starts += warm_start
        nearest, since_minutes = np.maximum(nearest, farthest + 1), until_minutes
    program.at_most(warm_starts, start, where=warm_starts.varies)
