"""The queue of jobs, as those who ask for work see it. Runners see it through `leases`."""

import hashlib
import json
import threading
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import datetime
from enum import IntEnum
from typing import Any, Literal, TypedDict, Unpack, get_args

import sqlalchemy as sa

from cluster.store.database import Database
from cluster.store.errors import Conflict, NotFound
from cluster.store.schema import Document, Moment, Serial, Words, metadata, new_id

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED = ("queued", "running")


class Priority(IntEnum):
    """The lowest goes first, and only `LIVE` takes a CPU from work that has begun."""

    LIVE = 10
    RUN = 20
    SWEEP = 30


JOBS = sa.Table(
    "jobs",
    metadata,
    sa.Column("number", Serial, primary_key=True),
    sa.Column("id", Words, nullable=False, unique=True),
    sa.Column("kind", Words, nullable=False),
    sa.Column("payload", Document, nullable=False),
    sa.Column("owner", Words, nullable=False),
    sa.Column("priority", sa.Integer, nullable=False),
    sa.Column("group_id", Words, index=True),
    sa.Column("idempotency_digest", Words),
    sa.Column("status", Words, nullable=False),
    sa.Column("progress", Document),
    sa.Column("outcome", Document),
    sa.Column("prefix", Words),
    sa.Column("error", Words),
    sa.Column("faults", Document),
    sa.Column("attempt", sa.Integer, nullable=False, default=0),
    sa.Column("losses", sa.Integer, nullable=False, default=0),
    sa.Column("node", Words),
    # A job holds one of its pool's CPUs for as long as it has a lease, even once it is cancelled.
    sa.Column("pool", Words),
    sa.Column("lease_until", Moment, index=True),
    sa.Column("preempted", sa.Boolean, nullable=False, default=False),
    sa.Column("not_before", Moment),
    # It has ended, and no runner has told its listener yet.
    sa.Column("untold", sa.Boolean, nullable=False, default=False, index=True),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("started_at", Moment),
    sa.Column("finished_at", Moment),
    sa.UniqueConstraint("owner", "idempotency_digest"),
    sa.Index(None, "status", "priority", "number"),
    sa.Index(None, "priority", "finished_at"),
)


@dataclass(frozen=True)
class Job:
    id: str
    kind: str
    payload: Mapping[str, Any]
    owner: str
    priority: int
    # The sweep or the live market that it belongs to.
    group_id: str | None
    status: Status
    progress: Mapping[str, Any] | None
    # Once it has succeeded: what its work returned, and where its blobs are.
    outcome: Mapping[str, Any] | None
    prefix: str | None
    # Once it has failed: why, and for bad input the fields of each `Fault`.
    error: str | None
    faults: list[dict[str, Any]] | None
    # How often it was begun, and how many of those attempts were lost to bad luck.
    attempt: int
    losses: int
    # The Ray node on which it succeeded.
    node: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


JOB_COLUMNS = [JOBS.c[field.name] for field in fields(Job)]


class Which(TypedDict, total=False):
    """A choice of jobs. What is left out, or None, matches all."""

    id: str | None
    kind: str | None
    owner: str | None
    group_id: str | None
    status: Status | None


class Jobs:
    def __init__(self, database: Database) -> None:
        self._database = database
        # Wakes this process's runner. Those of other processes find out at their next look.
        self.changed = threading.Event()

    def submit(
        self,
        kind: str,
        payload: Mapping[str, Any],
        *,
        owner: str,
        priority: Priority = Priority.RUN,
        group_id: str | None = None,
        idempotency_key: str | None = None,
    ) -> tuple[Job, bool]:
        """Queue a job. Returns it, and whether it is new.

        An owner who repeats a key gets the first job back, or `Conflict` if the request differs.
        """
        request = {"kind": kind, "payload": dict(payload), "group_id": group_id}
        digest = None if idempotency_key is None else _digest(idempotency_key)
        insert = self._database.insert_if_new(JOBS).values(
            **request,
            id=new_id(),
            owner=owner,
            priority=int(priority),
            idempotency_digest=digest,
            status="queued",
            created_at=self._database.now(),
        )
        with self._database.write() as connection:
            if row := connection.execute(insert.returning(*JOB_COLUMNS)).mappings().first():
                self._database.after_commit(self.changed.set)
                return Job(**row), True
            same_key = sa.select(*JOB_COLUMNS).filter_by(owner=owner, idempotency_digest=digest)
            first = connection.execute(same_key).mappings().one()
        if _digest({name: first[name] for name in request}) != _digest(request):
            raise Conflict("This idempotency key was used for another request")
        return Job(**first), False

    def get(self, job_id: str) -> Job:
        if found := self.list(id=job_id):
            return found[0]
        raise NotFound("There is no such job")

    def count(self, **which: Unpack[Which]) -> dict[Status, int]:
        """How many jobs have each status."""
        query = sa.select(JOBS.c.status, sa.func.count().label("jobs")).where(*_tests(which))
        rows = self._database.rows(query.group_by(JOBS.c.status))
        return dict.fromkeys(get_args(Status), 0) | {row["status"]: row["jobs"] for row in rows}

    def backlog(self) -> list[dict[str, Any]]:
        """For unfinished jobs: kind, priority, status, how many `jobs`, and the `oldest_s`."""
        keys = (JOBS.c.kind, JOBS.c.priority, JOBS.c.status)
        age_s = sa.type_coerce(self._database.now() - sa.func.min(JOBS.c.created_at), sa.Double)
        query = sa.select(*keys, sa.func.count().label("jobs"), age_s.label("oldest_s"))
        return self._database.rows(query.where(JOBS.c.status.in_(UNFINISHED)).group_by(*keys))

    def cancel(self, **which: Unpack[Which]) -> int:
        """Cancel those that are unfinished, and count them. Their runners stop the solves."""
        ended = {"status": "cancelled", "finished_at": self._database.now(), "untold": True}
        return self._change(which, UNFINISHED, ended)

    def resume(self, **which: Unpack[Which]) -> int:
        """Queue again those that failed or were cancelled, and count them."""
        cleared = dict.fromkeys(("progress", "error", "faults", "not_before", "finished_at"))
        queued = {"status": "queued", "losses": 0, "untold": False, **cleared}
        return self._change(which, ("failed", "cancelled"), queued)

    def list(
        self,
        *,
        newest_first: bool = False,
        offset: int = 0,
        limit: int | None = None,
        **which: Unpack[Which],
    ) -> list[Job]:
        order = JOBS.c.number.desc() if newest_first else JOBS.c.number
        query = sa.select(*JOB_COLUMNS).where(*_tests(which)).order_by(order)
        return [Job(**row) for row in self._database.rows(query.offset(offset).limit(limit))]

    def _change(self, which: Which, statuses: tuple[str, ...], values: Mapping[str, Any]) -> int:
        if not (tests := _tests(which)):
            raise ValueError("Say which jobs")
        update = JOBS.update().where(*tests, JOBS.c.status.in_(statuses)).values(**values)
        with self._database.write() as connection:
            self._database.after_commit(self.changed.set)
            return connection.execute(update).rowcount


def _tests(which: Which) -> list[sa.ColumnElement[bool]]:
    return [JOBS.c[name] == value for name, value in which.items() if value is not None]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
