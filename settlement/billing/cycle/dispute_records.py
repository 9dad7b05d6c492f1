"""A dispute and what follows it, as the books hold them (BIL-10 to BIL-12)."""

from datetime import date
from typing import Literal

from settlement.billing.journal import Record

Outcome = Literal["approved", "denied", "complex"]


class Dispute(Record):
    kind = "dispute"

    id: str
    party: str
    # Both are blank if it is of a separate invoice (BIL-17).
    period: str = ""
    version: str = ""
    invoice: str = ""
    # A rule's id, a charge's name, or `meter`. A resource and an hour narrow it.
    item: str
    resource: str = ""
    hour: int = 0
    reason: str
    # What the party says that it is owed, if it says.
    claim_cents: int | None = None
    evidence: str = ""
    # The last day of its window, as the calendar stood when it was filed.
    window_end: date

    @property
    def key(self) -> str:
        return self.id

    @property
    def against(self) -> str:
        """The key of its statement or its invoice."""
        return self.invoice or f"{self.period}/{self.version}"


class Decision(Record):
    kind = "dispute_decision"

    dispute: str
    outcome: Outcome
    reason: str = ""
    # By period: what the party is to be paid that no corrected input can carry (SET-57).
    awards_cents: dict[str, int] = {}  # noqa: RUF012

    @property
    def key(self) -> str:
        return f"{self.dispute}/{self.outcome}"


class RecurrenceRequest(Record):
    kind = "recurrence_request"

    dispute: str
    reason: str

    @property
    def key(self) -> str:
        return self.dispute


class RecurrenceAnswer(Record):
    kind = "recurrence_answer"

    dispute: str
    # The last day whose statements it covers. None if it is refused.
    until: date | None

    @property
    def key(self) -> str:
        return self.dispute
