"""What a cleared run publishes about the grid: prices, balances and limits."""

import numpy as np

from market.engine.cleared import Cleared
from market.engine.grid.power_flow import loss_factors
from market.engine.grid.prices import BindingLimit
from market.engine.problem import Problem
from market.results.model_rows import add_overloads, add_weights
from market.results.sheets import Sheets, Stamps, labels
from network.arrays import Bools, Floats, Ints

SHOWN_MW = 1e-5


def add_prices(sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared) -> None:
    prices, reference = cleared.prices, cleared.grid.reference
    weights = np.full(prices.energy.shape, np.nan)
    weights[: len(reference)] = reference
    sheets.add(
        "lmps",
        when,
        location=labels(problem.conditions.sites.locations),
        lmp=prices.lmp,
        energy=prices.energy,
        congestion=prices.congestion,
        loss=prices.loss,
        reference_weight=weights,
    )
    add_weights(sheets, when, problem.conditions)


def add_balances(sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared) -> None:
    grid, sites = cleared.grid, problem.conditions.sites
    first_bus = np.full(grid.shortage_mw.shape, -1)
    for layout, intervals in problem.conditions.spells:
        first_bus[: len(layout.first_buses), intervals] = layout.first_buses[:, None]
    island = labels(sites.locations)[first_bus, 0]
    sheets.add(
        "balances",
        when,
        first_bus >= 0,
        island=island,
        losses_mw=grid.power_flow.losses_mw,
        shortage_mw=grid.shortage_mw,
        surplus_mw=grid.surplus_mw,
        enforced=problem.enforced,
        loss_factor_error=_loss_factor_error(problem, cleared),
    )
    sheets.add("transfers", when, dc_line=labels(sites.dc_lines.names), flow_mw=grid.transfer_mw)
    if when.market not in ("ccr", "acr"):
        add_overloads(sheets, when, problem, cleared)

    short_mw = grid.shortage_mw
    sheets.add("shortages", when, short_mw > SHOWN_MW, kind="energy", name=island, mw=short_mw)
    if problem.penalties.surplus.scheduling > 0:
        over_mw = grid.surplus_mw
        sheets.add(
            "shortages", when, over_mw > SHOWN_MW, kind="oversupply", name=island, mw=over_mw
        )


def _loss_factor_error(problem: Problem, cleared: Cleared) -> Floats:
    """[island, interval]: how far the priced loss factors are from the final flows' (PRC-3)."""
    grid, error = cleared.grid, np.zeros(cleared.grid.shortage_mw.shape)
    true = loss_factors(problem, grid.power_flow.flow_mw, grid.reference)
    energy, loss = cleared.prices.energy[: len(true)], cleared.prices.loss[: len(true)]
    by_bus = np.abs(np.divide(-loss, energy, out=true.copy(), where=energy != 0) - true)
    for layout, intervals in problem.conditions.spells:
        for island in range(len(layout.first_buses)):
            error[island, intervals] = by_bus[layout.island == island][:, intervals].max(axis=0)
    return error


def add_demand(sheets: Sheets, when: Stamps, problem: Problem) -> None:
    demand_mw, names = problem.demand_mw, labels(problem.conditions.sites.locations)
    next_mw = advisory(demand_mw) if problem.minutes < 60 else np.nan
    forecast = demand_mw.any(axis=1, keepdims=True)
    sheets.add("demand", when, forecast, location=names, mw=demand_mw, next_mw=next_mw)
    cut_off = ~problem.conditions.connected & (demand_mw > SHOWN_MW)
    sheets.add("shortages", when, cut_off, kind="disconnected", name=names, mw=demand_mw)


def advisory(mw: Floats) -> Floats:
    """For each interval, the same run's figure for the next one."""
    return np.column_stack([mw[:, 1:], np.full(len(mw), np.nan)])


def add_flows(sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared) -> None:
    flow_mw = cleared.grid.power_flow.flow_mw
    branches = labels(problem.conditions.sites.elements[: len(flow_mw)])
    sheets.add("flows", when, branch=branches, flow_mw=flow_mw)


def add_constraints(sheets: Sheets, when: Stamps, cleared: Cleared, *, priced: bool = True) -> None:
    limits = [limit for limit in cleared.grid.binding if limit.interval < len(when)]
    if not limits:
        return
    copied = (
        "contingency",
        "flow_mw",
        "limit_mw",
        "relaxed_mw",
        "kind",
        "direction",
        "full_factors",
    )
    fields = {"constraint": "name", **{name: name for name in copied}}
    if priced:
        fields["shadow_price"] = "shadow_price"
    columns = {
        column: np.array([[getattr(limit, field)] for limit in limits], dtype=object)
        for column, field in fields.items()
    }
    sheets.add("constraints", when, _in_own_interval(limits, when), **columns)


def add_shift_factors(
    sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared, locations: Ints
) -> None:
    """For CRR settlement, which values each right constraint by constraint (SET-13)."""
    names = problem.conditions.sites.locations
    limits = [limit for limit in cleared.grid.binding if limit.interval < len(when)]
    if not limits or not len(locations):
        return
    factors = np.zeros((len(limits), len(locations), 1))
    for row, limit in enumerate(limits):
        _, wanted, reached = np.intersect1d(locations, limit.locations, return_indices=True)
        factors[row, wanted, 0] = limit.factors[reached]
    sheets.add(
        "shift_factors",
        when,
        _in_own_interval(limits, when)[:, None],
        constraint=labels([limit.name for limit in limits])[:, None],
        contingency=labels([limit.contingency for limit in limits])[:, None],
        direction=np.array([limit.direction for limit in limits])[:, None, None],
        location=labels(names[locations]),
        factor=factors,
    )


def _in_own_interval(limits: list[BindingLimit], when: Stamps) -> Bools:
    return np.equal.outer([limit.interval for limit in limits], np.arange(len(when)))
