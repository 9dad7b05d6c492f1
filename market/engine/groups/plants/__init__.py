"""The groups that make one multi-stage plant out of several units (DA-31, DA-33)."""

from dataclasses import replace

import numpy as np

from market.engine.groups.plants.offers import add_plant_offers
from market.engine.groups.plants.ramps import add_plant_ramps
from market.engine.groups.plants.transitions import (
    add_transition_times,
    add_transitions,
    planned_changes,
)
from market.engine.groups.startup_costs import add_startup_costs
from market.engine.linear import Linear
from market.engine.plants import Plants
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.units import Units


def configurations_as_units(problem: Problem) -> Problem:
    """Each keeps only its own run times. The plant's limits and offers are these groups' to add."""
    fleet, offers, states = problem.fleet, problem.offers, problem.states
    if (plants := fleet.plants) is None or offers.plants is None:
        return problem
    staged = fleet.staged[:, None]
    # A plant that runs may have to go on, or come down, through configurations that it did not bid.
    way_down = fleet.pmin_mw <= fleet.plant_sum(fleet.pmin_mw * states.online)
    way_down &= fleet.staged & fleet.plant_any(states.online)
    return replace(
        problem,
        fleet=replace(
            fleet,
            min_up_minutes=np.where(fleet.staged, plants.min_up_minutes, fleet.min_up_minutes),
            min_down_minutes=np.where(
                fleet.staged, plants.min_down_minutes, fleet.min_down_minutes
            ),
        ),
        states=replace(
            states,
            minutes_in_state=np.where(
                fleet.staged, states.minutes_configured, states.minutes_in_state
            ),
            starts_left=np.where(fleet.staged, np.inf, states.starts_left),
        ),
        offers=replace(
            offers,
            offered=offers.offered | way_down[:, None],
            must_run=offers.must_run & ~staged,
            may_start=offers.may_start | staged,
            may_stop=offers.may_stop | staged,
        ),
    )


def add_plants(program: Program, problem: Problem, plants: Plants, units: Units) -> Linear:
    """With every unit's start-up cost. Returns the MW by which plants pass their own limits."""
    reach, commitment, choices = units.reach, units.commitment, problem.offers.plants
    if choices is None:
        changes = planned_changes(problem, reach)
        return add_plant_ramps(program, problem, reach, commitment, changes, units.energy.output_mw)
    changes, stops = add_transitions(program, problem, plants, choices, reach, commitment)
    add_transition_times(program, problem, plants, changes, commitment.on, units.reserves)
    ordinary = ~problem.fleet.staged[:, None]
    starts = commitment.start * ordinary + changes.start
    add_startup_costs(program, problem, starts, commitment.stop * ordinary + stops)
    missed_mw = add_plant_ramps(
        program, problem, reach, commitment, changes, units.energy.output_mw
    )
    return missed_mw + add_plant_offers(program, problem, choices, reach, commitment.on)
