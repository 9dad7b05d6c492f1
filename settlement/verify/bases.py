"""The demand by which each surplus and offset is shared (SET-3)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from market.case.tables.resources import SUPPLY_KINDS, VIRTUAL_KINDS
from market.verify.sheet import places
from network.arrays import Floats
from settlement.verify.footprint import Footprint
from settlement.verify.rights import credited_mwh
from settlement.verify.subsystems import elected, members

if TYPE_CHECKING:
    from settlement.verify.ledger import Ledger

# For each rule, the contract credit whose demand it leaves out, and the subsystems that it nets.
BASES = {
    "SET-3": ("", "net"),
    "SET-10": ("loss", "net"),
    "SET-16": ("congestion", "net"),
    "SET-27": ("congestion", "any"),
    "SET-28": ("loss", "either"),
    "SET-29": ("", "net"),
    "SET-30": ("", "net"),
}


def gross_demand_mwh(ledger: Ledger) -> Floats:
    """[resource, five minutes]. Charging counts only for storage that cannot generate (SET-37)."""
    kind, pmax_mw = (ledger.case["resources"][column] for column in ("kind", "pmax_mw"))
    takes = ~kind.isin([*SUPPLY_KINDS, *VIRTUAL_KINDS]) | ((kind == "storage") & (pmax_mw == 0))
    return np.maximum(-ledger.metered_mwh, 0) * takes.to_numpy()[:, None]


def base_mwh(ledger: Ledger, rule: str, minutes: int) -> Floats:
    """[party, period], before the fallbacks of SET-2. That of SET-3 is Measured Demand itself."""
    resources, (credit, netted) = ledger.case["resources"], BASES[rule]
    mwh = gross_demand_mwh(ledger)
    if credit:
        mwh = np.maximum(mwh - credited_mwh(ledger, credit), 0)
    internal = ~resources["kind"].isin(["import", "export"]).to_numpy()
    for mss in resources["mss"][elected(ledger, netted)[:, 0]].unique():
        own = members(ledger, mss)
        left_mwh = mwh[own].sum(axis=0) - ledger.metered_mwh[own & internal].clip(min=0).sum(axis=0)
        mwh[own] = np.maximum(left_mwh, 0) / own.sum()
    if rule == "SET-29":
        mwh = mwh * ~elected(ledger, "load_following")
    if rule in ("SET-27", "SET-28", "SET-29") and len(ledger.case["eim_areas"]):
        mwh = mwh * Footprint(ledger.case).resources[0][:, None]
    by_party = np.zeros((len(ledger.parties), ledger.periods(5)))
    np.add.at(by_party, places(ledger.parties, resources["sc"]), mwh)
    return np.asarray(by_party.reshape(len(by_party), ledger.periods(minutes), -1).sum(axis=2))
