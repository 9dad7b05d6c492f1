"""What its state of charge lets storage do in one interval (RT-16). Arrays are [unit]."""

import numpy as np

from market.engine.stores import Stores
from network.arrays import Floats


def moving_mw(stores: Stores, stored_mwh: Floats, target_mwh: Floats, minutes: float) -> Floats:
    """The output that takes each store to its target; NaN for any other unit."""
    output_mw = (stored_mwh - target_mwh) * 60 / minutes
    output_mw[stores.units] /= np.where(output_mw[stores.units] < 0, stores.efficiency, 1)
    return output_mw


def range_mw(stores: Stores, stored_mwh: Floats, minutes: float) -> tuple[Floats, Floats]:
    """The outputs that would fill it, and empty it. Any other unit has no such limits."""
    ends_mwh = np.full((2, len(stored_mwh)), np.nan)
    ends_mwh[:, stores.units] = stores.max_mwh, stores.min_mwh
    filling_mw, emptying_mw = (moving_mw(stores, stored_mwh, mwh, minutes) for mwh in ends_mwh)
    return (
        np.where(np.isnan(filling_mw), -np.inf, filling_mw),
        np.where(np.isnan(emptying_mw), np.inf, emptying_mw),
    )
