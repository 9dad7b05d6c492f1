"""Clearing the IFM so that congestion never cuts a valid contract schedule (PRC-31)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from market.contracts.cuts import Claims, EqualCuts
from market.day_ahead.opening import MarketDay
from market.engine.cleared import Cleared
from market.engine.clearing import clear
from market.engine.problem import Penalty, Problem
from market.engine.units import SideConstraint
from market.options import SolveOptions
from market.results.report import Tables
from market.results.sheets import Sheets, labels
from network.arrays import Floats

CUT_MW = 1e-4


def clear_with_rights(
    day: MarketDay, problem: Problem, offers: pd.DataFrame, options: SolveOptions
) -> tuple[Cleared, Tables]:
    """`offers` are the problem's curves as a table. The tables say how each contract fared.

    A cut costs more than relaxing one limit, but can cost less than relaxing several. So after
    any cut, a run with free internal limits finds the cuts that have another cause, and the IFM
    is cleared again with no more than those.
    """
    if day.case["contracts"].empty or not (offers["contract"] != "").any():
        return clear(problem, options), {}
    claims = Claims.among(offers, problem.fleet, problem.intervals)
    scheduled_mw = claims.summed(claims.mw).min(axis=0)

    def solve(posed: Problem, most_cut_mw: Floats | float = np.inf) -> tuple[Cleared, Floats]:
        equal_cuts: SideConstraint = EqualCuts(claims, most_cut_mw)
        sides = (*posed.side_constraints, equal_cuts)
        cleared = clear(replace(posed, side_constraints=sides), options)
        return cleared, claims.filled_mw(cleared.output_mw).min(axis=0)

    cleared, first_mw = solve(problem)
    balanced_mw, seconds = first_mw, cleared.effort.seconds
    if cleared.grid.binding and (first_mw < scheduled_mw - CUT_MW).any():
        free_limits = replace(problem.penalties, limit=Penalty(0, 0))
        trial, due_mw = solve(replace(problem, penalties=free_limits))
        seconds += trial.effort.seconds
        if (due_mw > first_mw + CUT_MW).any():
            cleared, balanced_mw = solve(problem, scheduled_mw - due_mw)
            seconds += cleared.effort.seconds
    cleared = replace(cleared, effort=replace(cleared.effort, seconds=seconds))

    holders = day.case["contracts"].drop_duplicates("contract").set_index("contract")["sc"]
    sheets = Sheets()
    sheets.add(
        "contract_schedules",
        day.stamps("ifm"),
        scheduled_mw > 0,
        contract=labels(claims.contracts),
        party=labels(holders[claims.contracts].tolist()),
        scheduled_mw=scheduled_mw,
        balanced_mw=balanced_mw,
        restored_mw=np.maximum(balanced_mw - first_mw, 0),
    )
    return cleared, sheets.report().tables
