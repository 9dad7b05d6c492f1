"""Clear one market run: commit, dispatch, then price (PRC-23, PRC-24)."""

import time
from dataclasses import replace

import numpy as np

from market.engine.cleared import (
    Cleared,
    ClearedFlex,
    ClearedGrid,
    ClearedMileage,
    ClearedReserves,
    Effort,
)
from market.engine.commit.search import MISSED_GAP, Search, relative_gap
from market.engine.grid.prices import binding_limits, locational_prices
from market.engine.grid.scout import is_worth_scouting, scout
from market.engine.model import Model, build_model
from market.engine.pricing import pricing_program
from market.engine.problem import Problem
from market.engine.solver import Solver
from market.faults import SolveError
from market.options import SolveOptions
from network.arrays import Floats

GAP_NOISE = 1e-6


def clear(problem: Problem, options: SolveOptions) -> Cleared:
    started = time.monotonic()
    if problem.hint is None and is_worth_scouting(problem):
        problem = replace(problem, hint=scout(problem, started + options.time_limit_s))
    model = build_model(problem)
    built = time.monotonic()
    solver = Solver(model, options, started)
    search = Search(solver)
    schedule = search.run()
    values, searched = schedule.values, time.monotonic()

    priced = solver.price(pricing_program(model, values, schedule.fixed))
    if not priced.found:
        raise SolveError(f"The pricing run of the {problem.market.upper()} found no prices.")
    grid = _grid(model, values, priced.row_duals)

    slacks = model.program.slacks
    gap = relative_gap(schedule.objective_usd, search.bound_usd)
    effort = Effort(
        status=_status(solver, gap),
        objective_usd=schedule.objective_usd,
        penalty_usd=float(model.program.cost[slacks] @ values[slacks]),
        bound_usd=search.bound_usd,
        gap=gap,
        seconds=time.monotonic() - started,
        rounds=model.network.rounds,
        build_seconds=built - started,
        search_seconds=searched - built,
        pricing_seconds=time.monotonic() - searched,
    )
    online = model.commitment.on.value(values) > 0.5
    return Cleared(
        market=problem.market,
        online=online,
        output_mw=model.energy.output_mw.value(values) * online,
        beyond_limits_mw=model.beyond_limits_mw.value(values),
        prices=locational_prices(problem, model.network, priced.row_duals, grid.binding),
        grid=grid,
        reserves=_reserves(model, values, priced.row_duals),
        flex=_flex(model, values, priced.row_duals),
        effort=effort,
        hint=replace(model.network.hint(values), online=online),
        warnings=_warnings(model, effort, options),
    )


def _status(solver: Solver, gap: float) -> str:
    if solver.timed_out:
        return "time_limit"
    return "stalled" if gap > solver.options.gap + GAP_NOISE else "optimal"


def _grid(model: Model, values: Floats, row_duals: Floats) -> ClearedGrid:
    network = model.network
    return ClearedGrid(
        power_flow=network.power_flow(values),
        reference=network.reference,
        transfer_mw=network.injections.transfer_mw.value(values),
        shortage_mw=network.balance.shortage_mw.value(values),
        surplus_mw=network.balance.surplus_mw.value(values),
        binding=binding_limits(model.problem, network, values, row_duals),
    )


def _reserves(model: Model, values: Floats, row_duals: Floats) -> ClearedReserves | None:
    if (requirements := model.services.requirements) is None:
        return None
    return ClearedReserves(
        bought_mw=np.maximum(model.reserves.bought_mw.value(values), 0),
        held_mw=np.maximum(model.reserves.held_mw.value(values), 0),
        shadow_price=np.maximum(-requirements.rows.duals(row_duals), 0) / model.problem.hours,
        short_mw=requirements.short_mw.value(values).sum(axis=0),
        mileage=_mileage(model, values, row_duals),
    )


def _mileage(model: Model, values: Floats, row_duals: Floats) -> ClearedMileage | None:
    if (mileage := model.services.mileage) is None:
        return None
    return ClearedMileage(
        awarded_mw=np.maximum(mileage.awarded_mw.value(values), 0),
        required_mw=mileage.required_mw,
        price=np.maximum(-mileage.rows.duals(row_duals), 0) / model.problem.hours,
    )


def _flex(model: Model, values: Floats, row_duals: Floats) -> ClearedFlex | None:
    if (flex := model.services.flex) is None:
        return None
    return ClearedFlex(
        held_mw=np.maximum(flex.held_mw.value(values), 0),
        price=np.maximum(-flex.rows.duals(row_duals), 0) / model.problem.hours,
        short_mw=flex.short_mw.value(values),
    )


def _warnings(model: Model, effort: Effort, options: SolveOptions) -> tuple[str, ...]:
    market, warnings = model.problem.market.upper(), []
    if effort.status == "time_limit":
        warnings.append(
            f"The {market} stopped at its time limit of {options.time_limit_s:g} s,"
            f" with a gap of {effort.gap:.2%}."
        )
    elif effort.gap > options.gap + MISSED_GAP:
        warnings.append(
            f"The {market} missed the gap asked, as each new commitment moved its losses or flows."
            " See `solves`."
        )
    if not model.network.settled:
        warnings.append(f"The {market}'s losses, flows or reference did not settle; run verify.")
    return tuple(warnings)
