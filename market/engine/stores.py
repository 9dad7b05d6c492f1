"""The energy that storage can hold (PRC-44)."""

from dataclasses import dataclass

import numpy as np

from network.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Stores:
    """Each is [store]."""

    units: Ints
    min_mwh: Floats
    max_mwh: Floats
    # The least at the day's end, which is this many minutes after its start.
    final_mwh: Floats
    day_minutes: float
    efficiency: Floats
    # Under Regulation Energy Management, only the five-minute dispatch keeps its limits.
    managed: Bools

    def held_mwh(self, initial_mwh: Floats, output_mw: Floats, minutes: float) -> Floats:
        """[unit, interval]: as each interval ends. It can be no fuller than full, or than empty."""
        held_mwh = np.full(output_mw.shape, np.nan)
        if not len(self.units):
            return held_mwh
        own_mw, mwh = output_mw[self.units], initial_mwh[self.units]
        taken_mwh = np.where(own_mw < 0, self.efficiency[:, None], 1) * own_mw * minutes / 60
        for interval, taken in enumerate(taken_mwh.T):
            held_mwh[self.units, interval] = mwh = np.clip(mwh - taken, self.min_mwh, self.max_mwh)
        return held_mwh
