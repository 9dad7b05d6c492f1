"""A statement's versions, and the order in which they may be issued (BIL-2, BIL-3, BIL-8).

Where a trading day is asked for, a period will do: a month or a year counts from its last day.
"""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from market.faults import suggest
from settlement.billing.cycle.calendar import calendar_of
from settlement.billing.journal import Journal, Record, refusal
from settlement.billing.statements import Statement, versions


class Disputable(StrEnum):
    # All but estimated meter data.
    ALL = "all"
    CHANGES = "changes"
    NOTHING = "nothing"


@dataclass(frozen=True)
class Version:
    name: str
    # After the trading day. None if it is unscheduled.
    business_days: int | None
    disputable: Disputable
    optional: bool = False
    dispute_business_days: int = 22
    # Whether the ISO's estimates stand in for missing meters, which otherwise read zero (BIL-6).
    iso_estimates: bool = False
    # Whether every meter is the ISO's estimate, with no UFE or MSS penalty (BIL-3).
    all_estimated: bool = False
    # Whether a large error of the ISO's in it is put right by a reissue (BIL-8).
    reissuable: bool = False
    # After the trading day: the target for deciding a complex dispute of it (BIL-11).
    complex_months: int = 19


CYCLE = (
    Version("T+9B", 9, Disputable.ALL, iso_estimates=True, complex_months=9),
    Version("T+70B", 70, Disputable.ALL),
    Version("T+11M", 234, Disputable.CHANGES, optional=True, reissuable=True),
    Version("T+21M", 446, Disputable.CHANGES, optional=True),
    Version("T+24M", 512, Disputable.NOTHING, optional=True),
)
OLD_CYCLE = (
    Version("T+3B", 3, Disputable.NOTHING, iso_estimates=True, all_estimated=True),
    Version(
        "T+12B", 12, Disputable.ALL, dispute_business_days=14, iso_estimates=True, complex_months=15
    ),
    Version("T+55B", 55, Disputable.ALL, complex_months=15),
    Version("T+9M", 194, Disputable.CHANGES, optional=True, reissuable=True, complex_months=15),
    Version("T+18M", 383, Disputable.CHANGES, optional=True, reissuable=True, complex_months=31),
    Version("T+33M", 693, Disputable.CHANGES, optional=True, complex_months=31),
    Version("T+36M", 759, Disputable.NOTHING, optional=True),
)
OLD_CYCLE_YEARS = range(2018, 2021)
# In the old cycle, actual meter data is due by the first of these and refused after the second.
OLD_METERS_DUE_BUSINESS_DAYS, OLD_METERS_LAST_BUSINESS_DAYS = 48, 172

_UNSCHEDULED = re.compile(r"(reissue|directed)-[1-9][0-9]*")
_PERIOD = re.compile(r"([12][0-9]{3})(?:-([0-9]{2})(?:-([0-9]{2}))?)?")


class Notice(Record):
    """The market notice of an unscheduled version, with its grounds (BIL-8)."""

    kind = "notice"

    period: str
    # `reissue-1` or `directed-1`, and so on.
    version: str
    reason: str
    earliest: date
    # Of a reissue: the version in error, and what it misassessed.
    corrects: str = ""
    misassessed_cents: int = 0
    # Of a directed rerun: the Board's or FERC's order, and who bears what it costs.
    order: str = ""
    requester: str = ""
    cost_cents: int = 0

    @property
    def key(self) -> str:
        return f"{self.period}/{self.version}"


def last_day(period: date | str) -> date:
    """The trading day, or the last of the month or the year."""
    if found := _PERIOD.fullmatch(str(period)):
        year, month = int(found[1]), int(found[2] or 12)
        try:
            return date(year, month, int(found[3] or monthrange(year, month)[1]))
        except ValueError:
            pass
    cure = "Write it as 2026-07-15, 2026-07 or 2026"
    raise refusal(str(period), "it is no trading day, month or year", cure)


def is_day(period: str) -> bool:
    return len(period) == len("YYYY-MM-DD")


