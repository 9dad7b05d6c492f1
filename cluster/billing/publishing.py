"""Putting a statement in the books: all of it, or none (BIL-4, BIL-5)."""

from datetime import date

import pandas as pd

from cluster.billing.digests import digest_of
from cluster.results.results import Results
from cluster.store.schema import new_id
from cluster.store.store import Store
from market.results.report import Tables
from settlement.billing.journal import Journal, refusal
from settlement.billing.statements import Statement, post_statement


def new_archive() -> str:
    return f"books/{new_id()}"


def archived(
    store: Store,
    settled: Results | Tables,
    *,
    period: str,
    version: str,
    number: int,
    on: date,
    reason: str = "",
) -> Statement:
    """Keep a version's lines and inputs. Nothing refers to them until it is published."""
    archive, digest = new_archive(), digest_of(settled["statement_lines"])
    if isinstance(settled, Results):
        store.results.write(archive, settled)
    else:
        store.results.write_tables(archive, settled)
    named = {"period": period, "version": version, "number": number, "reason": reason}
    return Statement.model_validate({**named, "on": on, "digest": digest, "archive": archive})


def publish(store: Store, actor: str, statement: Statement, lines: pd.DataFrame) -> Statement:
    """Returns the one that stands, which is an earlier one if that had the same lines."""
    with store.books.writing(actor) as journal:
        held = journal.find(Statement, statement.key)
        if held is None:
            post_statement(journal, statement, lines)
            return statement
    if held.archive != statement.archive:
        store.blobs.remove(statement.archive)
    return _same(held, statement)


def already_published(journal: Journal, statement: Statement) -> Statement | None:
    """The same version, if the books have it. One with other lines is refused."""
    held = journal.find(Statement, statement.key)
    return held and _same(held, statement)


def _same(held: Statement, statement: Statement) -> Statement:
    if held.digest != statement.digest:
        problem = f"it was published on {held.on} with other lines, and never changes (BIL-4)"
        raise refusal(statement.key, problem, "Publish the correction as a later version")
    return held
