"""Scheduling limits at interties: on net imports with their reserves, and on net exports."""

from dataclasses import dataclass

import numpy as np

from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program, Rows

# [direction, 1, 1]: imports, then exports.
DIRECTIONS = np.array([1.0, -1.0])[:, None, None]


@dataclass(frozen=True)
class IntertieLimits:
    """[direction, intertie, interval]"""

    rows: Rows
    relaxed_mw: Linear


def add_intertie_limits(
    program: Program, problem: Problem, net_mw: Linear, upward_reserve_mw: Linear
) -> IntertieLimits:
    sites, limit_mw = problem.conditions.sites, problem.conditions.ratings.intertie_mw
    limited = np.isfinite(limit_mw) & problem.enforced
    penalty = problem.penalties.intertie
    relaxed_mw = program.slack(
        np.where(limited, np.inf, 0),
        penalty.scheduling * problem.hours,
        penalty.pricing * problem.hours,
    )
    reserve_mw = upward_reserve_mw.by_group(problem.fleet.location, len(sites.locations))
    import_mw, reserve_mw = (
        mw[sites.tied].by_group(sites.tied_to, len(sites.interties)) for mw in (net_mw, reserve_mw)
    )
    used_mw = import_mw * DIRECTIONS + reserve_mw * (DIRECTIONS > 0)
    rows = program.at_most(used_mw - relaxed_mw, np.where(limited, limit_mw, 0), limited)
    return IntertieLimits(rows, relaxed_mw)
