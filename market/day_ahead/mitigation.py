"""The competitive and the all-constraints runs, and the bids that they mitigate (DA-2, DA-3)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from market.day_ahead.opening import MarketDay, forward_problem
from market.engine.cleared import Cleared, Effort
from market.engine.clearing import clear
from market.engine.problem import Hint, Problem
from market.grid_model import GridModel
from market.mitigation.curves import mitigate
from market.mitigation.default_bids import default_energy_bids
from market.mitigation.runs import (
    competitive_run,
    has_non_competitive_limits,
    keeps_all_limits,
    levels_of,
    stamp_mitigated,
)
from market.options import SolveOptions
from market.results import network_rows, unit_rows
from market.results.report import Report
from market.results.sheets import Sheets


@dataclass(frozen=True)
class Mitigation:
    energy: pd.DataFrame
    hint: Hint | None
    report: Report


def runs_needed(day: MarketDay, grid: GridModel) -> tuple[str, ...]:
    if not day.case.rules.mitigation:
        return ()
    conditions = grid.conditions("day_ahead", np.arange(day.case.day.hours))
    return ("ccr", "acr") if has_non_competitive_limits(conditions) else ("ccr",)


def run_mitigation(day: MarketDay, grid: GridModel, market: str, options: SolveOptions) -> Cleared:
    problem = _all_constraints_run(day, grid)
    return clear(competitive_run(problem) if market == "ccr" else problem, options)


def mitigate_bids(day: MarketDay, grid: GridModel, runs: Sequence[Cleared]) -> Mitigation:
    if not runs:
        return Mitigation(day.bids.energy, None, Report())
    case, problem = day.case, _all_constraints_run(day, grid)
    ccr, acr = runs[0], runs[-1]
    if keeps_all_limits(ccr, problem.conditions):
        acr = replace(ccr, effort=_borrowed(ccr.effort, acr.effort))

    sheets = Sheets()
    for market, cleared in (("ccr", ccr), ("acr", acr)):
        when = day.stamps(market)
        unit_rows.add_solve(sheets, when, cleared.effort)
        unit_rows.add_schedules(sheets, when, problem, cleared)
        unit_rows.add_unit_shortages(sheets, when, problem, cleared)
        network_rows.add_demand(sheets, when, problem)
        network_rows.add_balances(sheets, when, problem, cleared)
        network_rows.add_constraints(sheets, when, cleared, priced=False)
        sheets.warnings += cleared.warnings

    levels = levels_of(day.fleet, np.arange(1, case.day.hours + 1), ccr.output_mw, acr.output_mw)
    default_bids = default_energy_bids(case, day.characteristics)
    energy, changed = mitigate(day.bids.energy, default_bids, levels, case.rules)
    report = sheets.report()
    tables = {**report.tables, "mitigated_bids": stamp_mitigated(changed, day.stamps("ifm"))}
    return Mitigation(energy, acr.hint, replace(report, tables=tables))


def _borrowed(ccr: Effort, acr: Effort) -> Effort:
    """The CCR's figures, with whatever time the ACR really took."""
    if acr is ccr:
        return ccr.untimed()
    figures = ("status", "objective_usd", "penalty_usd", "bound_usd", "gap")
    return replace(acr, **{figure: getattr(ccr, figure) for figure in figures})


def _all_constraints_run(day: MarketDay, grid: GridModel) -> Problem:
    """The forecast stands in for the loads' bids."""
    problem = forward_problem(day, grid, "acr", day.bids.energy)
    offers = problem.offers.without(day.fleet.is_load)
    return replace(problem, offers=offers, demand_mw=day.forecast_mw)
