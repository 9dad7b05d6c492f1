"""The formulation, assembled from its constraint groups. docs/mathematics.md states it."""

from dataclasses import dataclass

import numpy as np

from market.case.tables.common import PRODUCTS
from market.engine.grid.rounds import Network
from market.engine.groups.bands import add_bands, banded_units
from market.engine.groups.blocks import add_blocks
from market.engine.groups.capacity import add_capacity, add_regulating_range
from market.engine.groups.commitment import Commitment, add_commitment
from market.engine.groups.energy import Energy, add_energy
from market.engine.groups.energy_limits import add_energy_limits
from market.engine.groups.flexible_ramp import FlexibleRamp, add_flexible_ramp
from market.engine.groups.forbidden_regions import add_forbidden_regions
from market.engine.groups.ramps import add_ramps
from market.engine.groups.requirements import Requirements, add_requirements
from market.engine.groups.reserves import Reserves, add_reserves
from market.engine.groups.startup_costs import add_startup_costs
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import Reach, find_reach

# In $/MWh. Among equal offers, the first by name clears first, and nothing is bought for nothing.
TIE_STEP = 2e-6


@dataclass(frozen=True)
class Model:
    problem: Problem
    program: Program
    reach: Reach
    commitment: Commitment
    energy: Energy
    reserves: Reserves
    requirements: Requirements | None
    flex: FlexibleRamp | None
    # [unit, interval]: by how much a unit's own limits could not all be kept.
    beyond_limits_mw: Linear
    network: Network


def build_model(problem: Problem) -> Model:
    program, reach = Program(), find_reach(problem)
    commitment = add_commitment(program, problem, reach)
    add_startup_costs(program, problem, commitment)
    energy = add_energy(program, problem, reach, commitment)

    nothing = Linear.of(np.zeros((len(PRODUCTS), *reach.floor_mw.shape)))
    reserves, requirements = Reserves(nothing, nothing), None
    if problem.reserves is not None:
        reserves = add_reserves(program, problem, problem.reserves, reach, commitment.on)
        requirements = add_requirements(program, problem, problem.reserves, reserves.total_mw)
        add_regulating_range(program, problem, reach, energy, reserves)
    flex = None
    if problem.flex is not None:
        flex = add_flexible_ramp(program, problem, problem.flex, commitment.on, energy)
    flex_mw = flex.held_mw if flex else nothing[:2]
    if requirements or flex:
        add_capacity(program, problem, reach, commitment, energy, reserves, flex_mw)
    add_ramps(program, problem, reach, commitment, energy, reserves.upward_mw)

    beyond_limits_mw = add_energy_limits(program, problem, energy.output_mw)
    if len(banded_units(problem)):
        bands = add_bands(program, problem, reach, commitment.on, energy.output_mw)
        beyond_limits_mw += add_forbidden_regions(program, problem, bands, reserves.total_mw.sum())
    if problem.offers.block.any():
        add_blocks(program, problem.offers.block, energy.priced_mw.sum() - energy.cut_mw.sum())
        if problem.minutes < 60:
            add_blocks(program, problem.offers.block, reserves.bought_mw)
            add_blocks(program, problem.offers.block, commitment.on)

    if problem.rules.break_ties:
        rank = np.argsort(np.argsort(problem.fleet.names.to_numpy()))
        tie_usd = (TIE_STEP * (1 + rank))[:, None]
        for mw in (energy.priced_mw, reserves.bought_mw, flex_mw):
            program.break_ties(mw * tie_usd)

    network = Network(program, problem, energy.output_mw, reserves.upward_mw + flex_mw[0])
    return Model(
        problem,
        program,
        reach,
        commitment,
        energy,
        reserves,
        requirements,
        flex,
        beyond_limits_mw,
        network,
    )
