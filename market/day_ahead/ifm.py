"""The integrated forward market: energy and ancillary services, cleared together (DA-14, DA-15)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from market.day_ahead.mitigation import Mitigation
from market.day_ahead.opening import MarketDay, forward_problem
from market.engine.cleared import Cleared
from market.engine.clearing import clear
from market.engine.problem import Problem
from market.grid.sites import positions
from market.grid_model import GridModel
from market.inputs.curves import stack_offers
from market.inputs.reserves import by_product
from market.options import SolveOptions
from market.results import network_rows, unit_rows
from market.results.report import Report
from market.results.sheets import Sheets


@dataclass(frozen=True)
class Ifm:
    problem: Problem
    cleared: Cleared
    report: Report


def run_ifm(day: MarketDay, grid: GridModel, mitigation: Mitigation, options: SolveOptions) -> Ifm:
    problem = replace(forward_problem(day, grid, "ifm", mitigation.energy), hint=mitigation.hint)
    cleared = clear(problem, options)
    report = _publish(day, problem, cleared)
    offers = stack_offers(mitigation.energy, day.bids.self_schedules).assign(market="day_ahead")
    return Ifm(problem, cleared, replace(report, tables={**report.tables, "energy_offers": offers}))


def _publish(day: MarketDay, problem: Problem, cleared: Cleared) -> Report:
    sheets, when = Sheets(), day.stamps("ifm")
    sheets.warnings += cleared.warnings
    unit_rows.add_solve(sheets, when, cleared.effort)
    unit_rows.add_schedules(sheets, when, problem, cleared)
    unit_rows.add_unit_shortages(sheets, when, problem, cleared)
    unit_rows.add_commitments(sheets, when, problem, cleared.online, problem.offers.must_run)
    if cleared.reserves is not None:
        flagged = by_product(day.bids.reserves, "contingency_only", day.fleet.names, len(when))
        unit_rows.add_reserves(
            sheets,
            when,
            problem,
            cleared,
            self_provided_mw=cleared.reserves.held_mw,
            carried_mw=0.0,
            contingency_only=flagged > 0,
        )
    network_rows.add_prices(sheets, when, problem, cleared)
    network_rows.add_balances(sheets, when, problem, cleared)
    network_rows.add_flows(sheets, when, problem, cleared)
    network_rows.add_constraints(sheets, when, cleared)
    crrs = day.case["crrs"]
    ends = positions(problem.conditions.sites.locations, pd.concat([crrs["source"], crrs["sink"]]))
    network_rows.add_shift_factors(sheets, when, problem, cleared, np.unique(ends))
    return sheets.report()
