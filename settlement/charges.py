"""Every charge, in the order of SET-4. A new charge is a function and an entry here."""

from typing import TypeVar

from market.case.case import Case
from market.results.report import Tables
from settlement import crrs, day_ahead, fees, neutrality, virtuals
from settlement.ancillary import obligations, payments
from settlement.cost_recovery import payment, uplift
from settlement.demand import metered_demand_mwh
from settlement.portfolio import Portfolio, Reader, read_portfolio
from settlement.real_time import flexible_ramping, imbalance, interties, offsets
from settlement.steps import Own, Pooled

CHARGES: tuple[Own | Pooled, ...] = (
    Own(day_ahead.energy),
    Own(virtuals.day_ahead_awards),
    Own(virtuals.liquidation, real_time=True),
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

# What features add to a portfolio. One that only a charge reads is named by its `needs` alone.
READERS: tuple[Reader[object], ...] = ()

Kind = TypeVar("Kind", Own, Pooled)


def read_market(case: Case, tables: Tables) -> Portfolio:
    """The whole market's portfolio, with the inputs of every feature that the day uses."""
    needed = [charge.needs for charge in CHARGES if charge.needs is not None]
    return read_portfolio(case, tables).reading(case, tables, dict.fromkeys([*READERS, *needed]))


def in_force(kind: type[Kind], portfolio: Portfolio) -> list[Kind]:
    """The charges of one kind that the day settles."""
    if isinstance(portfolio, bool):  # until day.py passes the portfolio
        return [c for c in CHARGES if isinstance(c, kind) and (portfolio or not c.real_time)]
    return [step for step in CHARGES if isinstance(step, kind) and step.applies_to(portfolio)]
