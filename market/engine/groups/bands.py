"""Ramp rates that change with output (BID-25), and forbidden regions (DA-14, RT-15).

Output fills a unit's bands in order. Dividing each band's MW by its rate gives a position in
minutes from Pmin, and a ramp limit is then a limit on how far that position moves.
"""

from dataclasses import dataclass

import numpy as np

from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import NOISE_MW, Reach
from network.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Bands:
    """Of the units that have more than one band."""

    units: Ints
    # [band, unit, interval]: the MW in the band, the most there can be, and whether it is full.
    fill_mw: Linear
    room_mw: Floats
    full: Linear
    # [unit, interval]: the minutes of ramp used to move up, or down, into the interval.
    rise_minutes: Linear
    fall_minutes: Linear
    # [unit, interval]: where the ramp rate applies to that move.
    ramped: Bools
    # [unit, 1]: more minutes than any move takes.
    longest_minutes: Floats


def banded_units(problem: Problem) -> Ints:
    return np.flatnonzero((problem.fleet.ramps.widths_mw > 0).sum(axis=0) > 1)


def add_bands(
    program: Program, problem: Problem, reach: Reach, on: Linear, output_mw: Linear
) -> Bands:
    ramps, units = problem.fleet.ramps, banded_units(problem)
    bottoms_mw, tops_mw = ramps.edges_mw[:-1, units, None], ramps.edges_mw[1:, units, None]
    room_mw = np.clip(reach.top_mw[units], bottoms_mw, tops_mw) - bottoms_mw
    fill_mw = program.variables(0, room_mw)
    full = program.variables(0, tops_mw <= reach.top_mw[units] + NOISE_MW, integer=True)
    program.at_most(full * room_mw, fill_mw)
    program.at_most(fill_mw[1:], full[:-1] * room_mw[1:])
    # An always-available unit that is out has a floor of 0, whatever its Pmin.
    base_mw = np.minimum(bottoms_mw[0], reach.floor_mw[units])
    program.equal(fill_mw.sum(), output_mw[units] - on[units] * base_mw)

    initial_mw = problem.states.output_mw[units, None]
    initial_fill_mw = (
        np.clip(np.nan_to_num(initial_mw, nan=-np.inf), bottoms_mw, tops_mw) - bottoms_mw
    )
    moved_mw = fill_mw - fill_mw.before(initial_fill_mw[..., 0])
    up, down = ramps.up_mw_per_min[:, units, None], ramps.down_mw_per_min[:, units, None]
    rise_minutes, fall_minutes = (moved_mw * (1 / up)).sum(), (moved_mw * (-1 / down)).sum()

    ramped = ~(reach.outruns_ramp | reach.forced_stop)[units]
    ramped[:, :1] &= ~np.isnan(initial_mw)
    # A floor above Pmin can be started to, and stopped from, however far up it is.
    floor_fill_mw = np.clip(reach.floor_mw[units], bottoms_mw, tops_mw) - bottoms_mw
    # So can any output of a configuration, as far as this group is concerned.
    extent_mw = np.maximum(room_mw.max(axis=2, keepdims=True), initial_fill_mw)
    floor_fill_mw = np.where(problem.fleet.staged[units, None], extent_mw, floor_fill_mw)
    to_floor_minutes = np.maximum((floor_fill_mw / up).sum(axis=0) - problem.minutes, 0)
    from_floor_minutes = np.maximum((floor_fill_mw / down).sum(axis=0) - problem.minutes, 0)
    was_off = 1 - on[units].before((problem.states.online | ~problem.fleet.committable)[units])
    program.at_most(rise_minutes, was_off * to_floor_minutes + problem.minutes, ramped)
    stopped = (1 - on[units]) * np.roll(from_floor_minutes, 1, axis=1)
    program.at_most(fall_minutes, stopped + problem.minutes, ramped)

    longest_minutes = (extent_mw / np.minimum(up, down)).sum(axis=0) + problem.minutes
    return Bands(units, fill_mw, room_mw, full, rise_minutes, fall_minutes, ramped, longest_minutes)
