"""What a metered subsystem's elections change in its prices and its cost recovery."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.series import spread_intervals
from market.verify.sheet import places
from network.arrays import Bools, Floats

if TYPE_CHECKING:
    from settlement.verify.ledger import Ledger

NO_MW = 1e-6


def elected(ledger: Ledger, election: str) -> Bools:
    """[resource, 1]: its subsystem is `net`, is `load_following`, is `either`, or is `any`."""
    rows = ledger.case["subsystems"]
    net, following = rows["settlement"] == "net", rows["load_following"]
    chosen = {"net": net, "load_following": following, "either": net | following, "any": net | True}
    return ledger.case["resources"]["mss"].isin(rows["mss"][chosen[election]]).to_numpy()[:, None]


def members(ledger: Ledger, mss: str) -> Bools:
    return (ledger.case["resources"]["mss"] == mss).to_numpy()


def follows_load(ledger: Ledger) -> Bools:
    """[resource, five minutes] (RT-32)."""
    rows, hours = ledger.case.by_interval("load_following", "real_time"), ledger.case.day.hours
    return ~np.isnan(spread_intervals(rows, "resource", ledger.resources, "factor", hours))


def price_at(ledger: Ledger, market: str, locations: pd.Series[str], part: str = "lmp") -> Floats:
    """[location, period]"""
    sheet, distinct = ledger.sheets[market], pd.Index(locations.unique())
    return sheet.spread(sheet.rows("lmps"), "location", distinct, part)[places(distinct, locations)]


def settled_price(ledger: Ledger, market: str, component: str, nodal: Floats) -> Floats:
    """Each resource's price, from that of its own location (PRC-14, SET-6, SET-20 to 22)."""
    rows = ledger.case["subsystems"]
    if rows.empty or market == "ruc":
        return nodal
    mw = ledger.result("ifm", "schedules", "mw")
    if market != "ifm":
        mw = 12 * ledger.metered_mwh.reshape(*nodal.shape, -1).mean(axis=2)
    net, price = rows["settlement"] == "net", nodal.copy()
    at_lap = price_at(ledger, market, rows["lap"].where(net, rows["default_lap"]), component)
    is_load = (ledger.case["resources"]["kind"] == "load").to_numpy()
    for mss, is_net, lap_price in zip(rows["mss"], net, at_lap, strict=True):
        own = members(ledger, mss)
        if is_net:
            supplied_mw = np.where(mw[own] > NO_MW, mw[own], 0)
            mean = (nodal[own] * supplied_mw).sum(axis=0) / supplied_mw.sum(axis=0).clip(min=NO_MW)
            price[own] = np.where(mw[own].sum(axis=0) > NO_MW, mean, lap_price)
        else:
            price[own & is_load] = lap_price
    return price


def as_one(ledger: Ledger, usd: Floats) -> Floats:
    """With a net-settled subsystem's amounts on the first of its resources by name (BCR-21)."""
    rows, usd = ledger.case["subsystems"], usd.copy()
    for mss in rows["mss"][rows["settlement"] == "net"]:
        if (own := members(ledger, mss)).any():
            whole, usd[own] = usd[own].sum(axis=0), 0
            usd[ledger.resources == min(ledger.resources[own])] = whole
    return usd


def metered_lmps(case: Case, lmps: pd.DataFrame) -> pd.DataFrame:
    """Real time settles a LAP at its buses' prices, weighted by their meters (PRC-11, PRC-12)."""
    if case["lap_meters"].empty:
        return lmps
    parts, settled = ["lmp", "energy", "congestion", "loss"], lmps.copy()
    meters = case.by_hour("lap_meters", "real_time")
    for (lap, hour), own in meters[meters["mwh"] > 0].groupby(["aggregate", "hour"]):
        for market in ("fmm", "rtd"):
            rows = lmps[(lmps["market"] == market) & (lmps["hour"] == hour)]
            share = rows["location"].map(own.set_index("bus")["mwh"] / own["mwh"].sum())
            means = rows[parts].mul(share, axis=0).groupby(rows["interval"]).sum()
            there = rows[rows["location"] == lap]
            settled.loc[there.index, parts] = means.loc[there["interval"]].to_numpy()
    return settled
