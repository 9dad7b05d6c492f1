"""Who changed what, and when. Entries are only ever added."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from cluster.store.database import Database
from cluster.store.schema import Document, Moment, Serial, Words, metadata

AUDIT = sa.Table(
    "audit",
    metadata,
    sa.Column("number", Serial, primary_key=True),
    sa.Column("at", Moment, nullable=False),
    sa.Column("actor", Words, nullable=False),
    sa.Column("action", Words, nullable=False),
    sa.Column("subject", Words, nullable=False),
    sa.Column("details", Document, nullable=False),
)


@dataclass(frozen=True)
class Entry:
    number: int
    at: datetime
    actor: str
    action: str
    subject: str
    details: Mapping[str, Any]


class Audit:
    def __init__(self, database: Database) -> None:
        self._database = database

    def record(
        self, actor: str, action: str, subject: str, details: Mapping[str, Any] | None = None
    ) -> None:
        """Call it in the change's own transaction, so that neither stands without the other."""
        row = {"actor": actor, "action": action, "subject": subject, "details": dict(details or {})}
        with self._database.write() as connection:
            connection.execute(AUDIT.insert().values(**row, at=self._database.now()))

    def list(
        self,
        *,
        actor: str | None = None,
        action: str | None = None,
        subject: str | None = None,
        offset: int = 0,
        limit: int | None = None,
    ) -> list[Entry]:
        """Newest first."""
        given = {"actor": actor, "action": action, "subject": subject}
        query = AUDIT.select().filter_by(**{k: v for k, v in given.items() if v is not None})
        query = query.order_by(AUDIT.c.number.desc()).offset(offset).limit(limit)
        return [Entry(**row) for row in self._database.rows(query)]
