"""A plant's output as it starts, stops and changes configuration (DA-33, RT-19).

In a transition it ramps as usual, and jumps any gap between the two ranges.
"""

from dataclasses import dataclass

import numpy as np

from market.engine.fleet import BOUNDLESS
from market.engine.groups.commitment import Commitment
from market.engine.groups.plants.transitions import Changes
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import Reach, start_and_stop_mw
from network.arrays import Floats, Ints


@dataclass(frozen=True)
class _Range:
    """Output, and the limits that it has while online."""

    mw: Linear
    on: Linear
    floor_mw: Floats
    top_mw: Floats

    def of(self, units: Ints) -> "_Range":
        return _Range(self.mw[units], self.on[units], self.floor_mw[units], self.top_mw[units])

    def above(self, level_mw: Floats | float, event: Linear) -> Linear:
        """By how much output is over the level at the event. At other times it is at most 0."""
        return self.mw - event * np.minimum(level_mw, self.top_mw) - (self.on - event) * self.top_mw

    def below(self, level_mw: Floats | float, event: Linear) -> Linear:
        return event * level_mw + (self.on - event) * self.floor_mw - self.mw


def add_plant_ramps(
    program: Program,
    problem: Problem,
    reach: Reach,
    commitment: Commitment,
    changes: Changes,
    output_mw: Linear,
) -> Linear:
    """Returns the MW by which a plant that is held to its changes misses these limits."""
    fleet, initial_mw = problem.fleet, problem.states.output_mw
    known = np.ones(output_mw.shape, dtype=bool)
    known[:, 0] = ~np.isnan(initial_mw)
    now = _Range(output_mw, commitment.on, reach.floor_mw, reach.top_mw)
    before = _an_interval_earlier(problem, now, commitment.was_on)
    changing = fleet.staged[:, None] & (program.most(commitment.start + commitment.stop) > 0)
    most_mw = fleet.plant_sum(np.maximum(now.top_mw, before.top_mw)) * changing
    missed_mw = program.slack(most_mw, problem.rules.unit_limit_penalty * problem.hours)

    start_mw, stop_mw = start_and_stop_mw(problem, reach.floor_mw)
    stop_mw = np.maximum(stop_mw[:, None], before.floor_mw)
    program.at_most(now.above(start_mw, changes.start), missed_mw, changing)
    program.at_most(before.above(stop_mw, changes.stop), missed_mw, changing & known)

    source, target, move = changes.source, changes.target, changes.move
    old, new, possible = before.of(source), now.of(target), program.most(move) > 0
    for rates, high, low in zip(fleet.ramps.fastest(), (new, old), (old, new), strict=True):
        ramp_mw = np.maximum(rates[source], rates[target])[:, None] * problem.minutes
        allowed_mw = ramp_mw + np.maximum(high.floor_mw - low.top_mw, 0)
        binds = possible & known[source] & (high.top_mw - low.floor_mw > allowed_mw)
        moved_mw = high.above(0, move) + low.below(0, move)
        program.at_most(moved_mw, move * (allowed_mw * binds) + missed_mw[target], binds)

    if problem.market == "rtd":
        # The last target before the jump is on the boundary, or inside the overlap.
        low_mw, high_mw = np.clip([new.floor_mw, new.top_mw], old.floor_mw, old.top_mw)
        program.at_most(old.below(low_mw, move), missed_mw[source], possible & old.mw.varies)
        program.at_most(old.above(high_mw, move), missed_mw[source], possible & old.mw.varies)
    return missed_mw


def _an_interval_earlier(problem: Problem, now: _Range, was_on: Linear) -> _Range:
    initial_mw, choices = np.nan_to_num(problem.states.output_mw), problem.offers.plants
    floor_mw = np.minimum(initial_mw, np.maximum(problem.fleet.pmin_mw, now.floor_mw[:, 0]))
    top_mw = initial_mw if choices is None else np.clip(choices.last_top_mw, initial_mw, BOUNDLESS)
    return _Range(
        now.mw.before(initial_mw),
        was_on,
        np.column_stack([floor_mw, now.floor_mw[:, :-1]]),
        np.column_stack([top_mw, now.top_mw[:, :-1]]),
    )
