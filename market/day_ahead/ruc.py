"""Residual unit commitment: capacity for the forecast that the IFM left uncovered (DA-20)."""

from dataclasses import dataclass, replace

import numpy as np

from market.case.series import spread
from market.day_ahead.ifm import Ifm
from market.day_ahead.opening import MarketDay
from market.engine.cleared import Cleared
from market.engine.clearing import clear
from market.engine.problem import UPWARD, Curves, Offers, Penalties, Penalty, Problem
from market.grid_model import GridModel
from market.options import SolveOptions
from market.results import network_rows, unit_rows
from market.results.report import Report
from market.results.sheets import Sheets, labels
from network.arrays import Bools, Floats

COVERED_MW = 1e-4
# In `Curves`, after the free segment of resource adequacy capacity (RA-16).
PAID = 1


@dataclass(frozen=True)
class Ruc:
    cleared: Cleared
    report: Report


def run_ruc(day: MarketDay, grid: GridModel, ifm: Ifm, options: SolveOptions) -> Ruc:
    rules = day.case.rules
    demand_mw = day.forecast_mw * (1 + rules.ruc_forecast_adjustment)
    enforced = ~_covered(ifm, demand_mw)
    conditions = grid.conditions("day_ahead", np.arange(len(enforced)))
    problem = replace(
        ifm.problem,
        market="ruc",
        offers=_offers(day, ifm),
        conditions=replace(conditions, ratings=conditions.ratings.only(enforced)),
        demand_mw=demand_mw,
        penalties=Penalties(
            limit=Penalty(rules.ruc_limit_penalty, rules.ruc_price_cap),  # PRC-27
            intertie=Penalty(rules.intertie_penalty, rules.ruc_price_cap),
            shortage=Penalty(rules.ruc_shortage_penalty, rules.ruc_price_cap),
            surplus=Penalty(0, 0),
        ),
        enforced=enforced,
        reserves=None,
        hint=ifm.cleared.hint,
        # RA capacity is free, so only a tie cost stops RUC taking more than it needs.
        rules=rules.model_copy(update={"break_ties": True, "reserves_share_ramp": False}),
    )
    cleared = clear(problem, options)
    return Ruc(cleared, _publish(day, ifm, problem, cleared))


def _covered(ifm: Ifm, demand_mw: Floats) -> Bools:
    """The hours in which the IFM cleared more than the forecast, or met it at every bus."""
    fleet, cleared = ifm.problem.fleet, ifm.cleared
    spare_mw = -demand_mw
    np.add.at(spare_mw, fleet.location[fleet.is_load], cleared.output_mw[fleet.is_load])
    covered = np.zeros(demand_mw.shape[1], dtype=bool)
    for layout, hours in ifm.problem.conditions.spells:
        bus_mw = layout.spread @ spare_mw[:, hours]
        some_short = layout.members @ (bus_mw < -COVERED_MW) > 0
        covered[hours] = (~some_short | (layout.members @ bus_mw > COVERED_MW)).all(axis=0)
    covered &= cleared.grid.shortage_mw.sum(axis=0) < COVERED_MW
    return covered


def _offers(day: MarketDay, ifm: Ifm) -> Offers:
    """IFM commitments are free and stay; energy prices play no part (DA-21, DA-23)."""
    fleet, forward, cleared = day.fleet, ifm.problem.offers, ifm.cleared
    reserved_mw = np.zeros(cleared.output_mw.shape)
    if cleared.reserves is not None:
        reserved_mw = (cleared.reserves.bought_mw + cleared.reserves.held_mw)[UPWARD].sum(axis=0)
    ra_mw, bid_mw, price = (
        np.nan_to_num(spread(day.bids.ruc, "resource", fleet.names, column, day.case.day.hours))
        for column in ("ra_mw", "mw", "price")
    )
    lower_mw = np.where(cleared.online, cleared.output_mw, forward.lower_mw)
    upper_mw = forward.upper_mw - reserved_mw
    free_mw = np.maximum(ra_mw - reserved_mw, lower_mw)
    paid_mw = np.maximum(np.minimum(free_mw + bid_mw, forward.curves.top_mw), free_mw)
    nothing = np.zeros(price.shape)
    offers = replace(
        forward,
        curves=Curves(
            from_mw=np.stack([lower_mw, free_mw]),
            to_mw=np.stack([free_mw, paid_mw]),
            price=np.stack([nothing, price]),
            cut_penalty=np.stack([nothing, nothing]),
        ),
        lower_mw=lower_mw,
        upper_mw=np.where(cleared.online, np.maximum(upper_mw, lower_mw), upper_mw),
        offered=cleared.online | (ra_mw > 0) | (bid_mw > 0),
        must_run=cleared.online,
        min_load_usd_per_h=forward.min_load_usd_per_h * ~cleared.online,
        start_is_charged=~fleet.joins_a_start(day.states.starts(cleared.online), 60),
        block=np.zeros_like(forward.block),
    )
    return offers.without(fleet.is_load)


def _publish(day: MarketDay, ifm: Ifm, problem: Problem, cleared: Cleared) -> Report:
    sheets, when, forward = Sheets(), day.stamps("ruc"), ifm.problem.offers
    sheets.warnings += cleared.warnings
    unit_rows.add_solve(sheets, when, cleared.effort)
    unit_rows.add_schedules(
        sheets, when, problem, cleared, lower_mw=forward.lower_mw, upper_mw=forward.upper_mw
    )
    unit_rows.add_commitments(sheets, when, problem, cleared.online, forward.must_run)
    unit_rows.add_passed_limits(sheets, when, problem, cleared)
    network_rows.add_prices(sheets, when, problem, cleared)
    network_rows.add_demand(sheets, when, problem)
    network_rows.add_balances(sheets, when, problem, cleared)
    network_rows.add_constraints(sheets, when, cleared)
    _add_awards(sheets, day, ifm, problem, cleared)
    return sheets.report()


def _add_awards(
    sheets: Sheets, day: MarketDay, ifm: Ifm, problem: Problem, cleared: Cleared
) -> None:
    """Minimum load and RA capacity earn nothing (DA-25, RA-16)."""
    fleet, curves, online = day.fleet, problem.offers.curves, cleared.online
    started = day.states.starts(online) & ~ifm.cleared.online & fleet.committable[:, None]
    notice_minutes = fleet.tiers.notice(day.states.minutes_off(online, 60))
    sheets.add(
        "ruc_awards",
        day.stamps("ruc"),
        fleet.sign[:, None] > 0,
        resource=labels(fleet.names),
        capacity_mw=np.maximum(cleared.output_mw - ifm.cleared.output_mw, 0),
        award_mw=np.maximum(cleared.output_mw - curves.from_mw[PAID], 0) * online,
        price=cleared.prices.lmp[fleet.location],
        bid_price=curves.price[PAID],
        start_instruction=started & (notice_minutes > 60 * problem.rules.ruc_start_notice_h),
    )
