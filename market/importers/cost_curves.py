"""Total cost curves as bid staircases."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import isclose
from typing import NamedTuple

import numpy as np
import pandas as pd

from market.importers.common import warning

# Published curves are rounded, so they miss convexity by up to this share of their cost.
ROUNDING = 1e-6


class Point(NamedTuple):
    mw: float
    usd_per_h: float


def energy_bids(curves: Mapping[str, Sequence[Point]]) -> tuple[pd.DataFrame, list[str]]:
    """Bids from each resource's points, Pmin first, and a warning of any that are not convex."""
    segments = []
    bent = []
    for resource, points in curves.items():
        hull = _lower_hull(points)
        segments += [(resource, a.mw, b.mw, _price(a, b)) for a, b in pairwise(hull)]
        if len(hull) < len(points) and not _lies_on(points, hull):
            bent.append(resource)
    bids = pd.DataFrame(segments, columns=["resource", "from_mw", "to_mw", "price"])
    return bids, warning("Costs that are not convex are replaced by their convex hull", bent)


def between(points: Sequence[Point], pmin_mw: float, pmax_mw: float) -> list[Point]:
    """The curve from Pmin to Pmax: cut short, or carried on along its end segments."""
    inside = [point for point in points if pmin_mw < point.mw < pmax_mw]
    # A point that misses a limit by float noise would leave a sliver with a meaningless price.
    inside = [p for p in inside if not (isclose(p.mw, pmin_mw) or isclose(p.mw, pmax_mw))]
    top = [_point_at(points, pmax_mw)] if pmax_mw > pmin_mw else []
    return [_point_at(points, pmin_mw), *inside, *top]


def _point_at(points: Sequence[Point], mw: float) -> Point:
    if len(points) == 1:
        return Point(mw, points[0].usd_per_h)
    a, b = next((ends for ends in pairwise(points) if mw < ends[1].mw), points[-2:])
    return b if mw == b.mw else Point(mw, a.usd_per_h + (mw - a.mw) * _price(a, b))


def _price(a: Point, b: Point) -> float:
    return (b.usd_per_h - a.usd_per_h) / (b.mw - a.mw)


def _lower_hull(points: Sequence[Point]) -> list[Point]:
    """The points between which prices rise, to the last bit."""
    hull: list[Point] = []
    for point in points:
        while len(hull) > 1 and _price(hull[-2], hull[-1]) >= _price(hull[-1], point):
            hull.pop()
        hull.append(point)
    return hull


def _lies_on(points: Sequence[Point], hull: Sequence[Point]) -> bool:
    mw, usd_per_h = np.transpose(points)
    excess = usd_per_h - np.interp(mw, *np.transpose(hull))
    return bool(excess.max() <= ROUNDING * np.abs(usd_per_h).max())
