"""One attempt at a job, in whichever process has the CPU for it."""

import traceback
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

from cluster.executor import Executor
from cluster.logs import log_context
from cluster.service.work import Context, Outcome, Unwanted, Work
from cluster.store.errors import Conflict, NotFound
from cluster.store.jobs import Job
from cluster.store.leases import attempt_prefix
from cluster.store.store import Location, Store
from market.faults import InputError, SolveError


@dataclass(frozen=True)
class Succeeded:
    outcome: Outcome
    node: str | None


@dataclass(frozen=True)
class Failed:
    """Another attempt would fail too. Only `trace`, which is for the log, may name a path."""

    error: str
    faults: list[dict[str, Any]] | None = None
    trace: str = ""


@dataclass(frozen=True)
class Lost:
    """Bad luck: another attempt may well succeed."""

    reason: str
    trace: str = ""


@dataclass(frozen=True)
class Stopped:
    """It was told to stop, and has."""


Ending = Succeeded | Failed | Lost | Stopped


@dataclass(frozen=True)
class Attempt:
    location: Location
    job: Job
    work: Work

    @property
    def name(self) -> str:
        return attempt_prefix(self.job)

    def __call__(self, executor: Executor, node: str | None = None) -> Ending:
        try:
            context = Context(_store_at(self.location), self.job, executor)
            with about(self.job):
                return Succeeded(self.work(context, self.job.payload), node)
        except Unwanted:
            return Stopped()
        except Exception as error:
            return ending_of(error)


def about(job: Job) -> AbstractContextManager[None]:
    """Put the job's ids on every line that is logged within the block."""
    group = {} if job.group_id is None else {"group_id": job.group_id}
    return log_context(run_id=job.id, kind=job.kind, attempt=job.attempt, **group)


def ending_of(error: Exception) -> Failed | Lost:
    if isinstance(error, InputError):
        return Failed(str(error), [asdict(fault) for fault in error.faults])
    if isinstance(error, SolveError | NotFound | Conflict):
        return Failed(str(error))
    trace = "".join(traceback.format_exception(error))
    if isinstance(error, ConnectionError):
        return Lost("It lost touch with the store or with Ray", trace)
    if isinstance(error, MemoryError):
        return Lost("It ran out of memory", trace)
    return Failed("It met a fault in Gridclear. The gateway's log has the details.", trace=trace)


@lru_cache(maxsize=1)
def _store_at(location: Location) -> Store:
    """Unpooled, or a thousand idle workers would hold a thousand connections."""
    return Store(location, pooled=False)
