"""Daily energy limits (DA-14, RT-16)."""

import numpy as np

from market.engine.groups.storage import EARLY_USD_PER_MW
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program


def add_energy_limits(program: Program, problem: Problem, output_mw: Linear) -> Linear:
    """Returns the output that other limits force beyond them, as [unit, interval]."""
    mwh_left = problem.states.mwh_left
    limited = np.isfinite(mwh_left)
    beyond_mw = program.slack(
        np.where(limited[:, None], program.most(output_mw), 0),
        problem.rules.unit_limit_penalty * problem.hours,
    )
    program.charge(beyond_mw * (EARLY_USD_PER_MW * np.arange(problem.intervals, 0, -1)))
    # Or a later interval could answer for this one's excess, and never be published.
    program.at_most(beyond_mw, output_mw, where=(limited & (problem.fleet.pmin_mw >= 0))[:, None])
    counted_mw = (output_mw - beyond_mw).by_group(problem.fleet.plant_of, len(limited))
    counted_mwh = counted_mw[limited].sum(axis=1) * problem.hours
    program.at_most(counted_mwh, np.maximum(mwh_left[limited], 0))
    return beyond_mw
