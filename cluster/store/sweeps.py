"""Stored sweeps: each a row, and a group of `scenario` jobs in the order of its definition."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from cluster.store.database import Database
from cluster.store.errors import Conflict, NotFound
from cluster.store.jobs import JOBS, Jobs, Priority
from cluster.store.schema import Document, Moment, Words, metadata, new_id

SCENARIO = "scenario"
SWEEPS = sa.Table(
    "sweeps",
    metadata,
    sa.Column("id", Words, primary_key=True),
    sa.Column("owner", Words, nullable=False),
    sa.Column("case_id", Words, nullable=False),
    sa.Column("definition", Document, nullable=False),
    sa.Column("idempotency_digest", Words),
    sa.Column("created_at", Moment, nullable=False, index=True),
    sa.UniqueConstraint("owner", "idempotency_digest"),
)


@dataclass(frozen=True)
class StoredSweep:
    id: str
    owner: str
    case_id: str
    created_at: datetime


SWEEP_COLUMNS = [SWEEPS.c[field.name] for field in fields(StoredSweep)]


class Sweeps:
    """How far a sweep has come is in its jobs alone: `Jobs` counts, cancels and resumes them."""

    def __init__(self, database: Database, jobs: Jobs) -> None:
        self._database = database
        self._jobs = jobs

    def add(
        self,
        case_id: str,
        definition: Mapping[str, Any],
        payloads: Sequence[Mapping[str, Any]],
        *,
        owner: str,
        idempotency_key: str | None = None,
    ) -> tuple[StoredSweep, bool]:
        """Store a sweep and queue its scenarios, all or none. Returns it, and whether it is new.

        An owner who repeats a key gets the first sweep back, or `Conflict` if the request differs.
        """
        digest = idempotency_key and hashlib.sha256(ascii(idempotency_key).encode()).hexdigest()
        insert = self._database.insert_if_new(SWEEPS).values(
            id=new_id(),
            owner=owner,
            case_id=case_id,
            definition=definition,
            idempotency_digest=digest or None,
            created_at=self._database.now(),
        )
        with self._database.write() as connection:
            if row := connection.execute(insert.returning(*SWEEP_COLUMNS)).mappings().first():
                self._queue(connection, sweep := StoredSweep(**row), payloads)
                return sweep, True
            same_key = sa.select(*SWEEP_COLUMNS).filter_by(owner=owner, idempotency_digest=digest)
            first = StoredSweep(**connection.execute(same_key).mappings().one())
        if (first.case_id, self.definition(first.id)) != (case_id, definition):
            raise Conflict("This idempotency key was used for another request")
        return first, False

    def get(self, sweep_id: str) -> StoredSweep:
        return StoredSweep(**self._row(sweep_id, *SWEEP_COLUMNS))

    def definition(self, sweep_id: str) -> dict[str, Any]:
        return dict(self._row(sweep_id, SWEEPS.c.definition)["definition"])

    def list(
        self, *, owner: str | None = None, offset: int = 0, limit: int | None = None
    ) -> list[StoredSweep]:
        """Newest first."""
        query = sa.select(*SWEEP_COLUMNS).order_by(SWEEPS.c.created_at.desc(), SWEEPS.c.id)
        query = query if owner is None else query.filter_by(owner=owner)
        return [
            StoredSweep(**row) for row in self._database.rows(query.offset(offset).limit(limit))
        ]

    def _row(self, sweep_id: str, *columns: sa.ColumnElement[Any]) -> dict[str, Any]:
        if rows := self._database.rows(sa.select(*columns).where(SWEEPS.c.id == sweep_id)):
            return rows[0]
        raise NotFound("There is no such sweep")

    def _queue(
        self, connection: sa.Connection, sweep: StoredSweep, payloads: Sequence[Mapping[str, Any]]
    ) -> None:
        """In one statement: thousands of them would keep every other writer waiting."""
        insert = JOBS.insert().values(
            kind=SCENARIO,
            owner=sweep.owner,
            priority=int(Priority.SWEEP),
            group_id=sweep.id,
            status="queued",
            created_at=sweep.created_at,
        )
        connection.execute(insert, [{"id": new_id(), "payload": payload} for payload in payloads])
        self._database.after_commit(self._jobs.changed.set)
