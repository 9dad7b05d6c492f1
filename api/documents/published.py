"""A published version of a statement, read from the books and from its archive (BIL-4)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from typing import Any

import pandas as pd

from cluster.results.results import ALL_RESULT_TABLES
from cluster.store.cases import CASE_ZIP, unpack_case
from cluster.store.errors import NotFound
from cluster.store.store import Store
from market.case.case import Case
from market.case.findings import quote
from market.case.load import make_case
from market.explain.evidence import Evidence, UnknownNameError, Where
from market.faults import Fault, suggest
from market.results.report import Tables
from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.cycle.dispute_records import Dispute
from settlement.billing.cycle.disputes import window_end
from settlement.billing.cycle.versions import Disputable, is_day, version_of
from settlement.billing.reading.causes import Corrected
from settlement.billing.reading.changes import CHANGES, line_changes
from settlement.billing.reading.lines import SENT_LINES, added_up, sum_usd, with_pools
from settlement.billing.statements import Statement, versions
from settlement.explain import LineExplanation, explain_line
from settlement.tables import POOLS, VOLUMES

CASES_KEPT = 2


@dataclass(frozen=True)
class Listed:
    """A version, and what it comes to for a party."""

    statement: Statement
    disputes_close: date | None
    amount_usd: float
    change_usd: float


@dataclass(frozen=True)
class Published:
    """One party's part of a version, or with no `party` all of it."""

    store: Store
    statement: Statement
    # The period's versions before this one, oldest first.
    earlier: tuple[Statement, ...]
    party: str | None
    # The one that it is compared with.
    since: Statement | None

    @property
    def is_day(self) -> bool:
        return is_day(self.statement.period)

    @cached_property
    def lines(self) -> pd.DataFrame:
        """As `SENT_LINES`."""
        lines = with_pools(self._lines_of(self.statement), self.rows("pools"))
        return SENT_LINES.complete(lines.assign(statement=self.statement.key))

    @cached_property
    def changes(self) -> pd.DataFrame:
        """As `CHANGES`. A first version has none."""
        if self.since is None:
            return CHANGES.complete()
        books, compared = self.store.books, (self.since, self.statement)
        between = (*self.earlier[self.since.number :], self.statement)
        corrections = pd.concat([books.table(each.archive, "corrections") for each in between])
        locations = {}
        if (corrections["input"] == "lmp").any() and (case := self.case()):
            locations = dict(case["resources"][["resource", "location"]].to_numpy())
        disputants = {dispute.id: dispute.party for dispute in books.all(Dispute)}
        before, after = (books.table(each.archive, "pools") for each in compared)
        corrected = Corrected(corrections, locations, disputants, of_a_day=self.is_day)
        return line_changes(self._lines_of(self.since), self.lines, (before, after), corrected)

    @cached_property
    def amount_usd(self) -> float:
        return sum_usd(self.lines["amount_usd"])

    @property
    def change_usd(self) -> float:
        """For a first version, its whole amount."""
        return sum_usd(self.changes["change_usd"]) if self.since else self.amount_usd

    @cached_property
    def disputes_close(self) -> date | None:
        return window_end(calendar_of(self.store.books), self.statement)

    @property
    def disputable(self) -> Disputable:
        return version_of(self.statement.period, self.statement.version).disputable

    def totals(self, *by: str) -> pd.DataFrame:
        """Its `lines` and `amount_usd`, with the `change_usd` and its two parts."""
        parts = ["change_usd", "quantity_effect_usd", "price_effect_usd"]
        changes = added_up(self.changes, by, *parts).drop(columns="lines")
        both = pd.concat([added_up(self.lines, by, "amount_usd"), changes]).fillna(0)
        return both.groupby(list(by), sort=False).sum().reset_index().astype({"lines": int})

    def rows(self, table: str, **where: Collection[str]) -> pd.DataFrame:
        """Of its archive, whoever they belong to."""
        return self.store.results.page(self.statement.archive, table, where).frame()

    def case(self) -> Case | None:
        """A month's or a year's statement has none."""
        try:
            return _case_in(self.store, self.statement.archive)
        except NotFound:
            return None

    def explained(self, line: Mapping[str, Any], viewer_sc: str | None = None) -> LineExplanation:
        """`line` has the filters of `explain_line`."""

        def read(name: str, where: Where) -> pd.DataFrame:
            return self.rows(name, **where)

        if self.lines.empty:
            problem = f"it has no lines for {quote(str(self.party))}"
            raise UnknownNameError([Fault(self.statement.key, problem, "Name another version")])
        tables: Tables
        if (case := self.case()) is None:
            tables = {table.name: self.rows(table.name) for table in (SENT_LINES, POOLS, VOLUMES)}
        else:
            tables = Evidence(case, ALL_RESULT_TABLES, read)
        return explain_line(case, tables, str(self.party), **line, viewer_sc=viewer_sc)

    def check_party(self) -> None:
        """Refuse a party that no version so far has a line for. It names others: not for an SC."""
        if self.party is None or len(self.lines):
            return
        archives = [each.archive for each in (*self.earlier, self.statement)]
        known = (
            self.store.results.page(archives, SENT_LINES.name).rows["party"].unique().to_pylist()
        )
        if self.party not in known:
            cure = suggest(self.party, known, "Leave the party out to list them")
            problem = f"it has no lines for {quote(self.party)}"
            raise UnknownNameError([Fault(self.statement.key, problem, cure)])

    def _lines_of(self, statement: Statement) -> pd.DataFrame:
        where = {} if self.party is None else {"party": [self.party]}
        return self.store.results.page(statement.archive, SENT_LINES.name, where).frame()


