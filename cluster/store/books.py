"""The books, in two tables that the database itself keeps from being changed."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date
from typing import Any

import pandas as pd
import sqlalchemy as sa

from cluster.store.database import Database
from cluster.store.results import StoredResults
from cluster.store.schema import Document, Moment, Serial, Words, metadata
from settlement.billing.journal import Account, Entry, Kind, Record, refusal

RECORDS = sa.Table(
    "book_records",
    metadata,
    sa.Column("number", Serial, primary_key=True),
    sa.Column("kind", Words, nullable=False),
    sa.Column("key", Words, nullable=False),
    sa.Column("on", sa.Date, nullable=False),
    sa.Column("body", Document, nullable=False),
    sa.Column("actor", Words, nullable=False),
    sa.Column("written_at", Moment, nullable=False),
    sa.UniqueConstraint("kind", "key"),
)
ENTRIES = sa.Table(
    "book_entries",
    metadata,
    sa.Column("number", Serial, primary_key=True),
    sa.Column("record", sa.ForeignKey(RECORDS.c.number), nullable=False, index=True),
    sa.Column("account", Words, nullable=False),
    sa.Column("party", Words, nullable=False),
    sa.Column("cents", sa.BigInteger, nullable=False),
    sa.Column("item", Words, nullable=False),
    sa.Column("ref", Words, nullable=False, index=True),
    sa.Index(None, "account", "party"),
)
FIELDS = {
    **{name: ENTRIES.c[name] for name in ("account", "party", "cents", "item", "ref")},
    **{name: RECORDS.c[name] for name in ("kind", "key", "on")},
}


class StoredBooks:
    """A `Journal` to read. Only the one that `writing` gives can be added to."""

    def __init__(self, database: Database, results: StoredResults, actor: str = "") -> None:
        self._database, self._results, self._actor = database, results, actor

    @contextmanager
    def writing(self, actor: str) -> Iterator["StoredBooks"]:
        """One operation: writers on any machine take turns, and all of it lands or none."""
        with self._database.locked("books"):
            yield StoredBooks(self._database, self._results, actor)

    def append(self, record: Record, entries: Sequence[Entry] = ()) -> bool:
        if not self._actor:
            raise RuntimeError("Add to the books inside `writing`.")
        if off := sum(entry.cents for entry in entries):
            raise RuntimeError(f"The {record.kind} {record.key} is {off} cents out of balance.")
        if (held := self.find(type(record), record.key)) is not None:
            if held.model_copy(update={"on": record.on}) == record:
                return False
            problem = f"the books have had another of that name since {held.on}"
            cure = "What is in the books never changes, so give this one a name of its own"
            raise refusal(f"{record.kind.replace('_', ' ')} {record.key}", problem, cure)
        head = RECORDS.insert().values(
            kind=record.kind,
            key=record.key,
            on=record.on,
            body=record.model_dump(mode="json"),
            actor=self._actor,
            written_at=self._database.now(),
        )
        with self._database.write() as connection:
            number = connection.execute(head.returning(RECORDS.c.number)).scalar_one()
            rows = [{**asdict(e), "cents": int(e.cents), "record": number} for e in entries]
            if rows := [row for row in rows if row["cents"]]:
                connection.execute(ENTRIES.insert(), rows)
        return True

    def find(self, kind: type[Kind], key: str) -> Kind | None:
        return next(iter(self._records(kind, RECORDS.c.key == key)), None)

    def all(self, kind: type[Kind], key_prefix: str = "") -> list[Kind]:
        # Not LIKE, which ignores letter case in SQLite.
        start = sa.func.substr(RECORDS.c.key, 1, len(key_prefix), type_=Words)
        return self._records(kind, start == key_prefix)

    def entries(
        self,
        account: Account | None = None,
        *,
        party: str | None = None,
        refs: Collection[str] | None = None,
        kind: type[Record] | None = None,
        key: str | None = None,
    ) -> pd.DataFrame:
        tests = _equal(account=account, party=party, kind=kind.kind if kind else None, key=key)
        if refs is not None:
            tests.append(ENTRIES.c.ref.in_(refs))
        return self._frame(sa.select(*FIELDS.values()).where(*tests).order_by(ENTRIES.c.number))

    def balances(
        self,
        account: Account | None = None,
        *,
        party: str | None = None,
        by: Sequence[str] = ("account", "party"),
        before: date | None = None,
    ) -> pd.DataFrame:
        tests, fields = _equal(account=account, party=party), [FIELDS[name] for name in by]
        if before is not None:
            tests.append(RECORDS.c.on < before)
        cents = sa.cast(sa.func.sum(ENTRIES.c.cents), sa.BigInteger)
        query = sa.select(*fields, cents.label("cents")).where(*tests).group_by(*fields)
        # Sorted here, since the two databases order text differently.
        return self._frame(query.having(cents != 0)).sort_values(list(by), ignore_index=True)

    def table(self, archive: str, name: str) -> pd.DataFrame:
        return self._results.page(archive, name).frame()

    def _records(self, kind: type[Kind], test: sa.ColumnElement[bool]) -> list[Kind]:
        query = sa.select(RECORDS.c.body).where(RECORDS.c.kind == kind.kind, test)
        rows = self._database.rows(query.order_by(RECORDS.c.number))
        return [kind.model_validate(row["body"]) for row in rows]

    def _frame(self, query: sa.Select[Any]) -> pd.DataFrame:
        with self._database.read() as connection:
            found = connection.execute(query.select_from(ENTRIES.join(RECORDS)))
            rows = pd.DataFrame(list(map(tuple, found)), columns=list(found.keys()))
        return rows.astype({"cents": "int64"})


def _equal(**values: str | None) -> list[sa.ColumnElement[bool]]:
    return [FIELDS[name] == str(value) for name, value in values.items() if value is not None]
