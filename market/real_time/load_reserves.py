"""Non-spin that loads hold. They do not bid in real time, so their awards simply stand (RT-22)."""

from dataclasses import replace

import numpy as np

from market.engine.cleared import Cleared
from market.engine.clearing import clear
from market.engine.problem import NON_SPIN, REG_UP, SPIN, Problem
from market.engine.reach import NOISE_MW
from market.options import SolveOptions


def clear_beside_loads(problem: Problem, options: SolveOptions) -> Cleared:
    """Buy what the loads' awards leave of each requirement."""
    market, is_load = problem.reserves, problem.fleet.is_load[:, None]
    if market is None or not (loads_mw := market.held_mw * is_load).any():
        return clear(problem, options)
    left_mw = market.required_mw - market.members @ loads_mw
    # Non-spin's row also covers the better services, and a surplus counts against those (PRC-15).
    better_mw = np.nansum(left_mw[[REG_UP, SPIN]], axis=0)
    # A row that the loads fill is left out, since even a row of 0 MW can take a price.
    left_mw[NON_SPIN][left_mw[NON_SPIN] + better_mw <= NOISE_MW] = np.nan
    rest = replace(market, held_mw=market.held_mw - loads_mw, required_mw=left_mw)
    cleared = clear(replace(problem, reserves=rest), options)
    assert cleared.reserves is not None
    held_mw = cleared.reserves.held_mw + loads_mw
    return replace(cleared, reserves=replace(cleared.reserves, held_mw=held_mw))
