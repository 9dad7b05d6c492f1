"""Intertie blocks: the same MW in several intervals (BID-17, RT-6)."""

import numpy as np

from market.engine.linear import Linear
from market.engine.program import Program
from network.arrays import Ints


def add_blocks(program: Program, labels: Ints, mw: Linear) -> None:
    """`mw` ends in [unit, interval]. Each labelled interval equals the first with its label."""
    unit, interval = np.nonzero(labels)
    _, first, block = np.unique(
        np.stack([unit, labels[unit, interval]]), axis=1, return_index=True, return_inverse=True
    )
    leader = interval[first][block]
    program.equal(mw[..., unit, interval], mw[..., unit, leader], where=interval != leader)
