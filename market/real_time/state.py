"""All that one real-time run hands to the next. It can be pickled, and the day resumed from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from market.engine.cleared import Cleared, ClearedFlex, ClearedReserves
from market.engine.fleet import Fleet
from market.engine.grid.prices import Prices
from market.engine.problem import Curves, Hint
from market.engine.states import UnitStates
from market.real_time.timeline import QUARTER_MINUTES, Step
from network.arrays import Bools, Floats, Ints

Array = TypeVar("Array", bound=NDArray[Any])


def written(array: Array, cells: Any, values: ArrayLike) -> Array:
    """A copy with some cells changed."""
    changed = array.copy()
    changed[cells] = values
    return changed


@dataclass(frozen=True)
class Plan:
    """By quarter hour: binding up to the last FMM, and the latest run's advice from then on."""

    # [unit, quarter]
    online: Bools
    output_mw: Floats
    # Binding instructions, in the quarter in which they take effect (RT-9).
    starts: Bools
    stops: Bools
    # [transition, quarter at whose beginning it ends]
    moves: Bools
    # [product, unit, quarter]: every reserve held, and the part that is contingency-only.
    reserve_mw: Floats
    contingency_only_mw: Floats
    # [direction, unit, quarter]
    holds_flex: Bools

    def states_at(self, quarter: int, fleet: Fleet, opening: UnitStates) -> UnitStates:
        """The counters of RT-16 as that quarter begins."""
        past = np.s_[:, :quarter]
        return opening.after(fleet, self.online[past], self.output_mw[past], QUARTER_MINUTES)


@dataclass(frozen=True)
class Outlook:
    """What the last run of a kind saw ahead: a warm start, and the fallback of RT-29."""

    step: Step
    hint: Hint
    prices: Prices
    reserves: ClearedReserves | None
    flex: ClearedFlex | None

    @classmethod
    def of(cls, step: Step, cleared: Cleared) -> "Outlook":
        return cls(step, cleared.hint, cleared.prices, cleared.reserves, cleared.flex)

    def places(self, step: Step) -> Ints:
        """For each of a later step's intervals, the nearest of this one's."""
        places = step.begins_at // self.step.minutes - self.step.first
        return np.clip(places, 0, len(self.step.intervals) - 1)

    def advised(self, step: Step, values: Floats, otherwise: ArrayLike = 0.0) -> Floats:
        """This run's `values`, over those of a later step's intervals that it covered."""
        covered = np.isin(step.begins_at // self.step.minutes, self.step.intervals)
        return np.where(covered, values[..., self.places(step)], otherwise)

    def hint_for(self, step: Step) -> Hint:
        places, limits = self.places(step), self.hint.limits
        row, interval = np.nonzero(limits[:, -1:] == places)
        limits = np.column_stack([limits[row, :-1], interval])
        return Hint(self.hint.injection_mw[:, places], limits, swinging=self.hint.swinging)


@dataclass(frozen=True)
class MarketState:
    plan: Plan
    # Where the five-minute dispatch stands.
    dispatch: UnitStates
    # [unit]: the minute from which each may run again, by when it really stopped (RT-16).
    ready_at: Floats
    # By hour from 0, for the hours still open: the curves after mitigation, as [segment, unit, 1].
    mitigated: Mapping[int, Curves]
    # What each non-dynamic intertie is held to: day-ahead, then HASP (RT-6). [unit, hour]
    block_mw: Floats
    # [product, unit, hour]: the reserves that HASP bought from them.
    block_reserve_mw: Floats
    # Of HASP or RTUC. STUC's prices are never settled, so they are no fallback (RT-8).
    last_commitment: Outlook | None = None
    last_dispatch: Outlook | None = None
    # A contingency dispatch whose second five minutes are still to come (RT-27).
    contingency_run: Cleared | None = None

    def resting(self, step: Step) -> Bools:
        """[unit, interval]: too soon after a trip, or a late stop, whatever the plan says."""
        return step.begins_at < self.ready_at[:, None]
