"""A sweep into a folder: keep what is there, run the rest, and compare."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

from cluster.plan import TableFormat
from cluster.sweeps import folder
from cluster.sweeps.comparison import Comparison, Standing, compare, failure
from cluster.sweeps.task import Delivery, Order
from cluster.sweeps.workers import Workers
from market.case.draft import Draft
from market.faults import InputError
from market.scenarios.base import BaseCase

REWRITE_EVERY_S = 10


@dataclass(frozen=True)
class SweepProgress:
    """Sent as each scenario ends, which is not in the order of their definition."""

    scenario: str
    # `succeeded`, `failed`, or `kept` from an earlier sweep.
    status: str
    error: str
    seconds: float | None
    done: int
    total: int


SweepListener = Callable[[SweepProgress], None]


class FolderSweep:
    def __init__(
        self,
        base: BaseCase,
        orders: list[Order],
        out: Path,
        table_format: TableFormat,
        listener: SweepListener | None,
    ) -> None:
        self._base = base
        self._orders = orders
        self._out = out
        self._table_format = table_format
        self._listener = listener
        self._standings: dict[str, Standing] = {}
        self._day_digest = cache(lambda day: folder.digest_of_day(base.on(day), day))
        self._written_at_s = 0.0

    def run(self, workers: Workers) -> Comparison:
        """The table is written even if the sweep is interrupted, with `queued` in the gaps."""
        # Day by day, since the base case holds one imported day at a time.
        by_day = sorted(self._orders, key=lambda order: order.scenario.levers.date or date.min)
        missing = [order for order in by_day if not self._keep(order)]
        try:
            self._write()
            for order, delivery in workers(self._assignments(missing)) if missing else ():
                self._receive(order, delivery)
                if time.monotonic() > self._written_at_s + REWRITE_EVERY_S:
                    self._write()
        finally:
            comparison = self._write()
        return comparison

    def _keep(self, order: Order) -> bool:
        if not (self._out / order.scenario.name).exists():
            return False
        try:
            standing = folder.kept(self._out, order, self._day_digest(order.scenario.levers.date))
        except InputError:
            return False  # Its day cannot be read, which its turn will report.
        if standing is not None:
            self._note(order, standing, "kept")
        return standing is not None

    def _assignments(self, orders: list[Order]) -> Iterator[tuple[Draft, Order]]:
        for order in orders:
            try:
                base = self._base.on(order.scenario.levers.date)
                self._day_digest(order.scenario.levers.date)  # Now, while its day is held.
            except InputError as error:
                self._note(order, failure(error), "failed")
            else:
                yield base, order

    def _receive(self, order: Order, delivery: Delivery) -> None:
        standing = delivery.standing
        if delivery.files:
            try:
                day_digest = self._day_digest(order.scenario.levers.date)
                folder.put_away(self._out, order, day_digest, delivery)
            except (InputError, OSError) as error:
                standing = failure(error)
        self._note(order, standing, standing.status)

    def _note(self, order: Order, standing: Standing, status: str) -> None:
        name = order.scenario.name
        self._standings[name] = standing
        if self._listener is not None:
            counts = len(self._standings), len(self._orders)
            self._listener(SweepProgress(name, status, standing.error, standing.seconds, *counts))

    def _write(self) -> Comparison:
        scenarios = [order.scenario for order in self._orders]
        standings = [self._standings.get(scenario.name, Standing()) for scenario in scenarios]
        comparison = compare(scenarios, standings)
        folder.write_comparison(comparison, self._out, self._table_format)
        self._written_at_s = time.monotonic()
        return comparison
