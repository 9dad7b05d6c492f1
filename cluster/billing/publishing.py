"""Putting a statement in the books: all of it, or none (BIL-4, BIL-5)."""

import hashlib
from datetime import date

import pandas as pd

from cluster.results.results import Results
from cluster.store.schema import new_id
from cluster.store.store import Store
from market.results.report import Tables
from settlement.billing.journal import refusal
from settlement.billing.statements import Statement, post_statement
from settlement.money import to_cents

LINE_KEYS = ["party", "rule", "charge", "resource", "hour", "interval", "detail"]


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
    archive, digest = f"books/{new_id()}", digest_of(settled["statement_lines"])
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
    if held.digest != statement.digest:
        problem = f"it was published on {held.on} with other lines, and never changes (BIL-4)"
        raise refusal(statement.key, problem, "Publish the correction as a later version")
    return held


def digest_of(lines: pd.DataFrame) -> str:
    """The same for the same lines in any order."""
    keyed = lines[LINE_KEYS].assign(cents=to_cents(lines["amount_usd"].to_numpy(dtype=float)))
    hashes = pd.util.hash_pandas_object(keyed, index=False).sort_values()
    return hashlib.sha256(hashes.to_numpy().tobytes()).hexdigest()
