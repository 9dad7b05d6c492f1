"""Which of a crowd of overloads get rows first.

Branches in series overload together, and relieving the worst usually relieves them all. Rows are
dense and slow the simplex, so the others wait for the next screen.
"""

import numpy as np

from market.engine.grid.factors import Limit, applicable, monitors_of, row_sums
from market.engine.grid.power_flow import PowerFlow
from market.engine.problem import Problem
from market.grid.layout import Layout
from network.arrays import Floats, Ints

# Fewer overloads than this in the mean interval are no crowd.
CROWD = 8
# Two flows are compared by how they answer this many random redispatches.
PROBES = 32
ALIKE_COSINE = 0.9


def thinned(problem: Problem, limits: list[Limit], at: PowerFlow, movable: Ints) -> list[Limit]:
    """Of each interval's flows that move alike, the one that takes most redispatch to relieve."""
    if len(limits) <= CROWD * problem.intervals:
        return limits
    conditions = problem.conditions
    limits = applicable(conditions, limits)
    monitors = monitors_of(conditions, limits)
    intervals = np.array([limit.interval for limit in limits])
    rating_mw = np.array([conditions.rating_mw(*limit) for limit in limits])
    over_mw = row_sums(monitors, at.flow_mw, intervals) - rating_mw
    answers = np.zeros((len(limits), PROBES))
    for layout, spell in conditions.spells:
        within = np.flatnonzero(np.isin(intervals, spell))
        answers[within] = monitors[within] @ _probe_flows(layout, movable)
    size = np.maximum(np.linalg.norm(answers, axis=1), 1e-9)
    order = np.argsort(-over_mw / size, kind="stable")
    ways = answers / size[:, None]
    chosen = [_unlike(order[intervals[order] == t], ways) for t in range(problem.intervals)]
    return [limits[place] for place in np.sort(np.concatenate(chosen))]


def _probe_flows(layout: Layout, movable: Ints) -> Floats:
    """[branch, probe]"""
    moved_mw = layout.spread[:, movable] @ np.random.default_rng(0).normal(
        size=(len(movable), PROBES)
    )
    sizes = np.maximum(layout.by_island(np.ones((len(moved_mw), 1))), 1)
    return layout.topology.flow_changes(moved_mw - layout.by_island(moved_mw) / sizes)


def _unlike(places: Ints, ways: Floats) -> Ints:
    chosen = []
    while len(places):
        chosen.append(places[0])
        places = places[1:][ways[places[1:]] @ ways[places[0]] < ALIKE_COSINE]
    return np.array(chosen, dtype=np.int64)
