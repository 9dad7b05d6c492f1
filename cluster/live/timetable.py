"""The steps of a live day, with when each is due and when its results are owed (DA-1, RT-4)."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

from cluster.live.clock import SECOND
from market.bids.windows import day_ahead_window, elapsed, publication
from market.case.calendar import TradingDay
from market.real_time.timeline import Run, Step, timeline

StepName = Literal["day_ahead", Run, "settlement"]
# What the `solves` table and the metrics call a step, where it differs.
MARKETS = {"day_ahead": "ifm", "rtuc": "fmm"}


@dataclass(frozen=True)
class LiveStep:
    """It reads the inputs that were logged before it fell due, however late it runs."""

    name: StepName
    due_at: datetime
    deadline: datetime | None = None
    run: Step | None = None

    @property
    def market(self) -> str:
        return MARKETS.get(self.name, self.name)


def timetable(day: TradingDay, settles_at: datetime) -> tuple[LiveStep, ...]:
    return (*_market_steps(day), LiveStep("settlement", settles_at))


@lru_cache(maxsize=64)
def _market_steps(day: TradingDay) -> tuple[LiveStep, ...]:
    """A real-time run owes its results as its horizon begins: for HASP, at T-45 (RT-6)."""
    # A bid at the very second of the close is still in time (BID-5).
    day_ahead = LiveStep("day_ahead", day_ahead_window(day).closes_at + SECOND, publication(day))
    real_time = (
        LiveStep(
            run.run, elapsed(day, run.starts_at), elapsed(day, run.nominal.start * run.minutes), run
        )
        for run in timeline(day.hours)
    )
    return (day_ahead, *real_time)


def local(day: TradingDay, moment: datetime) -> datetime:
    """With a fixed offset, so that the two 01:30s of a clock change still compare rightly."""
    return datetime.fromisoformat(moment.astimezone(ZoneInfo(day.timezone)).isoformat())


def day_end(day: TradingDay) -> datetime:
    return elapsed(day, 60 * day.hours)


def next_event(day: TradingDay, settles_at: datetime, now: datetime) -> datetime | None:
    """The next step, the day-ahead publication or the day's end, whichever comes first."""
    events = [publication(day), day_end(day), *(step.due_at for step in timetable(day, settles_at))]
    return min((event for event in events if event > now), default=None)
