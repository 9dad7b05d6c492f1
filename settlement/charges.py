"""Every charge, in the order of SET-4. A new charge is a function and an entry here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from settlement import crrs, day_ahead, neutrality
from settlement.ancillary import obligations, payments
from settlement.books import Books, Determinant
from settlement.cost_recovery import payment, uplift
from settlement.ledger import Posting
from settlement.portfolio import Portfolio


@dataclass(frozen=True)
class Own:
    """A charge that follows from an SC's own resources, so that SCs settle side by side."""

    post: Callable[[Portfolio], Iterable[Posting]]
    real_time: bool = False


@dataclass(frozen=True)
class Pooled:
    """A charge that needs the whole market: earlier postings, and the determinants it reads."""

    post: Callable[[Books], Iterable[Posting]]
    reads: tuple[Determinant, ...] = ()
    real_time: bool = False


CHARGES: tuple[Own | Pooled, ...] = (
    Own(day_ahead.energy),
    Own(day_ahead.ruc_availability),
    Own(payments.day_ahead_capacity),
    Own(payment.recovery),
    Pooled(day_ahead.loss_surplus),
    Pooled(crrs.payments),
    Pooled(crrs.balancing_account),
    Pooled(obligations.user_charges, obligations.DETERMINANTS),
    Pooled(uplift.ifm_uplift, uplift.IFM_DETERMINANTS),
    Pooled(uplift.ruc_cost, uplift.RUC_DETERMINANTS),
    Pooled(neutrality.neutrality),
)

Kind = TypeVar("Kind", Own, Pooled)


def in_force(kind: type[Kind], has_real_time: bool) -> list[Kind]:
    """The charges of one kind that a day with or without real time settles."""
    charges = [charge for charge in CHARGES if isinstance(charge, kind)]
    return [charge for charge in charges if has_real_time or not charge.real_time]
