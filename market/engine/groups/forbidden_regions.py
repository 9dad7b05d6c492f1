"""No hourly schedule lies in a forbidden region (DA-14).

A shorter interval's may, but only while the unit crosses at its full rate (RT-15).
"""

import numpy as np

from market.engine.groups.bands import Bands
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import NOISE_MW
from network.arrays import Bools


def add_forbidden_regions(
    program: Program, problem: Problem, bands: Bands, reserve_mw: Linear
) -> Linear:
    """Returns the MW by which each unit is left inside one, when its limits leave no way out."""
    forbidden = problem.fleet.ramps.forbidden[:, bands.units, None] & (bands.room_mw > 0)
    stranded_mw = program.slack(
        bands.room_mw * forbidden, problem.rules.unit_limit_penalty * problem.hours
    )
    allowed = bands.full
    if problem.minutes < 60:
        crossing = _add_crossings(program, problem, bands, np.asarray(forbidden.any(axis=0)))
        allowed += crossing.repeated(forbidden.shape)
        reserve_mw = reserve_mw[bands.units]
        program.at_most(reserve_mw, (1 - crossing) * program.most(reserve_mw))
    program.at_most(bands.fill_mw, allowed * bands.room_mw + stranded_mw, forbidden)
    return stranded_mw.sum().by_group(bands.units, len(problem.fleet))


def _add_crossings(program: Program, problem: Problem, bands: Bands, possible: Bools) -> Linear:
    ramps, states = problem.fleet.ramps, problem.states
    edges_mw, initial_mw = ramps.edges_mw[:, bands.units], states.output_mw[bands.units]
    between = (edges_mw[:-1] + NOISE_MW < initial_mw) & (initial_mw < edges_mw[1:] - NOISE_MW)
    inside = (between & ramps.forbidden[:, bands.units]).any(axis=0)

    rising = states.rising[bands.units]
    crossing = Linear.of(np.zeros(possible.shape))
    for moved_minutes, under_way in ((bands.rise_minutes, rising), (bands.fall_minutes, ~rising)):
        moving = program.variables(0, possible, integer=True)
        spare_minutes = (1 - moving) * bands.longest_minutes
        program.at_most(problem.minutes - moved_minutes, spare_minutes, possible)
        # Once inside, it does not turn back.
        may_turn = 1 - moving.before(inside & under_way)
        program.at_most(-moved_minutes, may_turn * bands.longest_minutes, bands.ramped & possible)
        crossing += moving
    return crossing
