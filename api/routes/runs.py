"""Starting, watching and cancelling runs, and reading their tables."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Header, Response

from api.access import EVERYONE, OPERATORS, STAFF, Caller, allow, check_may_change
from api.models import Listing, Name, Run, RunRequest, Status, TableDefinition
from api.paging import Paging
from api.problems import Problem
from api.service import TheStore
from api.tables.query import TableQuery
from api.tables.responses import TABLE_ROUTE, result_table_response
from api.tables.visibility import visible_tables
from cluster.store.errors import NotFound
from cluster.store.jobs import UNFINISHED, Job
from cluster.store.keys import Key
from cluster.store.store import Store
from market.case.rules import make_rules

# A sweep's scenario is read as a run is, but is listed only under its sweep.
RUN_KINDS = ("run", "scenario")
# The group of the runs that SCs may see. It is stored, so it never changes.
PUBLISHED = "published"

router = APIRouter(prefix="/v1/runs", tags=["runs"])


@router.post("", status_code=202)
@allow(*STAFF)
def start_run(
    request: RunRequest,
    store: TheStore,
    caller: Caller,
    response: Response,
    idempotency_key: Annotated[Name | None, Header(alias="Idempotency-Key")] = None,
) -> Run:
    """Queue a run. Repeated with the same `Idempotency-Key`, it gives the same run."""
    if request.publish and caller.role not in OPERATORS:
        raise Problem(403, "Only an operator or an admin may publish a run. Leave `publish` out.")
    published = caller.role in OPERATORS and request.publish is not False
    case = store.cases.get(request.case_id)
    make_rules({**case.settings, **request.set}, "set")
    payload = request.model_dump(mode="json", exclude={"publish"})
    payload["day"] = (request.day or case.trading_day).isoformat()
    with store.transaction():
        job, is_new = store.jobs.submit(
            "run",
            payload,
            owner=caller.id,
            group_id=PUBLISHED if published else None,
            idempotency_key=idempotency_key,
        )
        if is_new:
            store.audit.record(caller.id, "run.start", job.id, {**payload, "publish": published})
    response.headers["Location"] = f"{router.prefix}/{job.id}"
    return _shown(job, caller)


@router.get("")
@allow(*EVERYONE)
def list_runs(
    store: TheStore, caller: Caller, page: Paging, status: Status | None = None
) -> Listing[Run]:
    """Newest first. An SC is shown those that are published."""
    group = PUBLISHED if caller.sc else None
    jobs = partial(store.jobs.list, kind="run", status=status, group_id=group, newest_first=True)
    return page.of(jobs, partial(_shown, caller=caller))


@router.get("/{run_id}")
@allow(*EVERYONE)
def get_run(run_id: Name, store: TheStore, caller: Caller) -> Run:
    """Its status and progress, and in the end its summary or its error."""
    return _shown(_visible_run(store, run_id, caller), caller)


@router.post("/{run_id}/cancel")
@allow(*STAFF)
def cancel_run(run_id: Name, store: TheStore, caller: Caller) -> Run:
    """Stop a run that is queued or running."""
    check_may_change(caller, _visible_run(store, run_id, caller).owner, "run")
    with store.transaction():
        if store.jobs.cancel(id=run_id):
            store.audit.record(caller.id, "run.cancel", run_id)
        job = store.jobs.get(run_id)
    if job.status != "cancelled":
        raise Problem(409, f"The run has {job.status}, so it is too late to cancel it.")
    return _shown(job, caller)


@router.get("/{run_id}/tables")
@allow(*EVERYONE)
def list_run_tables(run_id: Name, store: TheStore, caller: Caller) -> Listing[TableDefinition]:
    """The tables that this key may read, with their columns."""
    _visible_run(store, run_id, caller)
    tables = [TableDefinition.model_validate(table) for table in visible_tables(caller.sc).values()]
    return Listing(items=tables, next_offset=None)


@router.get("/{run_id}/tables/{name}", **TABLE_ROUTE)
@allow(*EVERYONE)
def read_run_table(
    run_id: Name, name: Name, query: TableQuery, store: TheStore, caller: Caller
) -> Response:
    """A result table of a run that has succeeded. An SC gets public prices and its own rows."""
    job = _visible_run(store, run_id, caller)
    if job.status != "succeeded" or job.prefix is None:
        cure = "Wait until it has succeeded." if job.status in UNFINISHED else "Start another."
        raise Problem(409, f"The run has no tables: its status is {job.status}. {cure}")
    return result_table_response(store, job.prefix, job.payload["case_id"], name, query, caller.sc)


def _visible_run(store: Store, run_id: str, caller: Key) -> Job:
    """A run that the caller may not see cannot be told from one that does not exist."""
    for job in store.jobs.list(id=run_id, group_id=PUBLISHED if caller.sc else None):
        if job.kind in RUN_KINDS:
            return job
    raise NotFound("There is no such run")


def _shown(job: Job, caller: Key) -> Run:
    shown = {
        "id": job.id,
        "status": job.status,
        "trading_day": job.payload.get("day"),
        "published": job.group_id == PUBLISHED,
        "progress": None if job.status == "succeeded" else job.progress,
        "created_at": job.created_at,
        "started_at": job.started_at,
        "finished_at": job.finished_at,
        "error": "The run failed. The operator can see why." if job.status == "failed" else None,
    }
    if caller.role in STAFF:
        # Warnings and errors name resources, and the objective is made of everybody's bids.
        shown |= {
            "owner": job.owner,
            "request": job.payload,
            "summary": (job.outcome or {}).get("summary"),
            "error": job.error,
            "faults": job.faults or [],
        }
    return Run.model_validate(shown)
