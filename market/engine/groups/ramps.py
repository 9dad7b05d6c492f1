"""Ramp limits between intervals (DA-14, RT-14), in the two-period form of Damci-Kurt and others.

They are written on output above the floor, so a floor that moves uses up some of the ramp.
"""

import numpy as np

from market.engine.groups.commitment import Commitment
from market.engine.groups.energy import Energy
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import Reach
from network.arrays import Floats


def add_ramps(
    program: Program,
    problem: Problem,
    reach: Reach,
    commitment: Commitment,
    energy: Energy,
    upward_reserve_mw: Linear,
) -> None:
    initial_mw = problem.states.output_mw
    known = np.ones(reach.floor_mw.shape, dtype=bool)
    known[:, 0] = ~np.isnan(initial_mw)
    # The output before the horizon is taken as that interval's floor, with nothing above it.
    floor_step_mw = np.diff(reach.floor_mw, prepend=np.nan_to_num(initial_mw)[:, None])
    now_mw, before_mw = energy.above_floor_mw, energy.above_floor_mw.before()

    rising_mw, room_mw = now_mw, reach.span_mw
    if problem.rules.reserves_share_ramp:
        rising_mw, room_mw = now_mw + upward_reserve_mw, reach.ceiling_mw - reach.floor_mw
    rise_mw = np.minimum(reach.rise_mw - floor_step_mw, room_mw)
    start_mw = np.minimum(reach.start_mw - reach.floor_mw, room_mw)
    program.at_most(
        rising_mw - before_mw,
        commitment.on * rise_mw + commitment.start * (start_mw - rise_mw),
        where=known & (rise_mw < room_mw),
    )

    span_before_mw = _before(reach.span_mw)
    fall_mw = np.minimum(reach.fall_mw + floor_step_mw, span_before_mw)
    stop_mw = np.minimum(_before(reach.stop_mw - reach.floor_mw), span_before_mw)
    program.at_most(
        before_mw - now_mw,
        commitment.was_on * fall_mw + commitment.stop * (stop_mw - fall_mw),
        where=known & (fall_mw < span_before_mw),
    )


def _before(mw: Floats) -> Floats:
    return np.pad(mw[:, :-1], ((0, 0), (1, 0)))
