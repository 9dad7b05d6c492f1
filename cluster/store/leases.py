"""How runners share the queue: claim a job, renew its lease, and end it exactly once.

Every write names the attempt, and changes nothing once a later one has begun.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from cluster.store.database import Database
from cluster.store.jobs import JOB_COLUMNS, JOBS, Job, Priority
from cluster.store.schema import Moment, Words, metadata

MOST_LOSSES = 5
# A market's steps come in bursts. Study work begun between two of them would only be pre-empted.
LIVE_HOLD_S = 5.0
LEASED = JOBS.c.lease_until.is_not(None)
RUNNING = JOBS.c.status == "running"
LIVE = JOBS.c.priority <= int(Priority.LIVE)

# The prefix of each attempt that has not succeeded, so that its blobs can be removed.
UNPUBLISHED = sa.Table(
    "unpublished",
    metadata,
    sa.Column("prefix", Words, primary_key=True),
    sa.Column("abandoned_at", Moment),
)


@dataclass(frozen=True)
class Pool:
    """CPUs that runners share: a Ray cluster's, or a machine's."""

    name: str
    cpus: int


def attempt_prefix(job: Job) -> str:
    return f"jobs/{job.id}-{job.attempt}"


class Leases:
    """A `job` here is the one that `claim` gave, and stands for that attempt."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def claim(self, pool: Pool, kinds: Collection[str], lease_s: float) -> list[Job]:
        """Begin the most urgent jobs that the pool has CPUs for, and make room for live ones."""
        now = self._database.now
        due = sa.or_(JOBS.c.not_before.is_(None), JOBS.c.not_before <= now())
        waiting = sa.select(JOBS.c.id, LIVE.label("live")).filter_by(status="queued")
        waiting = waiting.where(due, ~LEASED, JOBS.c.kind.in_(kinds))
        waiting = waiting.order_by(JOBS.c.priority, JOBS.c.number).limit(pool.cpus)
        if not self._database.rows(waiting.limit(1)):
            return []
        with self._database.locked("claims") as connection:
            queue = connection.execute(waiting).all()
            live = [job.id for job in queue if job.live]
            study = [job.id for job in queue if not job.live]
            free = pool.cpus - self._count(LEASED, JOBS.c.pool == pool.name)
            self._preempt(pool, min(len(live), len(live) - free))
            if not live and self._holds_live_slot():
                free -= 1
            chosen = (live + study)[: max(free, 0)]
            return [job for job_id in chosen for job in self._begin(job_id, pool, lease_s)]

    def wanted(self, jobs: Collection[Job]) -> set[str]:
        """The prefixes of the attempts that should go on: not cancelled, pre-empted or lost."""
        query = sa.select(*JOB_COLUMNS).where(_among(jobs), RUNNING, ~JOBS.c.preempted)
        return {attempt_prefix(Job(**row)) for row in self._database.rows(query)}

    def renew(self, jobs: Collection[Job], lease_s: float) -> None:
        self._update(_among(jobs), LEASED, lease_until=self._database.now(lease_s))

    def report(self, job: Job, progress: Mapping[str, Any]) -> bool:
        """Record progress, and say whether the attempt should go on."""
        return bool(self._update(_among([job]), RUNNING, ~JOBS.c.preempted, progress=progress))

    def succeed(self, job: Job, outcome: Mapping[str, Any], node: str | None = None) -> Job | None:
        """Publish the attempt's blobs. None if the job is no longer this attempt's to end."""
        prefix = attempt_prefix(job)
        with self._database.write() as connection:
            ended = self._end(job, status="succeeded", outcome=outcome, prefix=prefix, node=node)
            if ended:
                connection.execute(UNPUBLISHED.delete().filter_by(prefix=prefix))
            else:
                self.release(job)
        return ended

    def fail(self, job: Job, error: str, faults: list[dict[str, Any]] | None = None) -> None:
        """End the job for a reason that another attempt would meet too."""
        with self._database.write():
            self._end(job, status="failed", error=error, faults=faults, untold=True)
            self.release(job)

    def lose(self, job: Job, reason: str, pause_s: float = 0.0) -> None:
        """The attempt met bad luck. Queue the job again, unless that has happened too often."""
        losses, again = job.losses + 1, self._database.now(pause_s)
        with self._database.write():
            self._update(_among([job]), RUNNING, losses=losses, not_before=again)
            if losses >= MOST_LOSSES:
                self.fail(job, f"It was given up after {losses} lost attempts. {reason}.")
            else:
                self.release(job)

    def release(self, job: Job) -> None:
        """The attempt has stopped: free its CPU, and queue the job again unless it has ended."""
        abandon = UNPUBLISHED.update().filter_by(prefix=attempt_prefix(job))
        with self._database.write() as connection:
            self._update(_among([job]), RUNNING, status="queued", progress=None)
            self._update(_among([job]), lease_until=None)
            connection.execute(abandon.values(abandoned_at=self._database.now()))

    def reap(self) -> list[Job]:
        """Take back the jobs whose runners have stopped renewing their leases."""
        expired = sa.select(*JOB_COLUMNS).where(JOBS.c.lease_until < self._database.now())
        if not self._database.rows(expired.limit(1)):
            return []
        with self._database.write():
            jobs = [
                Job(**row) for row in self._database.rows(expired.with_for_update(skip_locked=True))
            ]
            for job in jobs:
                self.lose(job, "Its gateway stopped answering")
        return jobs

    def take_untold(self) -> list[Job]:
        """The jobs that have failed or been cancelled. Each is given to one caller, once."""
        if not self._count(JOBS.c.untold):
            return []
        return self._update(JOBS.c.untold, untold=False)

    def abandoned(self, for_s: float) -> list[str]:
        """Prefixes whose attempts were given up so long ago that nothing still writes there."""
        old = UNPUBLISHED.c.abandoned_at <= self._database.now(-for_s)
        return [row["prefix"] for row in self._database.rows(UNPUBLISHED.select().where(old))]

    def forget(self, prefix: str) -> None:
        with self._database.write() as connection:
            connection.execute(UNPUBLISHED.delete().filter_by(prefix=prefix))

    def _begin(self, job_id: str, pool: Pool, lease_s: float) -> list[Job]:
        """The job, or none if it was cancelled a moment ago."""
        with self._database.write() as connection:
            begun = self._update(
                JOBS.c.id == job_id,
                JOBS.c.status == "queued",
                status="running",
                attempt=JOBS.c.attempt + 1,
                pool=pool.name,
                preempted=False,
                started_at=self._database.now(),
                lease_until=self._database.now(lease_s),
            )
            for job in begun:
                connection.execute(UNPUBLISHED.insert().values(prefix=attempt_prefix(job)))
        return begun

    def _preempt(self, pool: Pool, cpus: int) -> None:
        """Ask the least urgent work to stop, youngest first, until so many CPUs are on the way."""
        if cpus <= 0:
            return
        holding = (LEASED, JOBS.c.pool == pool.name)
        cpus -= self._count(*holding, sa.or_(JOBS.c.preempted, ~RUNNING))
        study = sa.select(JOBS.c.id).where(*holding, RUNNING, ~LIVE, ~JOBS.c.preempted)
        study = study.order_by(JOBS.c.priority.desc(), JOBS.c.started_at.desc())
        chosen = [row["id"] for row in self._database.rows(study.limit(max(cpus, 0)))]
        self._update(JOBS.c.id.in_(chosen), preempted=True)

    def _holds_live_slot(self) -> bool:
        lately = JOBS.c.finished_at > self._database.now(-LIVE_HOLD_S)
        just_ended = self._count(JOBS.c.priority == int(Priority.LIVE), lately)
        return bool(just_ended) and not self._count(RUNNING, LIVE)

    def _end(self, job: Job, **values: Any) -> Job | None:
        now = self._database.now()
        ended = self._update(_among([job]), RUNNING, finished_at=now, lease_until=None, **values)
        return ended[0] if ended else None

    def _count(self, *tests: sa.ColumnElement[bool]) -> int:
        query = sa.select(sa.func.count().label("jobs")).select_from(JOBS).where(*tests)
        return int(self._database.rows(query)[0]["jobs"])

    def _update(self, *tests: sa.ColumnElement[bool], **values: Any) -> list[Job]:
        update = JOBS.update().where(*tests).values(**values).returning(*JOB_COLUMNS)
        with self._database.write():
            return [Job(**row) for row in self._database.rows(update)]


def _among(jobs: Collection[Job]) -> sa.ColumnElement[bool]:
    attempts = sa.tuple_(JOBS.c.id, JOBS.c.attempt).in_([(job.id, job.attempt) for job in jobs])
    # SQLite finds rows by index for a list of ids, but not for a list of pairs.
    return JOBS.c.id.in_([job.id for job in jobs]) & attempts
