"""How a limited flow follows the branches' flows and the locations' injections (PRC-8)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from market.engine.problem import Problem
from market.grid.conditions import Conditions
from market.grid.layout import Layout
from network.arrays import Bools, Floats, Ints
from network.contingencies import WORKING_CELLS

NEGLIGIBLE_FACTOR = 1e-9


class Limit(NamedTuple):
    element: int
    contingency: int
    direction: int
    interval: int


def applicable(conditions: Conditions, limits: list[Limit]) -> list[Limit]:
    """Those whose flow exists in their interval's topology."""
    layouts = conditions.layouts
    for layout, _ in conditions.spells:
        layout.learn(limit[:2] for limit in limits if layouts[limit.interval] is layout)
    return [limit for limit in limits if layouts[limit.interval].monitor(*limit[:2]) is not None]


def monitors_of(conditions: Conditions, limits: list[Limit]) -> sparse.csr_array:
    """[limit, branch]: each applicable limit's flow in its direction, from the intact flows."""
    places: dict[tuple[Layout, int, int], int] = {}
    flows = [(conditions.layouts[limit.interval], *limit[:2]) for limit in limits]
    rows = [places.setdefault(flow, len(places)) for flow in flows]
    found = [layout.monitor(element, contingency) for layout, element, contingency in places]
    distinct = sparse.vstack([row for row in found if row is not None], format="csr")
    directions = sparse.diags_array(np.array([limit.direction for limit in limits], dtype=float))
    return sparse.csr_array(directions @ distinct[rows])


def row_sums(weights: sparse.csr_array, values: Floats, intervals: Ints) -> Floats:
    """Each row of weights times its own interval's column of values."""
    row = np.repeat(np.arange(len(intervals)), np.diff(weights.indptr))
    terms = weights.data * values[weights.indices, intervals[row]]
    return np.bincount(row, terms, minlength=len(intervals)).astype(float)


def location_factors(
    problem: Problem, limits: list[Limit], full: Bools, reference: Floats, locations: Ints
) -> Iterator[tuple[Ints, Floats]]:
    """Some of the limits at a time: their places, and their factors [limit, location].

    The threshold applies to a pooled location as a whole, and to any other bus by bus.
    """
    table = np.array(limits, dtype=np.int64).reshape(-1, 4)
    least = NEGLIGIBLE_FACTOR + problem.rules.effectiveness_threshold * ~full
    pooled = problem.conditions.sites.pooled[locations]
    for layout, spell in problem.conditions.spells:
        within = np.flatnonzero(np.isin(table[:, 3], spell))
        if not len(within):
            continue
        nodal = layout.priced_at[locations[~pooled]]
        buses = np.unique(nodal.indices)
        # The points at which factors are trimmed: those buses, then the pooled locations.
        single = sparse.eye_array(nodal.shape[1], format="csr")[buses]
        points = sparse.vstack([single, layout.priced_at[locations[pooled]]], format="csr")
        within = within[np.lexsort(table[within, :2].T)]
        size = max(1, WORKING_CELLS // max(points.shape[0], len(locations), 1))
        for places in np.split(within, range(size, len(within), size)):
            at_points = _against_reference(layout, table[places], reference, points)
            at_points[np.abs(at_points) <= least[places]] = 0
            factors = np.empty((len(locations), len(places)))
            factors[~pooled] = nodal[:, buses] @ at_points[: len(buses)]
            factors[pooled] = at_points[len(buses) :]
            yield places, factors.T


def _against_reference(
    layout: Layout, limits: Ints, reference: Floats, points: sparse.csr_array
) -> Floats:
    """[point, limit], for points [point, bus] (PRC-2)."""
    flows, flow = np.unique(limits[:, :2], axis=0, return_inverse=True)
    to_slack = np.array([layout.shift_factors(own, lost, 1) for own, lost in flows.tolist()])
    at_reference = [
        (to_slack @ (reference * (layout.island == island)[:, None]))[flow, limits[:, 3]]
        for island in range(len(layout.first_buses))
    ]
    factors = (points @ to_slack.T)[:, flow] - (points @ layout.members.T) @ np.array(at_reference)
    return np.asarray(factors * limits[:, 2])
