"""The queue's gauges, read from the store at each scrape."""

import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from concurrent.futures import Future
from typing import Any

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from cluster.metrics.labels import bounded
from cluster.store.errors import StoreUnavailable

# Half of Prometheus's usual patience with a scrape.
PATIENCE_S = 5.0

Backlog = Sequence[Mapping[str, Any]]


class BacklogCollector(Collector):
    """When the database is down or hangs, it says so, and gives no queue rather than a false 0."""

    def __init__(
        self, read: Callable[[], Backlog], kinds: Collection[str], patience_s: float = PATIENCE_S
    ) -> None:
        self._read = read
        self._kinds = kinds
        self._patience_s = patience_s
        self._lock = threading.Lock()
        self._answer: Future[Backlog] | None = None

    def collect(self) -> Iterator[GaugeMetricFamily]:
        try:
            backlog = self._ask().result(self._patience_s)
        except (StoreUnavailable, TimeoutError):
            backlog = None
        answers = float(backlog is not None)
        yield GaugeMetricFamily("gridclear_store_up", "Whether the database answers", answers)
        if backlog is not None:
            yield from self._gauges(backlog)

    def _ask(self) -> Future[Backlog]:
        """Scrapes share the query that is under way, so they cannot pile up on the database."""
        with self._lock:
            if self._answer is None or self._answer.done():
                self._answer = Future()
                threading.Thread(target=self._query, args=(self._answer,), daemon=True).start()
            return self._answer

    def _query(self, answer: Future[Backlog]) -> None:
        try:
            answer.set_result(self._read())
        except Exception as error:
            answer.set_exception(error)

    def _gauges(self, backlog: Backlog) -> Iterator[GaugeMetricFamily]:
        for name, meaning, status, column, combine in (
            ("gridclear_queue_depth", "Jobs waiting", "queued", "jobs", sum),
            ("gridclear_queue_oldest_seconds", "Age of the oldest one", "queued", "oldest_s", max),
            ("gridclear_jobs_running", "Jobs running", "running", "jobs", sum),
        ):
            by_kind: dict[str, list[float]] = {kind: [0.0] for kind in self._kinds}
            for row in backlog:
                if row["status"] == status:
                    by_kind.setdefault(bounded(row["kind"], self._kinds), []).append(row[column])
            gauge = GaugeMetricFamily(name, meaning, labels=["kind"])
            for kind, values in by_kind.items():
                gauge.add_metric([kind], combine(values))
            yield gauge
