"""The part of each gateway that claims jobs, has them done and records how they ended."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Self

from cluster.plan import ExecutorName
from cluster.service.attempt import Attempt, Ending, Succeeded, about
from cluster.service.compute import Compute, InlineCompute
from cluster.service.endings import record
from cluster.service.kinds import KINDS
from cluster.service.ray_compute import RayCompute
from cluster.service.work import Outcome, Work
from cluster.store.errors import StoreUnavailable
from cluster.store.jobs import Job
from cluster.store.store import Store

DEFAULT_LEASE_S = 30.0
LOOK_EVERY_S = 0.25
RENEWALS_PER_LEASE = 6
# How long a worker that was given up for dead may go on writing blobs.
LEASES_BEFORE_TIDYING = 4
MOST_CPUS_ASKED = 4000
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
        """`cpus` caps the solves at once. Of all the runners, one calls its `on_finished`."""
        self._store = store
        self._lease_s = lease_s
        self._renewal_s = lease_s / RENEWALS_PER_LEASE
        self._on_finished = on_finished
        self._kinds = kinds
        self._open_compute: Callable[[], Compute] = (
            partial(RayCompute, self._note, cpus, ray_address)
            if executor == "ray"
            else partial(InlineCompute, self._note, cpus)
        )
        # By the attempt's name. An ending waits here for as long as the database is away.
        self._attempts: dict[str, Job] = {}
        self._endings: dict[str, Ending] = {}
        self._in_touch_since: float | None = None
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []

    def __enter__(self) -> Self:
        self._compute = self._open_compute()
        # A thread each, so that neither a slow finish nor slow blobs can cost a lease.
        self._repeat(self._take_turn, self._wait_for_news)
        self._repeat(self._keep_leases, partial(self._closing.wait, self._renewal_s))
        self._repeat(self._tidy, partial(self._closing.wait, self._lease_s))
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._store.jobs.changed.set()
        for thread in self._threads:
            thread.join()
        try:
            with suppress(StoreUnavailable):  # The leases then run out by themselves.
                self._record_endings()
                for job in self._attempts.values():
                    self._store.leases.release(job)
        finally:
            self._compute.close()

    @property
    def ready(self) -> bool:
        """Whether it is in touch with its Ray. Jobs can be queued either way."""
        return bool(self._threads) and not self._closing.is_set() and bool(self._compute.pool)

    @property
    def cpus(self) -> int:
        """How many solves its pool can hold at once."""
        pool = self._compute.pool if self.ready else None
        return pool.cpus if pool else 0

    def _repeat(self, chore: Callable[[], None], wait: Callable[[], object]) -> None:
        def loop() -> None:
            unavailable = False
            while not self._closing.is_set():
                try:
                    chore()
                    unavailable = False
                except StoreUnavailable as error:
                    if not unavailable:
                        log.warning(str(error), extra={"reason": error.__cause__})
                    unavailable = True
                except Exception:
                    log.exception("The runner met a fault, and carries on")
                wait()

        self._threads.append(threading.Thread(target=loop, name="runner", daemon=True))
        self._threads[-1].start()

    def _wait_for_news(self) -> None:
        self._store.jobs.changed.wait(LOOK_EVERY_S)
        self._store.jobs.changed.clear()

    def _note(self, name: str, ending: Ending) -> None:
        self._endings[name] = ending
        self._store.jobs.changed.set()

    def _take_turn(self) -> None:
        leases = self._store.leases
        self._record_endings()
        if pool := self._compute.pool:
            for job in leases.claim(pool, list(self._kinds), self._lease_s):
                self._begin(Attempt(self._store.location, job, self._kinds[job.kind]))
        if self._attempts:
            for name in self._attempts.keys() - leases.wanted(self._attempts.values()):
                self._compute.stop(name)
        for job in leases.take_untold():
            self._tell(job, None)

    def _begin(self, attempt: Attempt) -> None:
        self._compute.start(attempt)
        self._attempts[attempt.name] = attempt.job
        with about(attempt.job):
            log.info("Job started")

    def _record_endings(self) -> None:
        for name, ending in self._endings.copy().items():
            with about(self._attempts[name]):
                succeeded = record(self._store, self._attempts[name], ending, self._renewal_s)
            del self._attempts[name], self._endings[name]
            if succeeded and isinstance(ending, Succeeded):
                self._tell(succeeded, ending.outcome)

    def _tell(self, job: Job, outcome: Outcome | None) -> None:
        with about(job):
            log.info("Job finished", extra={"status": job.status, "node": job.node})
            try:
                if self._on_finished is not None:
                    self._on_finished(job, outcome)
            except Exception:
                log.exception("The listener met a fault")

    def _keep_leases(self) -> None:
        since, self._in_touch_since = self._in_touch_since or time.monotonic(), None
        if held := self._attempts.copy().values():
            self._store.leases.renew(held, self._lease_s)
        # While the database was away nobody could renew, so the others get their chance first.
        if time.monotonic() - since > self._lease_s / 2:
            for job in self._store.leases.reap():
                with about(job):
                    log.warning("Lease expired")
        wanted_cpus = sum(row["jobs"] for row in self._store.jobs.backlog())
        self._compute.ask_for(min(wanted_cpus, MOST_CPUS_ASKED))
        self._in_touch_since = since

    def _tidy(self) -> None:
        for prefix in self._store.leases.abandoned(LEASES_BEFORE_TIDYING * self._lease_s):
            if not self._closing.is_set():
                self._store.blobs.remove(prefix)
                self._store.leases.forget(prefix)
