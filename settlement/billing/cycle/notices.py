"""Market notices: of an optional version, and of the grounds for an unscheduled one (BIL-2, 8)."""

from dataclasses import dataclass
from datetime import date, timedelta

from market.case.findings import quote
from settlement.billing.amounts import cents_of, dollars
from settlement.billing.cash.accounts import GRID_MANAGEMENT
from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.cycle.disputes import window_end
from settlement.billing.cycle.versions import Notice, cycle_of, is_day, version_of
from settlement.billing.journal import Account, Entry, Item, Journal, Record, refusal
from settlement.billing.settings import settings
from settlement.billing.statements import Statement, versions


class RerunCost(Record):
    """What a directed rerun costs its requester (BIL-8)."""

    kind = "rerun_cost"

    notice: str

    @property
    def key(self) -> str:
        return f"rerun-cost/{self.notice}"


@dataclass(frozen=True)
class Announcement:
    on: date
    period: str
    version: str
    reason: str
    grounds: str
    earliest: date
    issued: date | None


def notice_reissue(
    journal: Journal, period: str, reason: str, misassessed_cents: int, raised: date, on: date
) -> Notice:
    """For an error in the ISO's processing of data, which was first `raised` on that day."""
    grounds = {"reason": reason, "misassessed_cents": misassessed_cents}
    if held := _held(journal, period, grounds):
        return held
    scheduled = {version.name: version for version in cycle_of(period)}
    wrong = [each for each in _published(journal, period, on) if each.version in scheduled][-1]
    rules, wait = settings(journal), "The correction waits for the next scheduled version"
    if not scheduled[wrong.version].reissuable:
        names = " or ".join(name for name, version in scheduled.items() if version.reissuable)
        raise refusal(wrong.key, f"only {names} is reissued (BIL-8)", wait)
    if misassessed_cents <= cents_of(rules.reissue_threshold_usd):
        problem = (
            f"{dollars(misassessed_cents)} is not more than"
            f" ${rules.reissue_threshold_usd:,.0f}, which a reissue needs (BIL-8)"
        )
        raise refusal(wrong.key, problem, wait)
    if not wrong.on <= raised <= on:
        problem = f"an error raised on {raised} is not between its issue, {wrong.on}, and {on}"
        raise refusal(wrong.key, problem, "Check the dates")
    if raised > (end := window_end(calendar_of(journal), wrong) or wrong.on):
        problem = f"the error was raised after its dispute window closed on {end} (BIL-8)"
        raise refusal(wrong.key, problem, wait)
    earliest = on + timedelta(days=rules.reissue_notice_days)
    return _record(journal, period, "reissue", on, earliest, grounds | {"corrects": wrong.version})


def notice_directed(
    journal: Journal,
    period: str,
    reason: str,
    order: str,
    on: date,
    *,
    requester: str = "",
    cost_cents: int = 0,
) -> Notice:
    """For a rerun that the Board or FERC ordered. If ISO staff erred, nobody bears its cost."""
    grounds = {"reason": reason, "order": order, "requester": requester, "cost_cents": cost_cents}
    if held := _held(journal, period, grounds):
        return held
    _published(journal, period, on)
    if not order.strip():
        raise refusal(
            period, "a directed rerun needs an order (BIL-8)", "Name the Board's or FERC's"
        )
    if bool(requester) != (cost_cents > 0) or cost_cents < 0:
        problem = "a rerun's requester and its cost, above zero, go together (BIL-8)"
        raise refusal(period, problem, "Give both, or neither if ISO staff erred")
    if requester and journal.entries(Account.UNBILLED, party=requester).empty:
        problem = f"the books have billed no party {quote(requester)}"
        raise refusal(period, problem, "Name the requester as its statements do")
    notice = _record(journal, period, "directed", on, on, grounds)
    if requester:
        cost = RerunCost(on=on, notice=notice.key)
        entries = [
            Entry(Account.UNBILLED, requester, cost_cents, Item.GMC, cost.key),
            Entry(Account.FUND, GRID_MANAGEMENT, -cost_cents, Item.GMC, cost.key),
        ]
        journal.append(cost, entries)
    return notice


def announced(journal: Journal, notice: Notice) -> Announcement:
    issued = journal.find(Statement, notice.key)
    error = f"{notice.corrects} misassessed {dollars(notice.misassessed_cents)}"
    head = notice.on, notice.period, notice.version, notice.reason, notice.order or error
    return Announcement(*head, notice.earliest, issued.on if issued else None)


def announcements(journal: Journal) -> list[Announcement]:
    """Oldest first. An optional version is announced by its own issue."""
    notices = {each.key: each for each in journal.all(Notice)}
    found = [announced(journal, notice) for notice in notices.values()]
    # A version's own reason may speak of a party, and a notice is for all of them.
    found += [
        Announcement(
            each.on, each.period, each.version, "", "an optional version", each.on, each.on
        )
        for each in journal.all(Statement)
        if each.key not in notices and version_of(each.period, each.version).optional
    ]
    return sorted(found, key=lambda each: each.on)


def _held(journal: Journal, period: str, grounds: dict[str, object]) -> Notice | None:
    notices = journal.all(Notice, f"{period}/")
    return next((each for each in notices if grounds.items() <= each.model_dump().items()), None)


def _published(journal: Journal, period: str, on: date) -> list[Statement]:
    if not is_day(period):
        cure = "Name a day, as 2026-07-15; `gridclear close` corrects a month or a year"
        raise refusal(period, "it is no trading day", cure)
    if published := [each for each in versions(journal, period) if each.on <= on]:
        return published
    raise refusal(
        period, f"it has no statement by {on} to correct", "Check the period and the date"
    )


def _record(
    journal: Journal, period: str, kind: str, on: date, earliest: date, grounds: dict[str, object]
) -> Notice:
    version = f"{kind}-{len(journal.all(Notice, f'{period}/{kind}-')) + 1}"
    named = {"on": on, "period": period, "version": version, "earliest": earliest}
    notice = Notice.model_validate(named | grounds)
    journal.append(notice)
    return notice
