"""The hours in which RMR units are called, and what RUC must then hold (DA-5, DA-22, RT-12)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from market.case.rules import Rules
from market.case.series import spread
from market.engine.cleared import Cleared
from market.engine.fleet import Fleet
from market.engine.problem import Offers, Problem
from market.mitigation.curves import CURVE, is_called_on
from market.mitigation.rmr.contracts import CALLED_ONLY, RmrUnits
from market.results.sheets import Sheets, Stamps
from network.arrays import Floats

PLANT_HOUR = ["plant", "hour"]
DISPATCH = [*CURVE, "condition", "ccr_mw", "acr_mw", "requirement_mw"]


def called_levels(rmr: RmrUnits, levels: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    """The intervals that flag an RMR dispatch. For Condition 2, running in either run does."""
    runs = levels[["ccr_mw", "acr_mw"]].max(axis=1) > rules.mitigation_tolerance_mw
    called = is_called_on(levels, rules) & rmr.among(levels)
    return levels[called | (runs & rmr.among(levels, CALLED_ONLY))]


def dispatch_rows(rmr: RmrUnits, called: pd.DataFrame, hours: range) -> pd.DataFrame:
    """A row for each plant and each of these hours that the runs, or the operator, call it in."""
    noticed = rmr.notices[rmr.notices["hour"].isin(hours)]
    if called.empty and noticed.empty:
        return pd.DataFrame()
    calls = pd.concat([called.merge(rmr.terms, on="resource"), noticed])
    rows = calls.groupby(PLANT_HOUR, as_index=False).agg(
        {"ccr_mw": "min", "acr_mw": "max", "notice_mw": "max"}
    )
    rows = rows.merge(rmr.terms[["plant", "condition"]].drop_duplicates(), on="plant")
    required_mw = rows[["acr_mw", "notice_mw"]].max(axis=1)
    return rows.assign(resource=rows["plant"], requirement_mw=required_mw)[DISPATCH]


def add_dispatches(sheets: Sheets, when: Stamps, dispatches: pd.DataFrame) -> None:
    """The rows of one hour."""
    if len(dispatches):
        columns = dispatches.drop(columns="hour")
        sheets.add(
            "rmr_dispatches", when, **{name: columns[[name]].to_numpy() for name in columns.columns}
        )


def requirements_mw(dispatches: pd.DataFrame, fleet: Fleet, hours: int) -> Floats:
    """[unit, hour]: each configuration has its plant's."""
    plant, names = pd.factorize(fleet.resource)
    by_plant = spread(dispatches, "resource", pd.Index(names), "requirement_mw", hours)
    return np.asarray(np.nan_to_num(by_plant)[plant])


def with_rmr_schedules(
    offers: Offers, required_mw: Floats | None, ifm: Problem, cleared: Cleared
) -> Offers:
    """RUC's offers, with the whole of any requirement that the IFM fell short of (DA-22).

    It is a floor under the paid segment, so it earns no availability payment (DA-25).
    """
    if required_mw is None:
        return offers
    fleet, forward, tolerance_mw = ifm.fleet, ifm.offers, ifm.rules.mitigation_tolerance_mw
    due = required_mw > np.maximum(fleet.plant_sum(cleared.output_mw), 0) + tolerance_mw
    floor_mw = np.where(due, np.minimum(required_mw, offers.upper_mw), -np.inf)
    lower_mw, free_mw = np.maximum(offers.curves.from_mw, floor_mw)
    paid_mw = offers.curves.to_mw[1]
    # The RUC bid now stands on the requirement, as far as the energy bid goes.
    raised_mw = np.minimum(paid_mw + free_mw - offers.curves.from_mw[1], forward.curves.top_mw)
    paid_mw = np.where(due, np.maximum(raised_mw, free_mw), paid_mw)
    # A plant may meet it in any configuration that is large enough, and no smaller than its own.
    committed_mw = fleet.plant_sum(np.where(cleared.online, forward.upper_mw, 0))
    least_mw = np.maximum(required_mw, committed_mw)
    able = forward.offered & (forward.upper_mw >= least_mw - tolerance_mw)
    return replace(
        offers,
        curves=replace(
            offers.curves, from_mw=np.stack([lower_mw, free_mw]), to_mw=np.stack([free_mw, paid_mw])
        ),
        lower_mw=np.maximum(offers.lower_mw, floor_mw),
        offered=np.where(due & fleet.plant_any(able), able | offers.must_run, offers.offered),
        must_run=offers.must_run | (due & ~fleet.staged[:, None]),
        plants=offers.plants and replace(offers.plants, stays_on=offers.plants.stays_on | due),
    )
