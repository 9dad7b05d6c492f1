"""Where each dispute stands, and what the upheld ones leave to resettlement (BIL-10 to BIL-12)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from settlement.billing.cycle.calendar import Calendar, calendar_of, months_after
from settlement.billing.cycle.dispute_records import (
    Decision,
    Dispute,
    RecurrenceAnswer,
    RecurrenceRequest,
)
from settlement.billing.cycle.versions import Disputable, is_day, last_day, version_of
from settlement.billing.journal import Journal, refusal
from settlement.billing.settings import settings
from settlement.billing.statements import Statement, versions

Status = Literal["open", "complex", "approved", "denied", "settled"]


@dataclass(frozen=True)
class Recurrence:
    status: Literal["requested", "granted", "refused"]
    reason: str
    answer_by: date
    until: date | None
    # The later statements that the dispute is deemed to be filed against.
    covers: tuple[Statement, ...]


@dataclass(frozen=True)
class Standing:
    dispute: Dispute
    # The latest.
    decision: Decision | None
    # A target only, once it is declared complex.
    decide_by: date
    recurrence: Recurrence | None
    # The later statements that name it.
    settled_in: tuple[Statement, ...]

    @property
    def status(self) -> Status:
        if self.decision is None:
            return "open"
        return "settled" if self.settled_in and not self.to_resettle else self.decision.outcome

    @property
    def to_resettle(self) -> list[str]:
        """Of its own period and those with an award, the ones with no version that names it."""
        if self.decision is None or self.decision.outcome != "approved":
            return []
        carried = {statement.period for statement in self.settled_in}
        # An award may be all that a month's dispute needs, and a day's statement pays it.
        own = self.dispute.period if is_day(self.dispute.period) or not self.awards else ""
        return sorted({own, *self.awards} - carried - {""})

    @property
    def is_closed(self) -> bool:
        return self.decided_on is not None and not self.to_resettle

    @property
    def decided_on(self) -> date | None:
        return _resolved_on(self.decision)

    @property
    def awards(self) -> dict[str, int]:
        return self.decision.awards_cents if self.decision else {}

    @property
    def covers(self) -> tuple[Statement, ...]:
        return self.recurrence.covers if self.recurrence else ()

    @property
    def periods(self) -> set[str]:
        """With the last day of each month or year, on which an award for it is paid (BIL-4)."""
        periods = {self.dispute.period, *(each.period for each in self.covers)} - {""}
        return periods | {str(last_day(period)) for period in periods}

    def is_overdue(self, today: date) -> bool:
        """Whether its decision came, or will come, after its deadline."""
        return (self.decided_on or today) > self.decide_by


@dataclass(frozen=True)
class Upheld:
    id: str
    party: str
    # To be paid to the party by the others (SET-57). Zero if corrected inputs do it all.
    award_cents: int
    # Whether a version of the period names it already. Its award stays in all the later ones.
    settled: bool


@dataclass(frozen=True)
class Window:
    statement: Statement
    disputable: Disputable
    # None if nothing in it may be disputed.
    end: date | None
    status: Literal["open", "disputed", "binding"]


def upheld(journal: Journal, trading_day: date | str) -> list[Upheld]:
    """The approved disputes of a period, with the recurring ones that cover it."""
    period = str(trading_day)
    return [
        Upheld(
            each.dispute.id,
            each.dispute.party,
            each.awards.get(period, 0),
            any(statement.period == period for statement in each.settled_in),
        )
        for each in standings(journal, period=period)
        if each.status in ("approved", "settled")
    ]


def standing_of(journal: Journal, dispute_id: str) -> Standing:
    dispute = journal.find(Dispute, dispute_id)
    if dispute is None:
        cure = "`gridclear dispute list` shows their ids"
        raise refusal(f"dispute {dispute_id}", "the books have no such dispute", cure)
    return _standings(journal, [dispute])[0]


def standings(
    journal: Journal, *, party: str | None = None, period: str | None = None
) -> list[Standing]:
    """Oldest first."""
    disputes = [each for each in journal.all(Dispute) if party in (None, each.party)]
    found = _standings(journal, disputes) if disputes else []
    return [each for each in found if period is None or period in each.periods]


def window_end(calendar: Calendar, statement: Statement) -> date | None:
    version = version_of(statement.period, statement.version)
    if version.disputable is Disputable.NOTHING:
        return None
    return calendar.business_days_after(statement.on, version.dispute_business_days)


def windows(journal: Journal, period: str, today: date, party: str | None = None) -> list[Window]:
    """BIL-10: a version binds once its window has closed with no dispute left standing."""
    last_day(period)
    calendar, disputed, found = calendar_of(journal), set(), []
    for each in standings(journal, party=party, period=period):
        if not each.is_closed:
            disputed |= {each.dispute.against, *(statement.key for statement in each.covers)}
    for statement in versions(journal, period):
        end, version = window_end(calendar, statement), version_of(period, statement.version)
        status: Literal["open", "disputed", "binding"] = "binding"
        if end is not None and today <= end:
            status = "open"
        elif statement.key in disputed:
            status = "disputed"
        found.append(Window(statement, version.disputable, end, status))
    return found


def _standings(journal: Journal, disputes: Sequence[Dispute]) -> list[Standing]:
    calendar, rules, statements = calendar_of(journal), settings(journal), journal.all(Statement)
    decided = journal.all(Decision)
    decisions = {each.dispute: each for each in decided}
    complex_ids = {each.dispute for each in decided if each.outcome == "complex"}
    requests = {each.dispute: each for each in journal.all(RecurrenceRequest)}
    answers = {each.dispute: each for each in journal.all(RecurrenceAnswer)}
    naming = defaultdict(list)
    for statement in statements:
        for named in statement.disputes:
            naming[named].append(statement)

    def standing(dispute: Dispute) -> Standing:
        decision, recurrence = decisions.get(dispute.id), None
        by = calendar.business_days_after(dispute.window_end, rules.dispute_decision_business_days)
        if dispute.id in complex_ids:
            by = max(by, _complex_target(dispute))
        if request := requests.get(dispute.id):
            answer = answers.get(dispute.id)
            recurrence = Recurrence(
                "requested" if not answer else "granted" if answer.until else "refused",
                request.reason,
                calendar.business_days_after(request.on, rules.recurring_answer_business_days),
                answer.until if answer else None,
                _covered(dispute, answer, decision, statements),
            )
        settled_in = *naming[dispute.id], *_closed_again(dispute, decision, statements)
        return Standing(dispute, decision, by, recurrence, settled_in)

    return list(map(standing, disputes))


def _closed_again(
    dispute: Dispute, decision: Decision | None, statements: Sequence[Statement]
) -> list[Statement]:
    """A month or a year names no dispute, so its first version after the approval settles one."""
    if is_day(dispute.period) or decision is None or decision.outcome != "approved":
        return []
    later = [each for each in statements if each.period == dispute.period]
    return [each for each in later if each.on >= decision.on and each.key != dispute.against][:1]


def _resolved_on(decision: Decision | None) -> date | None:
    return decision.on if decision and decision.outcome != "complex" else None


def _complex_target(dispute: Dispute) -> date:
    months = version_of(dispute.period, dispute.version).complex_months
    return months_after(last_day(dispute.period), months)


def _covered(
    dispute: Dispute,
    answer: RecurrenceAnswer | None,
    decision: Decision | None,
    statements: Sequence[Statement],
) -> tuple[Statement, ...]:
    if answer is None or answer.until is None:
        return ()
    end = min(answer.until, _resolved_on(decision) or date.max)
    return tuple(
        each
        for each in statements
        if answer.on <= each.on <= end
        and each.key != dispute.against
        and version_of(each.period, each.version).disputable is not Disputable.NOTHING
    )
