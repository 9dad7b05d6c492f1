"""Where the units stand between runs. An array with no stated shape is [unit]."""

from dataclasses import dataclass, replace

import numpy as np

from market.engine.fleet import Fleet
from network.arrays import Bools, Floats


@dataclass(frozen=True)
class UnitStates:
    """As a run's first interval begins (RT-16). A plant's units all carry its counters."""

    online: Bools
    minutes_in_state: Floats
    # NaN lets the first interval take any output.
    output_mw: Floats
    # Whether it last moved up, which decides the way out of a forbidden region.
    rising: Bools
    starts_left: Floats
    mwh_left: Floats
    # How long a configuration has been in, or out of, use.
    minutes_configured: Floats
    # [transition]
    moves_left: Floats
    # NaN unless it is storage.
    stored_mwh: Floats
    # Of the day.
    minute: float = 0

    def minutes_off(self, online: Bools, minutes: float) -> Floats:
        """[unit, interval]: how long each has been offline as each interval begins."""
        now = np.arange(online.shape[1]) * minutes
        before = np.where(self.online, 0, -self.minutes_in_state)[:, None]
        ends = np.where(online, now + minutes, -np.inf)
        return np.asarray(now - np.maximum.accumulate(np.hstack([before, ends[:, :-1]]), axis=1))

    def was_online(self, online: Bools) -> Bools:
        """[unit, interval]: the state one interval earlier."""
        return np.column_stack([self.online, online[:, :-1]])

    def starts(self, online: Bools) -> Bools:
        return online & ~self.was_online(online)

    def of_plants(self, fleet: Fleet) -> "UnitStates":
        """With each unit online if its plant is."""
        return replace(self, online=fleet.plant_any(self.online))

    def after(self, fleet: Fleet, online: Bools, output_mw: Floats, minutes: float) -> "UnitStates":
        """At the end of these intervals, given as [unit, interval]."""
        if not online.shape[1]:
            return self
        plants, running = self.of_plants(fleet), fleet.plant_any(online)
        before_mw = output_mw[:, -2] if online.shape[1] > 1 else self.output_mw
        moves_left = self.moves_left
        if fleet.plants is not None:
            moves_left = moves_left - fleet.plants.moves(self.was_online(online), online).sum(1)
        return UnitStates(
            online=online[:, -1],
            minutes_in_state=plants._unchanged(running, self.minutes_in_state, minutes),
            output_mw=output_mw[:, -1],
            rising=~(output_mw[:, -1] < before_mw),
            starts_left=self.starts_left - plants.starts(running).sum(axis=1),
            mwh_left=self.mwh_left - fleet.plant_sum(output_mw.sum(axis=1)) * minutes / 60,
            minutes_configured=self._unchanged(online, self.minutes_configured, minutes),
            moves_left=moves_left,
            stored_mwh=fleet.stores.held_mwh(self.stored_mwh, output_mw, minutes)[:, -1],
            minute=self.minute + online.shape[1] * minutes,
        )

    def _unchanged(self, online: Bools, already: Floats, minutes: float) -> Floats:
        """For how many minutes each has been as it is in the last interval."""
        changed = online != self.was_online(online)
        since_change = np.argmax(changed[:, ::-1], axis=1) + 1
        unchanged = already + online.shape[1] * minutes
        return np.asarray(np.where(changed.any(axis=1), since_change * minutes, unchanged))
