"""One gateway's registry, with everything in it but HTTP."""

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    ProcessCollector,
    disable_created_metrics,
)

from cluster.metrics.backlog import BacklogCollector
from cluster.metrics.labels import Family
from cluster.metrics.markets import MarketMetrics
from cluster.service.kinds import KINDS
from cluster.service.runner import Runner
from cluster.service.work import Outcome
from cluster.store.jobs import Job
from cluster.store.store import Store

ENDINGS = ("succeeded", "failed", "cancelled")


class ServiceMetrics:
    def __init__(self, store: Store) -> None:
        # They would double the series, and nothing reads them.
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        registry.register(BacklogCollector(store.jobs.backlog, KINDS))
        self._markets = MarketMetrics(registry)
        self._finished = Family(
            Counter,
            "gridclear_jobs_finished",
            "Jobs whose end this gateway recorded",
            {"kind": KINDS, "status": ENDINGS},
            registry=registry,
        )
        self._ray_up = Gauge("gridclear_ray_up", "Whether it can start jobs", registry=registry)
        self._cpus = Gauge("gridclear_solver_cpus", "Solves that fit at once", registry=registry)

    def watch(self, runner: Runner) -> None:
        self._ray_up.set_function(lambda: runner.ready)
        self._cpus.set_function(lambda: runner.cpus)

    def on_finished(self, job: Job, outcome: Outcome | None) -> None:
        """For the runner. Only one gateway is told of each job, so a sum counts it once."""
        if outcome is not None:
            self._markets.observe(outcome.figures)
        self._finished.of(job.kind, job.status).inc()
