"""The energy under the dispatch path, split by what caused it (SET-20, SET-21)."""

from dataclasses import dataclass

import numpy as np

from network.arrays import Floats
from settlement.inputs.real_time import Dispatch
from settlement.periods import hold, hold_quarters
from settlement.portfolio import Portfolio, worked_once
from settlement.real_time.operating_range import limits_mw
from settlement.real_time.ramps import ramps, standard_ramp_mw


@dataclass(frozen=True)
class ExpectedEnergy:
    """Mean MW as [resource, five minutes]. With the day-ahead schedule they add up to the path."""

    fmm_optimal: Floats
    fmm_min_load: Floats
    fmm_derate: Floats
    rtd_optimal: Floats
    rtd_min_load: Floats
    rtd_derate: Floats
    standard_ramping: Floats
    ramping_deviation: Floats
    residual: Floats


@worked_once
def expected_energy(portfolio: Portfolio) -> ExpectedEnergy:
    """Each type is measured from the day-ahead schedule, and RTD's is what the FMM's leaves."""
    real_time, scheduled_mw = portfolio.real_time, hold(portfolio.day_ahead.mw)
    fmm_mw = hold_quarters(real_time.fmm.mw)
    fmm_min_load, fmm_derate = _forced_mw(portfolio, real_time.fmm, fmm_mw)
    fmm_optimal = fmm_mw - scheduled_mw - fmm_min_load - fmm_derate

    min_load, derate = _forced_mw(portfolio, real_time.rtd, real_time.expected_mw)
    standard, (opening, closing) = standard_ramp_mw(portfolio), ramps(portfolio)
    ramping = opening.between_schedules_mw + closing.between_schedules_mw
    residual = opening.residual_mw + closing.residual_mw
    optimal = real_time.expected_mw - scheduled_mw - min_load - derate - ramping - residual
    return ExpectedEnergy(
        fmm_optimal=fmm_optimal,
        fmm_min_load=fmm_min_load,
        fmm_derate=fmm_derate,
        rtd_optimal=optimal - fmm_optimal,
        rtd_min_load=min_load - fmm_min_load,
        rtd_derate=derate - fmm_derate,
        standard_ramping=standard,
        ramping_deviation=ramping - standard,
        residual=residual,
    )


def _forced_mw(portfolio: Portfolio, run: Dispatch, mw: Floats) -> tuple[Floats, Floats]:
    """The parts of a move from the schedule that are minimum load, and that a limit forced."""
    scheduled_mw, pmin_mw = hold(portfolio.day_ahead.mw), portfolio.fleet.min_load_mw
    lower_mw, upper_mw = limits_mw(portfolio, run)
    derated_mw = np.maximum(scheduled_mw - np.maximum(mw, upper_mw), 0)
    min_load_mw = np.clip(mw, 0, pmin_mw) - np.clip(scheduled_mw - derated_mw, 0, pmin_mw)
    raised_mw = np.minimum(mw, lower_mw) - scheduled_mw - np.maximum(min_load_mw, 0)
    return min_load_mw, np.maximum(raised_mw, 0) - derated_mw
