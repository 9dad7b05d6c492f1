"""Live markets: each a row, an append-only log of inputs, and a record of the steps it has run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields
from datetime import date, datetime
from typing import Any, Literal

import sqlalchemy as sa

from cluster.store.database import Database
from cluster.store.errors import NotFound
from cluster.store.jobs import JOBS, Status
from cluster.store.schema import Document, Moment, Words, metadata, new_id

MARKETS = sa.Table(
    "markets",
    metadata,
    sa.Column("id", Words, primary_key=True),
    sa.Column("owner", Words, nullable=False),
    sa.Column("case_id", Words, nullable=False),
    sa.Column("trading_day", sa.Date, nullable=False),
    sa.Column("timezone", Words, nullable=False),
    sa.Column("hours", sa.Integer, nullable=False),
    sa.Column("options", Document, nullable=False),
    sa.Column("status", Words, nullable=False, default="open", index=True),
    sa.Column("speed", sa.Double, nullable=False),
    sa.Column("set_to", Moment, nullable=False),
    sa.Column("set_at", Moment, nullable=False),
    sa.Column("reached", Moment, nullable=False),
    sa.Column("settles_at", Moment, nullable=False),
    sa.Column("position", sa.Integer, nullable=False, default=0),
    sa.Column("retried_from", sa.Integer, nullable=False, default=0),
    sa.Column("steps_done", sa.Integer, nullable=False, default=0),
    sa.Column("job_id", Words),
    sa.Column("created_at", Moment, nullable=False, index=True),
)
INPUTS = sa.Table(
    "market_inputs",
    metadata,
    sa.Column("market_id", Words, sa.ForeignKey("markets.id"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("at", Moment, nullable=False),
    sa.Column("actor", Words, nullable=False),
    sa.Column("sc", Words),
    sa.Column("kind", Words, nullable=False),
    sa.Column("rows", Document, nullable=False),
    sa.Column("late", sa.Boolean, nullable=False),
    sa.Column("bears_on_bids", sa.Boolean, nullable=False),
    sa.Column("content", Document, nullable=False),
)
STEPS = sa.Table(
    "market_steps",
    metadata,
    sa.Column("market_id", Words, sa.ForeignKey("markets.id"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("position", sa.Integer, nullable=False),
    sa.Column("prefix", Words, nullable=False),
    sa.Column("finished_at", Moment, nullable=False),
    sa.Column("late_s", sa.Double, nullable=False),
)


@dataclass(frozen=True)
class StoredMarket:
    """Its times are market times, but for `set_at`, `created_at` and `read_at`."""

    id: str
    owner: str
    case_id: str
    trading_day: date
    timezone: str
    hours: int
    # `set`, `keep_bids`, `gap` and `time_limit_s`.
    options: Mapping[str, Any]
    status: Literal["open", "settled", "abandoned"]
    speed: float
    set_to: datetime
    set_at: datetime
    # The latest time that was acted on. The clock never reads less, even if the database's does.
    reached: datetime
    settles_at: datetime
    # Of the last input in its log. No step reads less than `retried_from`.
    position: int
    retried_from: int
    steps_done: int
    # Its latest job.
    job_id: str | None
    job_status: Status | None
    job_error: str | None
    created_at: datetime
    read_at: datetime


@dataclass(frozen=True)
class Input:
    position: int
    at: datetime
    # The id of the key, and its SC. The operator's inputs have no SC.
    actor: str
    sc: str | None
    kind: str
    # How many rows it has for each table.
    rows: Mapping[str, int]
    # A run that would have read it was already due.
    late: bool


@dataclass(frozen=True)
class DoneStep:
    # Its place in the timetable, from 0, and that of the last input that it read.
    number: int
    position: int
    # Of the job that ran it.
    prefix: str
    finished_at: datetime
    late_s: float


class Markets:
    """Change a market only inside `locked`."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, **values: Any) -> StoredMarket:
        market_id, now = new_id(), self._database.now()
        with self._database.write() as connection:
            connection.execute(
                MARKETS.insert().values(id=market_id, set_at=now, created_at=now, **values)
            )
            return self.get(market_id)

    def get(self, market_id: str) -> StoredMarket:
        if found := self._select(MARKETS.c.id == market_id):
            return found[0]
        raise NotFound("There is no such market")

    @contextmanager
    def locked(self, market_id: str) -> Iterator[StoredMarket]:
        """The market, read once nobody else on any gateway can change it, in a transaction."""
        with self._database.locked(f"market:{market_id}"):
            yield self.get(market_id)

    def change(self, market_id: str, **values: Any) -> StoredMarket:
        with self._database.write() as connection:
            connection.execute(MARKETS.update().filter_by(id=market_id).values(**values))
            return self.get(market_id)

    def newest(self, *, offset: int = 0, limit: int | None = None) -> list[StoredMarket]:
        return self._select(offset=offset, limit=limit)

    def ticking(self) -> list[StoredMarket]:
        """Those whose clocks move by themselves."""
        return self._select(MARKETS.c.status == "open", MARKETS.c.speed > 0)

    def append(
        self, market_id: str, logged: Input, content: Mapping[str, Any], *, bears_on_bids: bool
    ) -> None:
        row = {**asdict(logged), "content": content, "bears_on_bids": bears_on_bids}
        with self._database.write() as connection:
            connection.execute(INPUTS.insert().values(market_id=market_id, **row))
            self.change(market_id, position=logged.position, reached=logged.at)

    def inputs(
        self, market_id: str, *, sc: str | None = None, offset: int = 0, limit: int | None = None
    ) -> list[Input]:
        """In order. Given an SC, only its own."""
        query = sa.select(*(INPUTS.c[field.name] for field in fields(Input)))
        query = query.filter_by(market_id=market_id).order_by(INPUTS.c.position)
        query = query if sc is None else query.filter_by(sc=sc)
        return [Input(**row) for row in self._database.rows(query.offset(offset).limit(limit))]

    def content(self, market_id: str, position: int, *, sc: str | None = None) -> dict[str, Any]:
        """Another SC's input cannot be told from one that does not exist."""
        query = sa.select(INPUTS.c.content).filter_by(market_id=market_id, position=position)
        if rows := self._database.rows(query if sc is None else query.filter_by(sc=sc)):
            return dict(rows[0]["content"])
        raise NotFound("There is no such input")

    def contents(self, market_id: str, *, bids_of: str | None = None) -> list[dict[str, Any]]:
        """The log, in order. Given an SC, only what the validation of its bids reads."""
        query = sa.select(INPUTS.c.content).filter_by(market_id=market_id)
        if bids_of is not None:
            query = query.where((INPUTS.c.sc == bids_of) | INPUTS.c.bears_on_bids)
        return [row["content"] for row in self._database.rows(query.order_by(INPUTS.c.position))]

    def record(self, market_id: str, steps: Sequence[DoneStep]) -> None:
        rows = [{"market_id": market_id, **asdict(step)} for step in steps]
        with self._database.write() as connection:
            connection.execute(STEPS.insert(), rows)
            self.change(market_id, steps_done=steps[-1].number + 1)

    def steps(self, market_id: str) -> list[DoneStep]:
        query = sa.select(*(STEPS.c[field.name] for field in fields(DoneStep)))
        query = query.filter_by(market_id=market_id).order_by(STEPS.c.number)
        return [DoneStep(**row) for row in self._database.rows(query)]

    def _select(
        self, *tests: sa.ColumnElement[bool], offset: int = 0, limit: int | None = None
    ) -> list[StoredMarket]:
        job = JOBS.c.status.label("job_status"), JOBS.c.error.label("job_error")
        query = sa.select(MARKETS, *job, self._database.now().label("read_at")).where(*tests)
        query = query.outerjoin_from(MARKETS, JOBS, JOBS.c.id == MARKETS.c.job_id)
        query = query.order_by(MARKETS.c.created_at.desc(), MARKETS.c.id)
        return [
            StoredMarket(**row) for row in self._database.rows(query.offset(offset).limit(limit))
        ]
