"""Turning the steps that have fallen due into jobs, one at a time for each market."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cluster.live.market import LiveMarket
from cluster.store.errors import StoreUnavailable
from cluster.store.jobs import Priority
from cluster.store.store import Store

MARKET = "market"
LOOK_EVERY_S = 0.25

log = logging.getLogger(__name__)


def queue_due_steps(market: LiveMarket) -> LiveMarket:
    """Under the market's lock. From here on no input can be stamped before these steps."""
    if not market.needs_a_job:
        return market
    job, _ = market.store.jobs.submit(
        MARKET,
        {"market_id": market.row.id, "steps_due": market.steps_due},
        owner=market.row.owner,
        priority=Priority.LIVE,
        group_id=market.row.id,
    )
    return market.changed(job_id=job.id, reached=market.now)


def tick(store: Store) -> None:
    for seen in store.markets.ticking():
        if LiveMarket(store, seen).needs_a_job:
            with store.markets.locked(seen.id) as row:
                queue_due_steps(LiveMarket(store, row))


@contextmanager
def ticking(store: Store) -> Iterator[None]:
    """Watch the running clocks for as long as the block lasts. Every gateway does."""
    closing = threading.Event()

    def watch() -> None:
        while not closing.wait(LOOK_EVERY_S):
            try:
                with suppress(StoreUnavailable):  # The runner logs that.
                    tick(store)
            except Exception:
                log.exception("The market clock met a fault, and carries on")

    thread = threading.Thread(target=watch, name="market-clock", daemon=True)
    thread.start()
    try:
        yield
    finally:
        closing.set()
        thread.join()
