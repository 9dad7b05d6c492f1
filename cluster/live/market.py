"""A live market as the store had it when it was read: its time, its timetable and its inputs."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import Any

from cluster.live.clock import Clock
from cluster.live.inputs import Entry, case_after, without_bids
from cluster.live.timetable import LiveStep, timetable
from cluster.store.errors import Conflict
from cluster.store.jobs import UNFINISHED
from cluster.store.markets import StoredMarket
from cluster.store.store import Store
from market.bids.windows import publication
from market.case.calendar import TradingDay
from market.case.case import Case


@dataclass(frozen=True)
class LiveMarket:
    store: Store
    row: StoredMarket

    @classmethod
    def read(cls, store: Store, market_id: str) -> "LiveMarket":
        return cls(store, store.markets.get(market_id))

    def changed(self, **values: Any) -> "LiveMarket":
        return LiveMarket(self.store, self.store.markets.change(self.row.id, **values))

    @property
    def day(self) -> TradingDay:
        return TradingDay(self.row.trading_day, self.row.timezone, self.row.hours)

    @property
    def clock(self) -> Clock:
        return Clock(self.row.speed, self.row.set_to, self.row.set_at)

    @cached_property
    def now(self) -> datetime:
        return max(self.clock.read(self.row.read_at, self.row.settles_at), self.row.reached)

    @cached_property
    def steps(self) -> tuple[LiveStep, ...]:
        return timetable(self.day, self.row.settles_at)

    @cached_property
    def steps_due(self) -> int:
        return sum(step.due_at <= self.now for step in self.steps)

    @property
    def failed(self) -> bool:
        """Whether its next step has failed, and waits for the operator."""
        return self.row.status == "open" and self.row.job_status in ("failed", "cancelled")

    @property
    def needs_a_job(self) -> bool:
        idle = self.row.job_status not in UNFINISHED and not self.failed
        return self.row.status == "open" and idle and self.steps_due > self.row.steps_done

    @property
    def day_ahead_published(self) -> bool:
        return self.row.steps_done > 0 and self.now >= publication(self.day)

    def check_open(self) -> None:
        if self.row.status != "open":
            raise Conflict(f"The market is {self.row.status}")

    def published(self) -> list[str]:
        """The prefixes of the results that may be read, in order. Settlement's has them all."""
        if not self.day_ahead_published:
            return []
        prefixes = [step.prefix for step in self.store.markets.steps(self.row.id)]
        return prefixes[-1:] if len(prefixes) == len(self.steps) else list(dict.fromkeys(prefixes))

    def opening_case(self) -> Case:
        settings = json.dumps(self.row.options["set"])
        case = _stored_case(self.store, self.row.case_id, self.row.trading_day, settings)
        return case if self.row.options["keep_bids"] else without_bids(case)

    def log(self, *, bids_of: str | None = None) -> list[Entry]:
        return [Entry(**each) for each in self.store.markets.contents(self.row.id, bids_of=bids_of)]

    def case(self) -> Case:
        """With every input so far."""
        return case_after(self.opening_case(), self.log())


@lru_cache(maxsize=4)
def _stored_case(store: Store, case_id: str, day: date, settings: str) -> Case:
    """A stored case never changes, and is read for every bid."""
    return store.cases.load(case_id, day=day, settings=json.loads(settings))
