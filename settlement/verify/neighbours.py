"""Agreed losses and uncertified energy are charged as their agreements say (PRC-7, PRC-40)."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from market.case.case import Stage
from market.case.series import spread
from market.verify.check import Findings
from market.verify.sheet import places
from network.arrays import Floats
from settlement.verify.ledger import CENT, Ledger

# Each run, its stage, and how many five-minute intervals one of its own covers.
RUNS: tuple[tuple[str, Stage, int], ...] = (
    ("ifm", "day_ahead", 12),
    ("fmm", "real_time", 3),
    ("rtd", "real_time", 1),
)


def external_losses(ledger: Ledger) -> Findings:
    case = ledger.case
    if not case["interties"]["loss_share"].any() and ledger.under(["PRC-7"]).empty:
        return
    ties = _interties(ledger)
    buses = ties.map(
        dict(zip(case["interties"]["intertie"], case["interties"]["bus"], strict=True))
    )
    trades = case["resources"]["kind"].isin(["import", "export"]).to_numpy()[:, None]

    def bought_mw(mw: Floats, stage: Stage) -> Floats:
        share = _hourly(ledger, case.by_hour("interties", stage), "intertie", ties, "loss_share")
        return np.asarray(-np.abs(mw) * np.nan_to_num(share) * trades)

    yield from _paid(ledger, "PRC-7", bought_mw, lambda run: _lmp(ledger, run, buses))


def uncertified_energy(ledger: Ledger) -> Findings:
    case, resources = ledger.case, ledger.case["resources"]
    if case["meea_certificates"].empty and ledger.under(["PRC-40"]).empty:
        return
    rows = case.by_hour("meea_certificates", "day_ahead")
    rows = rows.assign(mwh=rows["mwh"].mask(rows["upheld"], rows["mwh"] - rows["challenged_mwh"]))
    most_mw = _hourly(ledger, rows, "resource", resources["resource"], "mwh")
    ties, points = _interties(ledger), case["aggregates"].drop_duplicates("aggregate")
    named = dict(zip(points["kind"] + points["intertie"], points["aggregate"], strict=True))
    default = ("ibaa_" + resources["kind"] + ties).map(named).fillna(ties)
    yield from _paid(
        ledger,
        "PRC-40",
        lambda mw, _: np.nan_to_num(mw - np.clip(mw, -most_mw, most_mw)),
        lambda run: _lmp(ledger, run, default) - ledger.price(run),
    )


def _paid(
    ledger: Ledger,
    rule: str,
    counted_mw: Callable[[Floats, Stage], Floats],
    price: Callable[[str], Floats],
) -> Findings:
    """Each run pays its own price for what it changed, and RTD's runs on to the meter."""
    due_usd = before_mw = np.zeros(ledger.metered_mwh.shape)
    for run, stage, each in RUNS if ledger.has_real_time else RUNS[:1]:
        mw = 12 * ledger.metered_mwh if run == "rtd" else ledger.result(run, "schedules", "mw")
        mw = counted_mw(mw.repeat(each, axis=1), stage)
        due_usd, before_mw = due_usd + (mw - before_mw) / 12 * price(run).repeat(each, axis=1), mw
    lines = ledger.under([rule])
    lines = lines.assign(usd=lines["quantity"] * lines["price"])
    yield ledger.about(ledger.resources, 60, rule).equal(
        ("the amount paid", ledger.total(lines, "usd", 60)),
        ("what its agreement gives", np.nan_to_num(due_usd).reshape(len(mw), -1, 12).sum(axis=2)),
        CENT,
    )


def _interties(ledger: Ledger) -> pd.Series:
    """By resource: the intertie of its pricing point, or else its own location."""
    located, points = ledger.case["resources"]["location"], ledger.case["aggregates"]
    points = points[points["intertie"] != ""]
    return located.replace(dict(zip(points["aggregate"], points["intertie"], strict=True)))


def _hourly(ledger: Ledger, rows: pd.DataFrame, key: str, names: pd.Series, column: str) -> Floats:
    """[resource, five minutes]"""
    distinct = pd.Index(names.unique())
    values = spread(rows, key, distinct, column, ledger.case.day.hours)
    return values[places(distinct, names)].repeat(12, axis=1)


def _lmp(ledger: Ledger, run: str, locations: pd.Series) -> Floats:
    locations = locations.fillna(ledger.case["resources"]["location"])
    sheet, distinct = ledger.sheets[run], pd.Index(locations.unique())
    return sheet.spread(sheet.rows("lmps"), "location", distinct, "lmp")[
        places(distinct, locations)
    ]
