"""The thread in each gateway that claims jobs, has them done and records how they ended."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Self

from cluster.plan import ExecutorName
from cluster.service.attempt import Attempt, Ending, Failed, Lost, Stopped, Succeeded, ending_of
from cluster.service.compute import Compute, InlineCompute
from cluster.service.kinds import KINDS
from cluster.service.work import Outcome, Work
from cluster.store.errors import StoreUnavailable
from cluster.store.jobs import Job
from cluster.store.store import Store

DEFAULT_LEASE_S = 30.0
LOOK_EVERY_S = 0.25
# The outcome is None unless the job has succeeded.
OnFinished = Callable[[Job, Outcome | None], object]

log = logging.getLogger(__name__)


class Runner:
    """It works for as long as its `with` block lasts, then hands unfinished jobs back."""

    def __init__(
        self,
        store: Store,
        *,
        executor: ExecutorName = "ray",
        ray_address: str | None = None,
        cpus: int | None = None,
        lease_s: float = DEFAULT_LEASE_S,
        on_finished: OnFinished | None = None,
        kinds: Mapping[str, Work] = KINDS,
    ) -> None:
        """`cpus` caps the solves at once. Among all the runners, one calls `on_finished`."""
        self._store = store
        self._lease_s = lease_s
        self._on_finished = on_finished
        self._kinds = kinds
        self._open_compute = lambda: _open_compute(self._note, executor, ray_address, cpus)
        self._attempts: dict[str, Job] = {}
        self._endings: dict[str, Ending] = {}
        self._closing = False
        self._in_touch_since: float | None = None
        self._next_renewal = 0.0
        self._thread = threading.Thread(target=self._loop, name="runner", daemon=True)

    def __enter__(self) -> Self:
        self._compute = self._open_compute()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing = True
        self._store.jobs.changed.set()
        self._thread.join()
        with suppress(StoreUnavailable):  # The leases then run out by themselves.
            self._record_endings()
            for job in self._attempts.values():
                self._store.leases.release(job)
        self._compute.close()

    @property
    def ready(self) -> bool:
        """Whether it is in touch with its Ray. Jobs can be queued either way."""
        return self._thread.is_alive() and self._compute.pool is not None

    @property
    def cpus(self) -> int:
        """How many solves its pool can hold at once."""
        pool = self._compute.pool
        return pool.cpus if pool else 0

    def _note(self, job_id: str, ending: Ending) -> None:
        self._endings[job_id] = ending
        self._store.jobs.changed.set()

    def _loop(self) -> None:
        while not self._closing:
            try:
                self._take_turn()
            except StoreUnavailable as error:
                if self._in_touch_since is not None:
                    log.warning("%s: %s", error, error.__cause__)
                self._in_touch_since = None
            except Exception:
                log.exception("The runner met a fault, and carries on")
            self._store.jobs.changed.wait(LOOK_EVERY_S)
            self._store.jobs.changed.clear()

    def _take_turn(self) -> None:
        if time.monotonic() >= self._next_renewal:
            self._keep_leases()
        self._record_endings()
        if pool := self._compute.pool:
            for job in self._store.leases.claim(pool, list(self._kinds), self._lease_s):
                self._begin(job)
        if self._attempts:
            for job_id in self._attempts.keys() - self._store.leases.wanted(
                self._attempts.values()
            ):
                self._compute.stop(job_id)
        for job in self._store.leases.take_untold():
            self._tell(job, None)

    def _keep_leases(self) -> None:
        if self._attempts:
            self._store.leases.renew(self._attempts.values(), self._lease_s)
        self._next_renewal = time.monotonic() + self._lease_s / 6

    def _begin(self, job: Job) -> None:
        self._attempts[job.id] = job
        self._compute.start(Attempt(self._store.location, job, self._kinds[job.kind]))

    def _record_endings(self) -> None:
        for job_id in list(self._endings):
            self._record(self._attempts[job_id], self._endings[job_id])
            del self._attempts[job_id], self._endings[job_id]

    def _record(self, job: Job, ending: Ending) -> None:
        match ending:
            case Succeeded():
                try:
                    with self._store.transaction():
                        ended = self._store.leases.succeed(job, ending.outcome.value, ending.node)
                        if ended and ending.outcome.finish:
                            ending.outcome.finish(self._store, ended)
                except StoreUnavailable:
                    raise
                except Exception as error:
                    return self._record(job, ending_of(error))
                if ended:
                    self._tell(ended, ending.outcome)
            case Failed():
                log.error(ending.trace)
                self._store.leases.fail(job, ending.error, ending.faults)
            case Lost():
                self._store.leases.lose(job, ending.reason)
            case Stopped():
                self._store.leases.release(job)

    def _tell(self, job: Job, outcome: Outcome | None) -> None:
        if self._on_finished is not None:
            self._on_finished(job, outcome)


def _open_compute(on_ending, executor, ray_address, cpus) -> Compute:
    return InlineCompute(on_ending, cpus)
