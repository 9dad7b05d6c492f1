"""What it costs a pump to stop, and a plant that cannot pump while it generates (BID-16)."""

import numpy as np

from market.engine.groups.commitment import Commitment
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program


def add_pumps(program: Program, problem: Problem, commitment: Commitment) -> Linear:
    """Returns the pumping that is self-scheduled against its own generator."""
    fleet = problem.fleet
    program.charge(commitment.stop * fleet.shutdown_usd[:, None])
    pumps = np.flatnonzero(fleet.pumps_for >= 0)
    both = commitment.on[pumps] + commitment.on[fleet.pumps_for[pumps]] - 1
    both_mw = both * np.maximum(fleet.pmin_mw[pumps], 1)[:, None]
    penalty = problem.rules.unit_limit_penalty * problem.hours
    beyond_mw = program.slack(np.maximum(program.most(both_mw), 0), penalty)
    program.at_most(both_mw, beyond_mw)
    return beyond_mw.by_group(pumps, len(fleet))
