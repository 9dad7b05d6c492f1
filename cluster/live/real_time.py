"""A live day's real-time runs, each on the inputs that it is owed (RT-3)."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from cluster.live.workbench import Workbench
from cluster.progress import Announcer
from market.real_time.closing import report_steps
from market.real_time.opening import RealTimeDay
from market.real_time.publishing import StepResult
from market.real_time.state import MarketState
from market.real_time.steps import run_step
from market.real_time.timeline import Step, timeline
from market.results.report import Report, merge

# A job with a backlog publishes what it has after this long, and leaves the rest to the next.
PUBLISH_EVERY_S = 10.0


@dataclass(frozen=True)
class Ran:
    position: int
    day: RealTimeDay
    step: Step
    result: StepResult
    state: MarketState


def run_real_time(bench: Workbench, numbers: range) -> tuple[int, Report]:
    """Run the first of these steps, and more while there is time. Returns how many, and rows."""
    runs = _runs(bench, numbers, bench.cached_state() or _replayed_state(bench))
    ends_at = time.monotonic() + PUBLISH_EVERY_S
    done = [next(runs)]
    # What ran before a failure is published. The next job meets the failure again, and reports it.
    with suppress(Exception):
        while time.monotonic() < ends_at and (ran := next(runs, None)):
            done.append(ran)
    bench.cache_state(done[-1].state)
    on_one_case = groupby(done, key=lambda ran: ran.position)
    return len(done), merge(_report(list(group)) for _, group in on_one_case)


def _replayed_state(bench: Workbench) -> MarketState | None:
    """Solve the day so far again, each run on the inputs that it read. None if it has no runs."""
    state = None
    for ran in _runs(bench, range(1, len(bench.done)), None):
        state = ran.state
    return state


def _runs(bench: Workbench, numbers: range, state: MarketState | None) -> Iterator[Ran]:
    steps = timeline(bench.market.day.hours)
    announce = Announcer(bench.market.day.date, bench.context.progress)
    for position, sharing in groupby(announce.each("real-time", numbers), key=bench.position_of):
        day, opening_state = bench.open_real_time(position)
        for number in sharing:
            # The day-ahead market is step 0.
            step = steps[number - 1]
            result, state = run_step(day, state or opening_state, step, bench.plan.options)
            yield Ran(position, day, step, result, state)


def _report(runs: list[Ran]) -> Report:
    closed_hours = [ran.step.hour for ran in runs if ran.step.run == "hasp"]
    return report_steps(runs[0].day, [ran.result for ran in runs], closed_hours)
