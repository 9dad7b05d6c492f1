"""The market clock, which tells whole seconds."""

from dataclasses import dataclass
from datetime import datetime, timedelta

SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Clock:
    # Market seconds to each real second. At 0 it moves only when the operator steps it.
    speed: float
    # It was last set to this market time, at this real time.
    set_to: datetime
    set_at: datetime

    def read(self, real_time: datetime, stops_at: datetime) -> datetime:
        run_s = max((real_time - self.set_at).total_seconds(), 0) * self.speed
        return self.set_to + int(min(run_s, (stops_at - self.set_to).total_seconds())) * SECOND

    def late_s(self, deadline: datetime, now: datetime) -> float:
        """Nothing is late by a stepped clock, or for a deadline that the operator jumped over."""
        if self.speed == 0 or deadline < self.set_to:
            return 0.0
        return max((now - deadline).total_seconds(), 0.0)