def cycle_of(trading_day: date | str) -> tuple[Version, ...]:
    return OLD_CYCLE if last_day(trading_day).year in OLD_CYCLE_YEARS else CYCLE


def version_of(trading_day: date | str, name: str) -> Version:
    cycle = {version.name: version for version in cycle_of(trading_day)}
    if name in cycle:
        return cycle[name]
    if _UNSCHEDULED.fullmatch(name):
        months = max(version.complex_months for version in cycle.values())
        return Version(name, None, Disputable.CHANGES, optional=True, complex_months=months)
    cure = suggest(name, cycle, f"Choose from {', '.join(cycle)}")
    raise refusal(f"{trading_day}/{name}", "the period's cycle has no such version (BIL-2)", cure)


def next_version(journal: Journal, trading_day: date | str) -> Version:
    """The first scheduled version after those that are published."""
    left = _left(trading_day, versions(journal, str(trading_day)))
    if not left:
        problem = f"its final version, {cycle_of(trading_day)[-1].name}, is published (BIL-2)"
        cure = "Only a Board or FERC order reopens it: record one with `gridclear books notice`"
        raise refusal(str(trading_day), problem, cure)
    return left[0]


def check_version(journal: Journal, trading_day: date | str, version: str, on: date) -> Version:
    """Refuse a version that may not be issued now. One that is published already passes."""
    wanted, key = version_of(trading_day, version), f"{trading_day}/{version}"
    published = versions(journal, str(trading_day))
    if any(each.version == version for each in published):
        return wanted
    if on < (earliest := published[-1].on if published else last_day(trading_day)):
        what = f"{published[-1].version} was issued" if published else "its period ends"
        problem = f"it cannot be issued on {on}, since {what} on {earliest}"
        raise refusal(key, problem, "Give a later date")
    if wanted.business_days is None:
        _check_notice(journal, key, on)
        return wanted
    following, left = next_version(journal, trading_day), _left(trading_day, published)
    if wanted not in left:
        problem = "a later version is published already (BIL-2)"
        raise refusal(key, problem, f"Publish the correction as {following.name}")
    if wanted != following and not following.optional:
        problem = f"{following.name} comes first, and is always issued (BIL-2)"
        raise refusal(key, problem, f"Publish {following.name}")
    return wanted


def check_meter_data(journal: Journal, trading_day: date | str, received: date) -> None:
    """BIL-3: the old cycle takes no meter data after T+172B."""
    if cycle_of(trading_day) is not OLD_CYCLE:
        return
    days = OLD_METERS_LAST_BUSINESS_DAYS
    if received > (last := calendar_of(journal).business_days_after(last_day(trading_day), days)):
        problem = f"its meter data was accepted until {last}, T+{days}B (BIL-3)"
        raise refusal(str(trading_day), problem, "Resettle it without new meter data")


def _left(trading_day: date | str, published: list[Statement]) -> tuple[Version, ...]:
    cycle, names = cycle_of(trading_day), {each.version for each in published}
    passed = [place for place, version in enumerate(cycle, 1) if version.name in names]
    return cycle[max(passed, default=0) :]


def _check_notice(journal: Journal, key: str, on: date) -> None:
    notice = journal.find(Notice, key)
    if notice is None:
        problem = "an unscheduled version needs a market notice of its grounds (BIL-8)"
        raise refusal(key, problem, "Record them with `gridclear books notice`")
    if on < notice.earliest:
        problem = f"its notice of {notice.on} allows it no sooner than {notice.earliest} (BIL-8)"
        raise refusal(key, problem, "Issue it then")
    scheduled = {each.name for each in cycle_of(notice.period)}
    names = [each.version for each in versions(journal, notice.period) if each.version in scheduled]
    if notice.corrects and names[-1] != notice.corrects:
        problem = f"it would correct {notice.corrects}, which {names[-1]} has replaced (BIL-8)"
        raise refusal(key, problem, "Put the correction in the next scheduled version")