def published(
    store: Store, period: str, version: str | None, party: str | None, since: str | None = None
) -> Published:
    """The latest version unless one is named, beside the one before it unless `since` is."""
    known = [each for each in versions(store.books, period) if each.period == period]
    if not known:
        periods = [each.period for each in store.books.all(Statement)]
        cure = f"The latest is of {max(periods)}" if periods else "None is published yet"
        raise UnknownNameError([Fault("period", f"{quote(period)} has no statement", cure)])
    statement = known[-1] if version is None else _named("version", version, known, period)
    earlier = tuple(known[: statement.number - 1])
    if since is None:
        return Published(store, statement, earlier, party, earlier[-1] if earlier else None)
    before = _named("since", since, earlier, f"{period}, before {statement.version},")
    return Published(store, statement, earlier, party, before)


def listed(store: Store, period: str | None, party: str | None) -> list[Listed]:
    """The latest period first, and its latest version. With no party the amounts are 0."""
    books, calendar = store.books, calendar_of(store.books)
    entered = {}
    if party is not None:
        entries = books.entries(party=party, kind=Statement)
        entered = entries.groupby("key")["cents"].sum().to_dict()
    rows: list[Listed] = []
    so_far: dict[str, int] = {}
    for each in books.all(Statement) if period is None else versions(books, period):
        cents = int(entered.get(each.key, 0))
        so_far[each.period] = total = so_far.get(each.period, 0) + cents
        rows.append(Listed(each, window_end(calendar, each), total / 100, cents / 100))
    return sorted(rows, key=lambda row: (row.statement.period, row.statement.number), reverse=True)


def _named(field: str, name: str, known: Collection[Statement], whose: str) -> Statement:
    # A query string makes a space of a bare plus sign.
    for each in known:
        if each.version.casefold() == name.replace(" ", "+").casefold():
            return each
    names = ", ".join(each.version for each in known)
    cure = f"Choose from {names}" if known else "Name a later version"
    raise UnknownNameError([Fault(field, f"{whose} has no version {quote(name)}", cure)])


@lru_cache(maxsize=CASES_KEPT)
def _case_in(store: Store, archive: str) -> Case:
    return make_case(unpack_case(store.blobs.get(f"{archive}/{CASE_ZIP}")))
