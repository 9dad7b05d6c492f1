"""Mileage is paid for what moved, and RUC capacity is not paid for what was missing."""

import numpy as np
import pandas as pd

from market.case.series import spread_intervals
from market.verify.check import MW, Findings
from network.arrays import Floats
from settlement.verify.bases import gross_demand_mwh
from settlement.verify.ledger import Ledger
from settlement.verify.payments import settles
from settlement.verify.pools import shared_by

WAYS = {"reg_up": "Regulation up", "reg_down": "Regulation down"}
RECALLED = 10


def mileage(ledger: Ledger) -> Findings:
    """SET-41."""
    lines = ledger.under(["SET-41"])
    if lines.empty and not ledger.tables["as_awards"]["mileage_price"].fillna(0).any():
        return
    demand_mwh = ledger.by_party(gross_demand_mwh(ledger) * ~ledger.of_kind("import", "export"))
    hourly_mwh = demand_mwh.reshape(len(demand_mwh), -1, 12).sum(axis=2)
    for product, name in WAYS.items():
        own = lines[lines["charge"].str.startswith(name)]
        early_mw, late_mw = _awards(ledger, product, "mw")
        provided_mw, later_mw = _awards(ledger, product, "self_provided_mw")
        held_mw = np.stack([early_mw + provided_mw, late_mw + (later_mw - provided_mw).clip(min=0)])
        price = _awards(ledger, product, "mileage_price")
        mw = (
            _moved_mw(ledger, product)
            * held_mw
            / held_mw.sum(axis=0).clip(min=1e-12)
            * (price != 0)
        )
        paid = own[own["resource"] != ""]
        yield from settles(ledger, "SET-41", paid, 15, mw.sum(axis=0), (mw * price).sum(axis=0))
        cost_usd = -ledger.pool_usd(paid, 60)
        yield from shared_by(ledger, "SET-41", own[own["resource"] == ""], 60, hourly_mwh, cost_usd)


def _awards(ledger: Ledger, product: str, column: str) -> Floats:
    """[IFM or FMM, resource, quarter]"""
    ifm, fmm = (
        sheet.spread(sheet.rows("as_awards", product=product), "resource", ledger.resources, column)
        for sheet in (ledger.sheets["ifm"], ledger.sheets["fmm"])
    )
    return np.nan_to_num([ifm.repeat(4, axis=1), fmm])


def _moved_mw(ledger: Ledger, product: str) -> Floats:
    """[resource, quarter]: instructed mileage times accuracy, or else the latest award."""
    early_mw, late_mw = _awards(ledger, product, "mileage_mw")
    moved_mw = np.where(late_mw > 0, late_mw, early_mw) / 4
    rows = ledger.case.by_interval("regulation_signals", "real_time")
    rows = rows[(rows["product"] == product) & ledger.has_real_time]
    quarter = 4 * (rows["hour"] - 1) + (rows["interval"] - 1) // 3
    for resource, own in rows.assign(quarter=quarter).groupby("resource"):
        sums = own.groupby("quarter")[["mileage_mw", "set_points_mw", "deviations_mw"]].sum()
        known = sums[sums["set_points_mw"] > 0]
        measured = (1 - known["deviations_mw"] / known["set_points_mw"]).clip(lower=0)
        recalled = measured.rolling(RECALLED, min_periods=1).mean().reindex(sums.index).ffill()
        accuracy = measured.reindex(sums.index).fillna(recalled).fillna(1)
        paid_mw = (sums["mileage_mw"] * accuracy).reindex(
            pd.RangeIndex(moved_mw.shape[1]), fill_value=0
        )
        moved_mw[ledger.resources == resource] = paid_mw.to_numpy()
    return np.asarray(moved_mw)


def ruc_rescission(ledger: Ledger) -> Findings:
    """SET-12. A plant's true limit is not published by configuration, so only its award binds."""
    lines, rows = ledger.under(["SET-12"]), ledger.tables["ruc_shortfalls"].assign(minutes=5)
    capacity_mw, award_mw, price = (
        ledger.result("ruc", "ruc_awards", column).repeat(12, axis=1)
        for column in ("capacity_mw", "award_mw", "price")
    )
    if lines.empty and not award_mw.any():
        return
    lacking_mw, missed_mw = (
        ledger.total(rows, f"{of}_mw", 5) for of in ("undispatchable", "undelivered")
    )
    subject, given = (
        ledger.about(ledger.resources, 5, "SET-12"),
        ("the MW missing", lacking_mw + missed_mw),
    )
    yield subject.at_most(given, ("its award", award_mw))
    schedule_mw = ledger.scheduled_mw.repeat(12, axis=1) + capacity_mw
    ordinary = ~ledger.resources.isin(ledger.case["configurations"]["resource"])[:, None]
    beyond_mw = np.clip(schedule_mw - _top_mw(ledger), 0, award_mw)
    yield subject.at_least(
        ("undispatchable_mw", lacking_mw), ("the MW above its limit", beyond_mw), MW, ordinary
    )
    met = ledger.uninstructed_mwh >= 0
    yield subject.equal(("undelivered_mw", missed_mw), ("that of a met instruction", 0), MW, met)

    mwh, taken = -(lacking_mw + missed_mw) / 12 * (price > 0), lines[lines["resource"] != ""]
    yield from settles(ledger, "SET-12", taken, 5, mwh, mwh * price)
    short_mwh = np.maximum(-ledger.by_party(ledger.uninstructed_mwh), 0)
    refunds = lines[lines["resource"] == ""]
    yield from shared_by(ledger, "SET-12", refunds, 5, short_mwh, -ledger.pool_usd(taken, 5))


def _top_mw(ledger: Ledger) -> Floats:
    rows = ledger.sheets["rtd"].rows("meters")
    top_mw = spread_intervals(
        rows, "resource", ledger.resources, "available_mw", ledger.case.day.hours
    )
    return np.where(np.isnan(top_mw), np.inf, top_mw)
