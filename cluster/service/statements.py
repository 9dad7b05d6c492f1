"""The `statement` and `resettlement` kinds of job, which publish in the books (BIL-4, BIL-7)."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from cluster.billing.days import Prepared
from cluster.billing.issuing import post_all, prepare_all
from cluster.billing.orders import Order, Resettlement, initial_orders, later_orders
from cluster.billing.publishing import already_published
from cluster.service.work import Context, Outcome
from cluster.store.jobs import Job
from cluster.store.store import Store
from market.case.tables.settlement import METERS
from market.columns import Table
from settlement.billing.statements import Statement
from settlement.corrections.given import Given
from settlement.corrections.tables import PRICE_CORRECTIONS


def keep_upload(store: Store, content: bytes, name: str) -> dict[str, str]:
    """A file for a job's payload. It is named by its content, so a repeat has the same payload."""
    digest = hashlib.sha256(content).hexdigest()
    store.blobs.put(_blob(digest), content)
    return {"name": name, "sha256": digest}


def publish_initial(context: Context, payload: Mapping[str, Any]) -> Outcome:
    """The payload has `job_id`, whose results are of `day`, and `on` and `estimate_meters`."""
    store = context.store
    sources = {date.fromisoformat(payload["day"]): str(store.jobs.get(payload["job_id"]).prefix)}
    no_more = Given(METERS, METERS.name, METERS.complete()) if payload["estimate_meters"] else None
    return _outcome(context, initial_orders(store.books, sources, no_more, _day(payload["on"])), [])


def resettle(context: Context, payload: Mapping[str, Any]) -> Outcome:
    """The payload has the fields of a `Resettlement`, with `day` and `to` for its days."""
    store, first = context.store, date.fromisoformat(payload["day"])
    asked = Resettlement(
        first=first,
        last=_day(payload["to"]) or first,
        version=payload["version"],
        on=_day(payload["on"]),
        meters=_given(store, METERS, payload["meters"]),
        prices=_given(store, PRICE_CORRECTIONS, payload["prices"]),
        disputes=tuple(payload["disputes"]),
        reason=payload["reason"],
    )
    return _outcome(context, *later_orders(store.books, asked))


def _outcome(context: Context, orders: Sequence[Order], held: list[Statement]) -> Outcome:
    store, days = context.store, []
    # Under the attempt's prefix, the archives are tidied away unless it succeeds.
    orders = [_under(context.prefix, order) for order in orders]
    for day in prepare_all(store, orders, context.executor.map):
        if standing := already_published(store.books, day.statement):
            store.blobs.remove(day.statement.archive)
            held.append(standing)
        else:
            days.append(day)
    shown = [_shown(day.statement, True, day.warnings) for day in days]
    shown += [_shown(statement, False, ()) for statement in held]
    return Outcome({"statements": shown}, finish=partial(_post, days))


def _post(days: Sequence[Prepared], store: Store, job: Job) -> None:
    with store.books.writing(job.owner) as journal:
        post_all(journal, days)


def _under(prefix: str, order: Order) -> Order:
    archive = {"archive": f"{prefix}/{order.statement.period}"}
    return replace(order, statement=order.statement.model_copy(update=archive))


def _shown(statement: Statement, new: bool, warnings: Sequence[str]) -> dict[str, Any]:
    named = statement.model_dump(mode="json", include={"period", "version", "on"})
    return {**named, "new": new, "warnings": list(warnings)}


def _given(store: Store, table: Table, upload: Mapping[str, str] | None) -> Given | None:
    if upload is None:
        return None
    return Given.read(table, store.blobs.get(_blob(upload["sha256"])), upload["name"])


def _blob(digest: str) -> str:
    return f"corrections/{digest}"


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None
