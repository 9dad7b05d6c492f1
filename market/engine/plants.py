"""What links the units of a multi-stage plant, which are its configurations (DA-29)."""

from dataclasses import dataclass

import numpy as np

from network.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Plants:
    # [unit]: what holds for a configuration, besides its plant's own times.
    can_start: Bools
    can_stop: Bools
    min_up_minutes: Floats
    min_down_minutes: Floats
    # [transition]: the units that it leads from and to.
    source: Ints
    target: Ints
    usd: Floats
    minutes: Floats

    def intervals(self, minutes: float) -> Ints:
        """[transition]: how many it takes, rounded half up (DA-31)."""
        return np.floor(self.minutes / minutes + 0.5).astype(np.int64)

    def moves(self, was_online: Bools, online: Bools) -> Bools:
        """[transition, interval]: those that end as the interval begins."""
        return was_online[self.source] & online[self.target]

    def leaving(self, moves: Bools, units: int, minutes: float) -> Bools:
        """[unit, interval]: on its way out by one of these moves (DA-31)."""
        under_way = np.zeros((units, moves.shape[1]), dtype=bool)
        lengths = self.intervals(minutes)
        for transition, end in np.argwhere(moves):
            under_way[self.source[transition], max(end - lengths[transition], 0) : end] = True
        return under_way


@dataclass(frozen=True)
class PlantChoices:
    """What a run may do with its plants. `Offers.must_run` holds one in a configuration."""

    # [unit, interval]: its plant is to be online, in any configuration.
    stays_on: Bools
    # [transition, interval at whose beginning it ends]
    may_move: Bools
    move_is_charged: Bools
    # [unit]: the most that it offered in the interval before the first.
    last_top_mw: Floats
