"""A multi-stage plant is in one configuration at a time, and moves along its matrix (DA-31).

Each start of a unit is the plant's start or a transition into it, and each stop likewise. What
the plant can physically do is never relaxed, since it can always stay as it is.
"""

from dataclasses import dataclass

import numpy as np

from market.engine.fleet import intervals_of
from market.engine.groups.commitment import Commitment
from market.engine.groups.reserves import Reserves
from market.engine.linear import Linear
from market.engine.plants import PlantChoices, Plants
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import Reach
from network.arrays import Bools, Ints


@dataclass(frozen=True)
class Changes:
    """How plants come to be in their configurations, and leave them."""

    # [unit, interval]: the plant starts into it, or stops from it of its own accord.
    start: Linear
    stop: Linear
    # [transition]: units.
    source: Ints
    target: Ints
    # [transition, interval]
    move: Linear


def add_transitions(
    program: Program,
    problem: Problem,
    plants: Plants,
    choices: PlantChoices,
    reach: Reach,
    commitment: Commitment,
) -> tuple[Changes, Linear]:
    """Also returns every stop of a plant, an outage's included, on each of its units."""
    fleet, offers, units = problem.fleet, problem.offers, len(problem.fleet)
    enters, leaves = program.most(commitment.start) > 0, program.most(commitment.stop) > 0
    can_start, can_stop = plants.can_start[:, None], plants.can_stop[:, None]
    start = program.variables(0, can_start * (enters & offers.may_start))
    stop = program.variables(0, can_stop * (leaves & offers.may_stop & reach.available))
    trip = program.variables(0, fleet.staged[:, None] & leaves & ~reach.available)
    move = program.variables(0, choices.may_move & leaves[plants.source] & enters[plants.target])
    program.charge(move * (plants.usd[:, None] * choices.move_is_charged))

    staged = fleet.staged[:, None]
    program.equal(commitment.start, start + move.by_group(plants.target, units), staged)
    program.equal(commitment.stop, stop + trip + move.by_group(plants.source, units), staged)
    limited = np.isfinite(problem.states.moves_left)
    program.at_most(move[limited].sum(axis=1), np.maximum(problem.states.moves_left[limited], 0))

    on, starts, stops, trips = (
        (part * staged).by_group(fleet.plant_of, units)
        for part in (commitment.on, start, stop + trip, trip)
    )
    _add_plant_times(program, problem, reach, on, starts, stops, trips)
    return Changes(start, stop, plants.source, plants.target, move), stops[fleet.plant_of]


def _add_plant_times(
    program: Program,
    problem: Problem,
    reach: Reach,
    on: Linear,
    starts: Linear,
    stops: Linear,
    trips: Linear,
) -> None:
    """Each is of the whole plant, on its first unit. An outage cuts a minimum run short."""
    fleet, states = problem.fleet, problem.states.of_plants(problem.fleet)
    now = np.zeros(len(fleet), dtype=np.int64)
    min_up = intervals_of(fleet.min_up_minutes, problem.minutes)
    min_down = intervals_of(fleet.min_down_minutes, problem.minutes)
    elapsed = states.minutes_in_state[:, None] + problem.minutes * np.arange(problem.intervals)
    too_soon = states.online[:, None] & (elapsed < fleet.min_up_minutes[:, None] - 1e-9)
    resting = ~states.online[:, None] & (elapsed < fleet.min_down_minutes[:, None] - 1e-9)

    tripped = trips.window(now, min_up - 1)
    program.at_most(starts.window(now, min_up - 1) + too_soon, on + tripped, on.varies)
    program.at_most(stops.window(now, min_down - 1) + resting, 1 - on)
    limited = np.isfinite(states.starts_left)
    program.at_most(starts[limited].sum(axis=1), np.maximum(states.starts_left[limited], 0))


def add_transition_times(
    program: Program,
    problem: Problem,
    plants: Plants,
    changes: Changes,
    on: Linear,
    reserves: Reserves,
) -> None:
    """It stays in the old configuration meanwhile, and holds no ancillary services."""
    lengths, backwards = plants.intervals(problem.minutes), np.s_[:, ::-1]
    ending = changes.move[backwards].window(np.ones_like(lengths), lengths)[backwards]
    leaving = ending.by_group(plants.source, len(problem.fleet))
    program.at_most(leaving, on, leaving.varies)

    for mw in (reserves.bought_mw, reserves.held_mw):
        program.at_most(mw, (on - leaving) * program.most(mw), leaving.varies)
    # What it held is lost by rule, so dropping it is no reason against the move.
    held_mw = program.most(reserves.held_mw).sum(axis=0) * leaving.varies
    lost_mw = program.slack(held_mw, -problem.rules.self_provision_penalty * problem.hours)
    program.at_most(lost_mw, leaving * held_mw)


def planned_changes(problem: Problem, reach: Reach) -> Changes:
    """Where the run is given its plants' configurations, as the five-minute dispatch is."""
    fleet, online = problem.fleet, reach.least_on & problem.fleet.staged[:, None]
    was_online: Bools = problem.states.was_online(online) & fleet.staged[:, None]
    left, entered = was_online & ~online, online & ~was_online
    pairs = [
        (source, target)
        for source, interval in np.argwhere(left)
        for target in np.flatnonzero(
            entered[:, interval] & (fleet.plant_of == fleet.plant_of[source])
        )
    ]
    source, target = np.unique(np.array(pairs, dtype=np.int64).reshape(-1, 2), axis=0).T
    return Changes(
        start=Linear.of(entered & ~fleet.plant_any(was_online)),
        stop=Linear.of(left & ~fleet.plant_any(online) & reach.available),
        source=source,
        target=target,
        move=Linear.of(left[source] & entered[target]),
    )
