"""Supply meets demand and the true losses, and whatever does not is reported."""

import numpy as np
import pandas as pd

from market.case.series import coarsen, spread_intervals
from market.case.tables.common import PRODUCTS
from market.verify.check import MW, Findings
from market.verify.run import Run
from market.verify.sheet import Names
from network.arrays import Floats

# A sum over thousands of rounded schedules, with losses that settle to 0.0001 MW.
BALANCE_MW = 1e-3
REFERENCE_WEIGHT = 1e-5


def power_balance(run: Run) -> Findings:
    flow, islands = run.flow, run.islands
    shortage_mw, surplus_mw = run.balance("shortage_mw"), run.balance("surplus_mw")
    applies = flow.is_island & run.enforced
    left_mw = flow.by_island(flow.net_mw) + shortage_mw - surplus_mw
    true_mw = ("the loss on its flows", flow.losses_mw)
    yield islands.equal(("supply less demand", left_mw), true_mw, BALANCE_MW, applies)
    yield islands.equal(("losses_mw", run.balance("losses_mw")), true_mw, BALANCE_MW, applies)
    least_mw = ("the lesser of shortage and surplus", np.minimum(shortage_mw, surplus_mw))
    yield islands.equal(least_mw, ("the only sound figure", 0), MW, flow.is_island)

    excused = ~run.sheet.solved
    if run.market == "ruc":
        # DA-20: RUC buys nothing in an hour for which the IFM cleared the forecast or more.
        ifm = run.earlier["ifm"]
        cleared_mw = ifm.flow.by_island(ifm.flow.load_mw) - ifm.balance("shortage_mw")
        excused = (cleared_mw >= flow.by_island(flow.demand_mw) - BALANCE_MW).all(axis=0)
    yield islands.never(~excused, "its balance was not enforced", flow.is_island & ~run.enforced)


def demand_is_the_forecast(run: Run) -> Findings:
    forecast_mw = coarsen(_forecast_mw(run), run.sheet.minutes // 5) * (run.market != "ifm")
    if run.market == "ruc":
        forecast_mw *= 1 + run.rules.ruc_forecast_adjustment
    yield run.locations.equal(("demand", run.flow.demand_mw), ("the forecast", forecast_mw))


def _forecast_mw(run: Run) -> Floats:
    """[location, five minutes]. Each source fills only locations that no earlier one touches."""
    case, grid = run.sheet.case, run.grid
    sources = [
        spread_intervals(rows, "location", grid.locations, "mw", case.day.hours)
        for rows in (
            case.by_interval("forecasts", stage) for stage in (run.sheet.stage, "day_ahead")
        )
    ]
    day_ahead = run if run.market in ("ccr", "acr", "ifm") else run.earlier["ifm"]
    scheduled_mw = grid.units_at @ (day_ahead.offers.scheduled_mw * run.fleet.is_load)
    forecast_mw = sources[0]
    for fallback_mw in (sources[1], scheduled_mw.repeat(12, axis=1)):
        touched = grid.weights.T @ (grid.weights @ np.isfinite(forecast_mw)) > 0
        forecast_mw = np.where(touched, forecast_mw, fallback_mw)
    return np.nan_to_num(forecast_mw)


def reference_is_the_load(run: Run) -> Findings:
    published = run.price("reference_weight")[: len(run.grid.buses)]
    yield run.sheet.about(run.grid.buses).equal(
        ("reference_weight", published),
        ("its share of the load", run.flow.load_shares),
        REFERENCE_WEIGHT,
        run.sheet.solved,
    )


def shortages_are_named(run: Run) -> Findings:
    grid, fleet, flow = run.grid, run.fleet, run.flow
    yield from _reported(run, "energy", grid.buses, run.balance("shortage_mw"))
    # RUC may hold more capacity than the forecast needs.
    surplus_mw = run.balance("surplus_mw") * (run.market != "ruc")
    yield from _reported(run, "oversupply", grid.buses, surplus_mw)

    possible_mw = np.where(run.ceiling_mw < run.operating_limits_mw[0], 0, run.ceiling_mw)
    wanted_mw = np.minimum(run.offers.scheduled_mw, possible_mw) * run.dispatch.listed
    cut_mw = np.maximum(wanted_mw - run.dispatch.output_mw, 0) * (wanted_mw > 0)
    connected = flow.connected[grid.unit_location]
    yield from _reported(run, "self_schedule", fleet.names, cut_mw * connected)
    stranded_mw = np.vstack([cut_mw * ~connected, flow.demand_mw * ~flow.connected])
    # A load may have the name of its bus.
    by_name = pd.DataFrame(stranded_mw).groupby(fleet.names.append(grid.locations)).sum()
    yield from _reported(run, "disconnected", by_name.index, by_name.to_numpy())
    if run.market in ("ifm", "fmm"):
        for product, short_mw in zip(PRODUCTS, run.reserves.shortage_mw, strict=True):
            yield from _reported(run, product, run.reserves.regions, short_mw)


def _reported(run: Run, kind: str, names: Names, true_mw: Floats) -> Findings:
    reported_mw = run.sheet.spread(run.sheet.rows("shortages", kind=kind), "name", names, "mw", 0)
    yield run.sheet.about(names).equal(
        (f"the {kind} shortage reported", reported_mw),
        ("the true one", true_mw),
        where=run.sheet.solved,
    )
