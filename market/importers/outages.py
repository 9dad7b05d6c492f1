"""Which single outages a grid survives in one piece."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from network.arrays import Bools


def can_be_lost(from_bus: pd.Series, to_bus: pd.Series, wanted: pd.Series | bool = True) -> Bools:
    """By branch: whether it is wanted, and the grid stays whole without it."""
    numbers, buses = pd.factorize(pd.concat([from_bus, to_bus]))
    ends = numbers.reshape(2, -1)

    def parts(kept: np.ndarray) -> int:
        links = coo_array((np.ones(kept.shape[1]), (kept[0], kept[1])), (len(buses), len(buses)))
        return int(connected_components(links, directed=False)[0])

    intact, safe = parts(ends), np.zeros(len(from_bus), dtype=bool)
    for lost in np.flatnonzero(np.broadcast_to(wanted, len(safe))):
        safe[lost] = parts(np.delete(ends, lost, axis=1)) == intact
    return safe
