"""Taking inputs into a market's log.

An input is stamped, held to its window and logged under the lock that also queues the steps. So
one that is acknowledged before a close is read by that market, whichever gateway took it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache

import pandas as pd

from cluster.live import bidding, postings
from cluster.live.inputs import Entry, case_after
from cluster.live.market import LiveMarket
from cluster.live.sheets import Sheet
from cluster.store.errors import Conflict
from cluster.store.markets import Input
from cluster.store.store import Store
from market.bids.windows import elapsed
from market.case.case import Case, Stage
from market.results.report import Tables
from market.results.tables.bids import BID_STATUS


@dataclass(frozen=True)
class Verdict:
    """The status of some bids as a whole, and their `bid_status` rows (BID-30)."""

    status: str
    notes: pd.DataFrame


@dataclass(frozen=True)
class Bidder:
    """One SC's dealings with a market. It reads no resource but the SC's own."""

    market: LiveMarket
    sc: str
    key_id: str

    def submit(self, stage: Stage, sheets: Mapping[str, Sheet]) -> tuple[Input, Verdict]:
        return self._take(stage, bidding.read_submission(self._opening_case(), stage, sheets))

    def cancel(self, stage: Stage, resource: str, hour: int | None) -> tuple[Input, Verdict]:
        """The verdict tells of any bid that the market will generate in its place."""
        entry = bidding.read_cancellation(self._opening_case(), stage, resource, hour)
        logged, verdict = self._take(stage, entry)
        return logged, Verdict("cancelled", verdict.notes)

    def standing(self, stage: Stage) -> tuple[Tables, Verdict]:
        """Its bids, judged afresh (BID-31)."""
        own = self._case()
        if stage == "real_time":
            _check_published(self.market)
        notes = self._judge(own, stage)
        return bidding.standing_bids(own, stage), _verdict(self.market, stage, notes)

    def _take(self, stage: Stage, entry: Entry) -> tuple[Input, Verdict]:
        _check_bidding(self.market, stage, entry)
        # Judged first, so that nothing is logged that validation cannot cope with.
        notes = bidding.about(self._judge(self._case(entry), stage), entry.slots)
        store = self.market.store
        with store.markets.locked(self.market.row.id) as row:
            market = LiveMarket(store, row)
            _check_bidding(market, stage, entry)
            logged = append(market, entry, self.key_id, self.sc)
        return logged, _verdict(market, stage, notes)

    def _opening_case(self) -> Case:
        return bidding.portfolio(self.market.opening_case(), self.sc)

    def _case(self, *more: Entry) -> Case:
        entries = [*self.market.log(bids_of=self.sc), *more]
        return bidding.portfolio(case_after(self._opening_case(), entries), self.sc)

    def _judge(self, own: Case, stage: Stage) -> pd.DataFrame:
        if own["resources"].empty:
            return BID_STATUS.complete()
        if stage == "day_ahead":
            return bidding.judge_day_ahead(own)
        day_ahead = self.market.store.markets.steps(self.market.row.id)[0]
        return bidding.judge_real_time(own, _awards(self.market.store, day_ahead.prefix))


def post(
    market: LiveMarket, key_id: str, sheets: Mapping[str, Sheet], *, withdraw: bool = False
) -> Input:
    """Log the operator's rows, or with `withdraw` the removal of whatever they cover."""
    entry = postings.read_posting(market.opening_case(), sheets, withdraw=withdraw)
    with market.store.markets.locked(market.row.id) as row:
        market = LiveMarket(market.store, row)
        market.check_open()
        # A step that has failed will read the corrections when it is retried.
        next_step = market.row.steps_done if market.failed else market.steps_due
        if next_step == len(market.steps):
            raise Conflict("The meter window has closed, and the day is being settled")
        if next_step > 0:
            entry = postings.for_real_time(entry)
        minute = (market.now - elapsed(market.day, 0)) / timedelta(minutes=1)
        entry = postings.with_notice(entry, minute)
        late = postings.comes_late(
            postings.without_new_orders(entry, market.case), market.steps[:next_step]
        )
        return append(market, entry, key_id, late=late)


def _check_bidding(market: LiveMarket, stage: Stage, entry: Entry) -> None:
    market.check_open()
    bidding.check_windows(market.day, entry.slots, market.now)
    if stage == "real_time":
        _check_published(market)


def _check_published(market: LiveMarket) -> None:
    if not market.day_ahead_published:
        raise Conflict("Real-time bidding opens once the day-ahead results are published (RT-1)")


def _verdict(market: LiveMarket, stage: Stage, notes: pd.DataFrame) -> Verdict:
    case = market.opening_case()

    def as_of_now(status: str) -> str:
        return bidding.as_of(status, case, stage, market.now)

    statuses = [as_of_now(status) for status in notes["status"]]
    return Verdict(as_of_now(bidding.worst_status(notes)), notes.assign(status=statuses))


def append(
    market: LiveMarket, entry: Entry, key_id: str, sc: str | None = None, *, late: bool = False
) -> Input:
    store, rows = market.store, {table: len(rows) for table, rows in entry.tables.items()}
    logged = Input(market.row.position + 1, market.now, key_id, sc, entry.kind, rows, late)
    # An outage lowers what a resource is obliged to offer (RA-15).
    bears_on_bids = "resource_limits" in rows
    store.markets.append(market.row.id, logged, vars(entry), bears_on_bids=bears_on_bids)
    store.audit.record(key_id, f"market.{entry.kind}", market.row.id, {"position": logged.position})
    return logged


@lru_cache(maxsize=4)
def _awards(store: Store, prefix: str) -> Tables:
    return {name: store.results.page(prefix, name).frame() for name in bidding.AWARD_TABLES}
