"""The `market` kind of job: the day-ahead market, some real-time runs, or settlement."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from cluster.live.market import LiveMarket
from cluster.live.queueing import queue_due_steps
from cluster.live.real_time import run_real_time
from cluster.live.workbench import Workbench
from cluster.metrics.figures import figures_of
from cluster.progress import Announcer
from cluster.results.results import gather
from cluster.service.work import Context, Outcome
from cluster.store.jobs import Job
from cluster.store.markets import DoneStep
from cluster.store.store import Store
from cluster.workflow import clear_day_ahead
from market.day_ahead.opening import open_day
from market.real_time.closing import with_meters
from market.results.report import Report, Tables
from market.results.tables import MARKET_TABLES
from settlement.day import settle_day


def run_due_steps(context: Context, payload: Mapping[str, Any]) -> Outcome:
    """Run the next of the market's first `steps_due` steps, and perhaps those after it."""
    bench = Workbench(context, LiveMarket.read(context.store, payload["market_id"]))
    first, last = len(bench.done), len(bench.market.steps) - 1
    if first == last:
        return _settle(bench)
    if first == 0:
        count, report = 1, _clear_day_ahead(bench)
    else:
        count, report = run_real_time(bench, range(first, min(payload["steps_due"], last)))
    context.store.results.write_tables(context.prefix, report.tables)
    return _outcome(bench, count, report.tables, {"warnings": list(report.warnings)})


def _clear_day_ahead(bench: Workbench) -> Report:
    case, context = bench.case_at(bench.position_of(0)), bench.context
    announce, grid = Announcer(case.day.date, context.progress), context.executor.grid_model(case)
    return clear_day_ahead(open_day(case), grid, bench.plan, context.executor, announce)


def _settle(bench: Workbench) -> Outcome:
    """From the results as they were published, and the inputs as the meter window closed."""
    context, store = bench.context, bench.context.store
    position = bench.position_of(len(bench.done))
    case, (day, _) = bench.case_at(position), bench.open_real_time(position)
    prefixes = list(dict.fromkeys(step.prefix for step in bench.done))
    tables = {name: store.results.page(prefixes, name).frame() for name in MARKET_TABLES}
    jobs = store.jobs.list(group_id=bench.market.row.id, status="succeeded")
    warnings = (warning for job in jobs if job.outcome for warning in job.outcome["warnings"])
    markets = with_meters(day, Report(tables, tuple(warnings)))
    with Announcer(case.day.date, context.progress).step("settlement"):
        statements = settle_day(case, markets.tables, context.executor.map)
    results = gather(case, bench.plan, markets, statements)
    store.results.write(context.prefix, results)
    bench.forget_states(keep=0)
    return _outcome(bench, 1, statements.tables, {"summary": results.summary})


def _outcome(bench: Workbench, count: int, added: Tables, value: Mapping[str, Any]) -> Outcome:
    market, prefix = LiveMarket.read(bench.context.store, bench.market.row.id), bench.context.prefix
    steps = []
    for number in range(len(bench.done), len(bench.done) + count):
        deadline = market.steps[number].deadline
        late_s = market.clock.late_s(deadline, market.now) if deadline else 0.0
        steps.append(DoneStep(number, bench.position_of(number), prefix, market.now, late_s))
    late = [market.steps[step.number].market for step in steps if step.late_s]
    figures = figures_of(added, live=True, published_late=late)
    return Outcome(value, figures, partial(_publish, steps))


def _publish(steps: Sequence[DoneStep], store: Store, job: Job) -> None:
    with store.markets.locked(job.payload["market_id"]) as row:
        if row.status != "open":
            return
        store.markets.record(row.id, steps)
        market = LiveMarket.read(store, row.id)
        if market.row.steps_done == len(market.steps):
            market.changed(status="settled")
        else:
            queue_due_steps(market)
