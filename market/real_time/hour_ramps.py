"""The path of a self-scheduled resource from one hour's MW to the next (RT-20)."""

from dataclasses import dataclass, replace

import numpy as np

from market.case.calendar import INTERVALS_PER_HOUR
from market.engine.fleet import Fleet
from market.engine.problem import Curves
from market.real_time.timeline import DISPATCH_MINUTES, Step
from network.arrays import Bools, Floats, Ints

LONGEST_RAMP_MINUTES = 60


@dataclass(frozen=True)
class HourRamps:
    """[unit, five minutes]. With a bid in either hour, the optimiser picks the ramp (RT-21)."""

    # NaN where the hour's own self-schedule stands.
    target_mw: Floats
    # An hour next to the ramp with a self-schedule, whose priorities the ramp keeps.
    source_hour: Ints

    def apply(self, curves: Curves, hourly: Curves, step: Step) -> Curves:
        """The step's curves, with each ramping self-schedule scaled to its path."""
        # A ramp may begin half an hour before an hour whose bids are not in yet.
        known = step.has_bids_for((step.begins_at + LONGEST_RAMP_MINUTES // 2) // 60)
        unit, interval = np.nonzero(~np.isnan(self.target_mw[:, step.span]) & known)
        if not len(unit):
            return curves
        serial = step.first + interval
        source = hourly.take(unit, self.source_hour[unit, serial])
        scale = self.target_mw[unit, serial] / source.scheduled_mw
        path = replace(source, from_mw=source.from_mw * scale, to_mw=source.to_mw * scale)
        return curves.with_cells((unit, interval), path)


def plan_hour_ramps(
    fleet: Fleet, curves: Curves, follows: Bools, shortest_minutes: float
) -> HourRamps:
    """`follows` marks the units that follow five-minute dispatch."""
    scheduled_mw = curves.scheduled_mw
    unbid = ~curves.priced.any(axis=0)
    unbid &= follows[:, None] & ((scheduled_mw > 0) | ~fleet.committable[:, None])
    change_mw = np.diff(scheduled_mw, axis=1) * (unbid[:, :-1] & unbid[:, 1:])

    own_hour = np.arange(scheduled_mw.shape[1]).repeat(INTERVALS_PER_HOUR)
    ends_at = DISPATCH_MINUTES * np.arange(1, len(own_hour) + 1)
    moved_mw = np.zeros((len(fleet), len(own_hour)))
    source_hour = np.tile(own_hour, (len(fleet), 1))
    for hour in np.flatnonzero(change_mw.any(axis=0)) + 1:
        needed = fleet.ramps.minutes_between(scheduled_mw[:, hour - 1], scheduled_mw[:, hour])
        minutes = np.maximum(needed, shortest_minutes)[:, None]
        begins_at = 60 * hour - np.minimum(minutes, LONGEST_RAMP_MINUTES) / 2
        done = np.clip((ends_at - begins_at) / minutes, 0, 1)
        step_mw = change_mw[:, [hour - 1]] * (done - (own_hour >= hour))
        moved_mw += step_mw
        unscheduled = (step_mw != 0) & (scheduled_mw[:, own_hour] == 0)
        higher = np.where(change_mw[:, [hour - 1]] > 0, hour, hour - 1)
        source_hour = np.where(unscheduled, higher, source_hour)
    target_mw = np.maximum(scheduled_mw[:, own_hour] + moved_mw, 0)
    return HourRamps(np.where((moved_mw != 0) & unbid[:, own_hour], target_mw, np.nan), source_hour)
