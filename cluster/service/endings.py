"""Writing down how an attempt ended."""

import logging

from cluster.service.attempt import Ending, Failed, Lost, Stopped, Succeeded, ending_of
from cluster.store.errors import StoreUnavailable
from cluster.store.jobs import Job
from cluster.store.store import Store

PUBLISHING_TRIES = 3

log = logging.getLogger(__name__)


def record(store: Store, job: Job, ending: Ending, pause_s: float) -> Job | None:
    """Returns the job if this attempt made it succeed. If the database is away, call again."""
    match ending:
        case Succeeded():
            try:
                return _publish(store, job, ending)
            except Exception as error:
                store.ping()
                return record(store, job, ending_of(error), pause_s)
        case Failed():
            store.leases.fail(job, ending.error, ending.faults)
            if ending.trace:
                log.error("Job met a fault", extra={"exception": ending.trace})
        case Lost():
            # The first retry is at once, and each later one waits about twice as long.
            store.leases.lose(job, ending.reason, pause_s * (2**job.losses - 1))
            log.warning("Attempt lost", extra={"reason": ending.reason, "exception": ending.trace})
        case Stopped():
            store.leases.release(job)
            log.info("Attempt stopped")
    return None


def _publish(
    store: Store, job: Job, ending: Succeeded, tries: int = PUBLISHING_TRIES
) -> Job | None:
    try:
        with store.transaction():
            ended = store.leases.succeed(job, ending.outcome.value, ending.node)
            if ended and ending.outcome.finish:
                ending.outcome.finish(store, ended)
    except StoreUnavailable:
        # A broken connection or a deadlock is no reason to solve the day again.
        if tries == 1:
            raise
        return _publish(store, job, ending, tries - 1)
    # An earlier try may have committed just before its connection broke.
    ended = ended or store.jobs.get(job.id)
    return ended if (ended.status, ended.attempt) == ("succeeded", job.attempt) else None
