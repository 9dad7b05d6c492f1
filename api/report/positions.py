"""Where each bus is drawn: at its coordinates, or else by a seeded layout of the network."""

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from network.arrays import Floats

SEED = 7
PIVOTS = 40
# Kamada and Kawai's layout is the clearer, but its time grows with the square of the buses.
MOST_REFINED = 150
SPREADING_ROUNDS = 20


def bus_positions(buses: pd.DataFrame, branches: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """`x` and `y` by bus, and whether they are longitude and latitude."""
    names = pd.Index(buses["bus"])
    ends = tuple(names.get_indexer(pd.Index(branches[end])) for end in ("from_bus", "to_bus"))
    links = sparse.csr_array((np.ones(len(branches)), ends), shape=(len(names), len(names)))
    links = links + links.T
    given = buses[["longitude", "latitude"]].to_numpy(dtype=float, copy=True)
    placed = ~np.isnan(given).any(axis=1)
    on_earth = 2 * placed.sum() > len(names) and bool(np.ptp(given[placed], axis=0).any())
    points = _beside_neighbours(given, links) if on_earth else _computed(links)
    return pd.DataFrame(points, index=names, columns=["x", "y"]), bool(on_earth)


def _beside_neighbours(points: Floats, links: sparse.csr_array) -> Floats:
    """A bus with no coordinates goes amid its neighbours, or else amid all the buses."""
    for _ in range(SPREADING_ROUNDS):
        placed = ~np.isnan(points.sum(axis=1))
        neighbours = links @ placed.astype(float)
        if not (reached := ~placed & (neighbours > 0)).any():
            break
        sums = links @ np.where(placed[:, None], points, 0)
        points[reached] = sums[reached] / neighbours[reached, None]
    return np.where(np.isnan(points), np.nanmean(points, axis=0), points)


def _computed(links: sparse.csr_array) -> Floats:
    """Scaling of the hops to a few pivot buses, which is linear in the size of the grid."""
    size, draw = links.shape[0], np.random.default_rng(SEED)
    small = size <= MOST_REFINED
    pivots = np.arange(size) if small else draw.choice(size, PIVOTS, replace=False)
    hops = shortest_path(links, unweighted=True, indices=pivots).T
    # Islands lie just beyond the farthest bus.
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    left, strengths, _ = np.linalg.svd(centred, full_matrices=False)
    points: Floats = left[:, :2] * np.sqrt(strengths[:2])
    points *= hops.max() / np.ptp(points)
    # Buses that hang from the same one would lie on top of each other.
    points += draw.normal(scale=0.2, size=points.shape)
    if not small:
        return points
    distances = {bus: dict(enumerate(row)) for bus, row in enumerate(hops)}
    refined = nx.kamada_kawai_layout(nx.empty_graph(size), distances, dict(enumerate(points)))
    return np.array([refined[bus] for bus in range(size)])
