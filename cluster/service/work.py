"""What a kind of job is given, and what it hands back."""

import logging
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from cluster.executor import Executor
from cluster.metrics.figures import Figures
from cluster.progress import Progress
from cluster.store.errors import StoreUnavailable
from cluster.store.jobs import Job
from cluster.store.leases import attempt_prefix
from cluster.store.store import Store

PROGRESS_EVERY_S = 0.5

log = logging.getLogger(__name__)


class Unwanted(BaseException):
    """The attempt was cancelled, pre-empted or given up. Work must let this pass."""


class Context:
    """Work may be begun more than once, so it changes nothing but the blobs under `prefix`."""

    def __init__(self, store: Store, job: Job, executor: Executor) -> None:
        self.store = store
        self.job = job
        self.prefix = attempt_prefix(job)
        # For `run_day`. It solves on this job's one CPU.
        self.executor = executor
        self._next_report = 0.0

    def progress(self, progress: Progress) -> None:
        """A `Listener` that shows the progress on the job's row. It may raise `Unwanted`."""
        # A step's beginning is always shown, since nothing may follow it for minutes.
        if not progress.done:
            log.info("Step began", extra={"step": progress.step})
        elif time.monotonic() < self._next_report:
            return
        shown = {"step": progress.step, "done": progress.done, "total": progress.total}
        with suppress(StoreUnavailable):
            if not self.store.leases.report(self.job, shown):
                raise Unwanted
        self._next_report = time.monotonic() + PROGRESS_EVERY_S


@dataclass(frozen=True)
class Outcome:
    """It travels to the gateway as a pickle, so `finish` cannot be a lambda or a closure."""

    # JSON, kept as the job's `outcome`.
    value: Mapping[str, Any] = field(default_factory=dict)
    # For the metrics, and not stored.
    figures: Figures = field(default_factory=Figures)
    # Runs in the transaction that makes the job succeed, so its changes are made exactly once.
    finish: Callable[[Store, Job], object] | None = None


# `InputError` and `SolveError` fail the job with their message, and `StoreUnavailable` has it
# tried again. Any other error fails it, and is logged but not shown.
Work = Callable[[Context, Mapping[str, Any]], Outcome]
