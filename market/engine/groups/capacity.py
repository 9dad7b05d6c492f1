"""Energy and reserves share a unit's range (DA-15), and regulation has a range of its own.

Upward reserves take the top of it (BID-24). The duals of these rows carry lost energy profit into
reserve prices (PRC-17), and reserve scarcity into LMPs (PRC-20).
"""

import numpy as np

from market.engine.groups.commitment import Commitment
from market.engine.groups.energy import Energy
from market.engine.groups.reserves import Reserves, offline_room_mw
from market.engine.linear import Linear
from market.engine.problem import REG_DOWN, REG_UP, Problem
from market.engine.program import Program
from market.engine.reach import Reach


def add_capacity(
    program: Program,
    problem: Problem,
    reach: Reach,
    commitment: Commitment,
    energy: Energy,
    reserves: Reserves,
    flex_mw: Linear,
) -> None:
    """`flex_mw` is [direction, unit, interval]. Demand gives upward reserve by using less."""
    supplies = problem.fleet.sign[:, None] > 0
    upward_mw = reserves.upward_mw + flex_mw[0]
    downward_mw = reserves.total_mw[REG_DOWN] + flex_mw[1]
    more_mw = upward_mw * supplies + downward_mw * ~supplies
    less_mw = downward_mw * supplies + upward_mw * ~supplies
    program.at_most(less_mw, energy.above_floor_mw + reach.cellar_mw, where=less_mw.varies)

    used_mw = energy.above_floor_mw + more_mw
    if problem.reserves is not None:
        used_mw -= (1 - commitment.on) * offline_room_mw(problem.reserves, reach)
    room_mw = np.minimum(reach.ceiling_mw - reach.floor_mw, reach.span_mw + program.most(more_mw))
    starting_mw = stopping_mw = room_mw
    if problem.rules.reserves_share_ramp:
        starting_mw = reach.start_mw - reach.floor_mw
        stopping_mw = np.maximum(problem.fleet.shutdown_mw[:, None], reach.stop_mw) - reach.floor_mw
    commitment.limit(program, used_mw, room_mw, starting_mw, stopping_mw, where=more_mw.varies)


def add_regulating_range(
    program: Program, problem: Problem, reach: Reach, energy: Energy, reserves: Reserves
) -> None:
    """A unit stays within that range only while it regulates (RT-14)."""
    bottom_mw, top_mw = problem.fleet.reg_min_mw[:, None], problem.fleet.reg_max_mw[:, None]
    narrower = (bottom_mw > reach.floor_mw) | (top_mw < reach.ceiling_mw)
    up_mw, down_mw = reserves.total_mw[REG_UP], reserves.total_mw[REG_DOWN]
    applies = narrower & (up_mw.varies | down_mw.varies)
    if not applies.any():
        return
    regulating = program.variables(0, applies, integer=True)
    for held_mw in (up_mw, down_mw):
        program.at_most(held_mw, regulating * program.most(held_mw), applies)
    highest_mw = energy.output_mw + up_mw
    most_mw = program.most(highest_mw)
    program.at_most(highest_mw + regulating * np.maximum(most_mw - top_mw, 0), most_mw, applies)
    least_mw = np.minimum(reach.floor_mw, 0)
    lowest_mw = regulating * np.maximum(bottom_mw - least_mw, 0) + least_mw
    program.at_most(lowest_mw, energy.output_mw - down_mw, applies)
