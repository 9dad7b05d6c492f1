"""What the books hold of payments and defaults (BIL-19 to BIL-28)."""

from datetime import date
from enum import StrEnum
from typing import Literal

from pydantic import BaseModel, ConfigDict

from settlement.billing.journal import Record

Purpose = Literal["invoice", "prepayment", "security", "reserve", "surplus"]
Deposit = Literal["prepayment", "security"]


class Rank(StrEnum):
    """Who bore a default, in the order in which a recovery repays them (BIL-26)."""

    GMC = "gmc"
    FERC = "ferc"
    INTERNAL = "internal"
    RESERVE = "reserve"
    CREDITOR = "creditor"
    PENALTY_RESERVE = "penalty_reserve"
    # What an allocation left with the reserve account.
    LEFT = "left"


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Claim(Part):
    """What a party or a fund is out of pocket by, through the default on an invoice."""

    invoice: str
    rank: Rank
    party: str
    # The payment advice that was cut. Blank for a fund, and for a share of an allocation.
    advice: str = ""
    cents: int

    def of(self, cents: int) -> "Claim":
        return self.model_copy(update={"cents": cents})


class Default(Part):
    # The run's name, if it was the market's own accounts that fell short.
    invoice: str
    party: str
    run: str
    apart: str = ""
    due: date
    # The day on which others came to bear it, and how much they bore.
    on: date
    cents: int
    # The last day on which the debtor's security is left alone.
    spared_through: date | None = None
    # Set if the debt is an overpayment of that advice (BIL-27).
    overpaid_on: date | None = None


class Receipt(Record):
    """Money that the bank received."""

    kind = "receipt"

    reference: str
    purpose: Purpose
    party: str
    invoice: str = ""
    cents: int
    after_cutoff: bool = False
    bank_failure: bool = False
    costs_cents: int = 0

    @property
    def key(self) -> str:
        return self.reference


class Drawing(Record):
    """A party's prepayment or security, put toward what it owes."""

    kind = "drawing"

    invoice: str
    source: Deposit
    # Among the invoice's drawings, from 1.
    number: int
    cents: int

    @property
    def key(self) -> str:
        return f"{self.invoice}/drawing-{self.number}"


class Refund(Record):
    kind = "refund"

    reference: str
    party: str
    source: Deposit
    cents: int

    @property
    def key(self) -> str:
        return self.reference


class PrepaymentInterest(Record):
    kind = "prepayment_interest"

    month: str

    @property
    def key(self) -> str:
        return self.month


class Clearing(Record):
    """A run's payment date: what came in, what went out, and who bore the difference."""

    kind = "clearing"

    run: str
    due_in_cents: int
    collected_cents: int
    # What the market's own accounts were due, which is negative if they paid in.
    funds_due_cents: int
    due_out_cents: int
    paid_out_cents: int
    defaults: tuple[Default, ...] = ()
    claims: tuple[Claim, ...] = ()

    @property
    def key(self) -> str:
        return self.run


class LatePayment(Record):
    kind = "late_payment"

    invoice: str
    party: str
    due: date
    cents: int
    # Among the party's in 12 months, this one included.
    count: int
    penalty_cents: int

    @property
    def key(self) -> str:
        return f"{self.invoice}/late"


class Excuse(Record):
    """A late payment that does not count after all."""

    kind = "excuse"

    invoice: str

    @property
    def key(self) -> str:
        return f"{self.invoice}/late"


class DefaultInterest(Record):
    kind = "default_interest"

    invoice: str
    # Among the invoice's, from 1.
    number: int
    party: str
    overdue_cents: int
    start: date
    interest_cents: int
    costs_cents: int

    @property
    def key(self) -> str:
        return f"{self.invoice}/interest-{self.number}"


class Distribution(Record):
    """Recovered money, paid to those who bore the defaults."""

    kind = "distribution"

    number: int
    repaid: tuple[Claim, ...]

    @property
    def key(self) -> str:
        return f"distribution-{self.number}"


class Allocation(Record):
    """A party's defaults, taken off those who bore them and billed to the market."""

    kind = "default_allocation"

    party: str
    # Among the party's, from 1.
    number: int
    # Where the shares came from, in words.
    basis: str
    due: date
    repaid: tuple[Claim, ...]
    claims: tuple[Claim, ...]
    interest_cents: dict[str, int]

    @property
    def key(self) -> str:
        return f"default/{self.party}/{self.number}"


class Overpayment(Record):
    kind = "overpayment"

    default: Default
    claims: tuple[Claim, ...]

    @property
    def key(self) -> str:
        return self.default.invoice


class Underpayment(Record):
    """What the market held back by mistake, and has now paid."""

    kind = "underpayment"

    advice: str
    party: str
    cents: int
    negligent: bool
    interest_cents: int

    @property
    def key(self) -> str:
        return f"{self.advice}/underpaid"


class YearEnd(Record):
    kind = "penalty_reserve_year_end"

    year: int
    excess_cents: int

    @property
    def key(self) -> str:
        return f"penalty-reserve/year-{self.year}"


class SurplusPayout(Record):
    kind = "surplus_payout"

    cents_by_party: dict[str, int]

    @property
    def key(self) -> str:
        return f"surplus/paid-{self.on}"
