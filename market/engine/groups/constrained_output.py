"""In real time a constrained output generator runs at 0 or Pmax (PRC-43, RT-37)."""

import numpy as np

from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.units import Units
from network.arrays import Ints


def add_constrained_output(program: Program, problem: Problem, units: Units) -> Ints:
    """Returns its rows. The pricing run drops them, so that one partly needed sets the price."""
    held = np.flatnonzero(problem.fleet.constrained_output & problem.offers.constrains_output)
    if not len(held):
        return held
    full_mw = units.commitment.on[held] * units.reach.top_mw[held]
    rows = program.at_most(full_mw, units.energy.output_mw[held]).numbers
    return rows[rows >= 0]
