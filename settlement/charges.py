"""Every charge, in the order of SET-4. A new charge is a function and an entry here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from settlement import crrs, day_ahead, fees, neutrality
from settlement.ancillary import obligations, payments
from settlement.books import Books, Determinant
from settlement.cost_recovery import payment, uplift
from settlement.demand import metered_demand_mwh
from settlement.ledger import Posting
from settlement.portfolio import Portfolio
from settlement.real_time import flexible_ramping, imbalance, interties, offsets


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
    Own(payments.real_time_capacity, real_time=True),
    Own(payments.rescission, real_time=True),
    Own(imbalance.fmm_energy, real_time=True),
    Own(imbalance.rtd_energy, real_time=True),
    Own(imbalance.uninstructed_energy, real_time=True),
    Own(imbalance.load_deviation, real_time=True),
    Own(imbalance.residual_energy, real_time=True),
    Own(flexible_ramping.payments, real_time=True),
    Own(interties.deviation, real_time=True),
    Own(payment.recovery),
    Pooled(day_ahead.loss_surplus),
    Pooled(crrs.payments),
    Pooled(crrs.balancing_account),
    Pooled(obligations.user_charges, obligations.DETERMINANTS),
    Pooled(offsets.unaccounted_energy, offsets.UNACCOUNTED_DETERMINANTS, real_time=True),
    Pooled(offsets.offsets, real_time=True),
    Pooled(flexible_ramping.movement_residue, (metered_demand_mwh,), real_time=True),
    Pooled(flexible_ramping.uncertainty_cost, flexible_ramping.DETERMINANTS, real_time=True),
    Pooled(interties.refund, (interties.demand_without_rights_mwh,), real_time=True),
    Pooled(uplift.ifm_uplift, uplift.IFM_DETERMINANTS),
    Pooled(uplift.ruc_cost, uplift.RUC_DETERMINANTS),
    Pooled(uplift.rtm_uplift, (payment.paid_nets_usd, uplift.import_cuts_mwh), real_time=True),
    Pooled(fees.fees, fees.DETERMINANTS),
    Pooled(neutrality.neutrality),
)

Kind = TypeVar("Kind", Own, Pooled)


def in_force(kind: type[Kind], has_real_time: bool) -> list[Kind]:
    """The charges of one kind that a day with or without real time settles."""
    charges = [charge for charge in CHARGES if isinstance(charge, kind)]
    return [charge for charge in charges if has_real_time or not charge.real_time]
