"""Deciding a dispute, and letting one recur (BIL-11, BIL-12)."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta

from market.faults import InputError
from settlement.billing.cycle.dispute_records import (
    Decision,
    Outcome,
    RecurrenceAnswer,
    RecurrenceRequest,
)
from settlement.billing.cycle.disputes import Standing, standing_of
from settlement.billing.cycle.versions import last_day
from settlement.billing.journal import Journal, refusal
from settlement.billing.settings import settings


def decide(
    journal: Journal,
    dispute_id: str,
    outcome: Outcome,
    on: date,
    reason: str = "",
    awards_cents: Mapping[str, int] | None = None,
) -> Standing:
    """A blank period among the awards is the dispute's own. A late decision is still taken."""
    standing = standing_of(journal, dispute_id)
    dispute, given = standing.dispute, awards_cents or {}
    if dispute.invoice and (any(given.values()) or outcome == "complex"):
        problem = "a dispute of an invoice is approved or denied, with no award (BIL-17)"
        raise _refused(standing, problem, "Correct the bill that the invoice passes on")
    awards: Counter[str] = Counter()
    for period in filter(given.get, given):
        awards[str(last_day(period or dispute.period))] += given[period]
    decision = Decision(
        on=on, dispute=dispute.id, outcome=outcome, reason=reason, awards_cents=dict(awards)
    )
    held = journal.find(Decision, decision.key)
    if held and held.awards_cents == decision.awards_cents:
        return standing
    _check_open(standing, on)
    if awards and outcome != "approved":
        raise _refused(standing, "only an approved dispute has an award", "Leave the award out")
    if others := sorted(awards.keys() - standing.periods):
        cure = f"It covers {', '.join(sorted(standing.periods))}"
        raise _refused(standing, f"it does not cover {others[0]} (BIL-12)", cure)
    journal.append(decision)
    decided = standing_of(journal, dispute.id)
    if others := sorted(awards.keys() - decided.periods):
        problem = f"the statement of {others[0]} came after a decision dated {on} (BIL-12)"
        raise _refused(standing, problem, "Give a later date")
    return decided


def request_recurrence(journal: Journal, dispute_id: str, reason: str, on: date) -> Standing:
    standing = standing_of(journal, dispute_id)
    if standing.recurrence is not None:
        return standing
    _check_open(standing, on)
    if standing.dispute.invoice:
        raise _refused(standing, "only a statement's dispute can recur", "Dispute each invoice")
    if not reason.strip():
        raise _refused(standing, "the request gives no reason (BIL-12)", "Say why it will recur")
    journal.append(RecurrenceRequest(on=on, dispute=dispute_id, reason=reason))
    return standing_of(journal, dispute_id)


def answer_recurrence(
    journal: Journal, dispute_id: str, on: date, *, grant: bool, until: date | None = None
) -> Standing:
    standing = standing_of(journal, dispute_id)
    request = journal.find(RecurrenceRequest, dispute_id)
    if request is None:
        problem = "its party has not asked that it recur (BIL-12)"
        raise _refused(standing, problem, "Record the request first, with its reason")
    if until is not None and not grant:
        raise _refused(standing, "a refusal has no expiry", "Leave it out")
    if held := journal.find(RecurrenceAnswer, dispute_id):
        if grant == (held.until is not None) and until in (None, held.until):
            return standing
        problem = f"the request was answered otherwise on {held.on}"
        raise _refused(standing, problem, "An answer never changes; the party may file again")
    _check_open(standing, on)
    if on < request.on:
        raise _refused(standing, f"the request came on {request.on}", "Give a later date")
    if until is not None and until < on:
        raise _refused(
            standing, f"it would expire before it is granted, on {on}", "Give a later expiry"
        )
    if grant and until is None:
        until = on + timedelta(days=settings(journal).recurring_dispute_days)
    journal.append(RecurrenceAnswer(on=on, dispute=dispute_id, until=until))
    return standing_of(journal, dispute_id)


def _check_open(standing: Standing, on: date) -> None:
    if standing.decision and standing.decided_on:
        problem = f"it was {standing.decision.outcome} on {standing.decided_on} (BIL-11)"
        raise _refused(standing, problem, "A decision never changes")
    latest = standing.decision or standing.dispute
    if on < latest.on:
        step = "declared complex" if standing.decision else "filed"
        raise _refused(standing, f"it was {step} on {latest.on}, after {on}", "Give a later date")


def _refused(standing: Standing, problem: str, cure: str) -> InputError:
    return refusal(f"dispute {standing.dispute.id}", problem, cure)
