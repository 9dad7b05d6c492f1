"""How much of each contract was used in balance (SET-8, SET-26)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from market.case.series import spread
from market.case.tables.resources import SUPPLY_KINDS, VIRTUAL_KINDS
from network.arrays import Bools, Floats

if TYPE_CHECKING:
    from settlement.verify.ledger import Ledger


@dataclass(frozen=True)
class Rights:
    """Each array has a row for each contract."""

    terms: pd.DataFrame
    # By resource: its SC's supply at the source, and demand at the sink.
    gives: Bools
    takes: Bools
    # By hour.
    entitled_mw: Floats
    day_ahead_mwh: Floats
    # By five minutes, with the day-ahead part.
    final_mwh: Floats


def read_rights(ledger: Ledger) -> Rights:
    case, resources = ledger.case, ledger.case["resources"]
    terms = case["contracts"].drop_duplicates("contract")
    supply, physical = resources["kind"].isin(SUPPLY_KINDS), ~resources["kind"].isin(VIRTUAL_KINDS)
    gives, takes = (
        np.equal.outer(terms["sc"].to_numpy(), resources["sc"].to_numpy())
        & np.equal.outer(terms[end].to_numpy(), resources["location"].to_numpy())
        & (side & physical).to_numpy()
        for end, side in (("source", supply), ("sink", ~supply))
    )

    def hourly(rows: pd.DataFrame, column: str) -> Floats:
        return spread(rows, "contract", terms["contract"].tolist(), column, case.day.hours)

    entitled_mw = np.nan_to_num(hourly(case.by_hour("contracts", "day_ahead"), "mw"))
    day_ahead_mwh = np.nan_to_num(hourly(ledger.tables["contract_schedules"], "balanced_mw"))
    claimed_mw = day_ahead_mwh
    if ledger.has_real_time:
        rows = ledger.tables["energy_offers"]
        rows = rows[(rows["market"] == "real_time") & (rows["priority"] != "")]
        rows = rows[rows["resource"].isin(resources["resource"][supply])]
        rows = rows.assign(mw=rows["to_mw"] - rows["from_mw"], interval=0, minutes=60)
        again_mw = hourly(rows.groupby(["contract", "hour"])[["mw"]].sum().reset_index(), "mw")
        standing_mw = np.minimum(day_ahead_mwh, gives @ ledger.total(rows, "mw", 60))
        claimed_mw = np.where(np.isnan(again_mw), standing_mw, np.minimum(again_mw, entitled_mw))
    claimed_mwh = claimed_mw.repeat(12, axis=1) / 12
    rivals_mwh = ((takes @ takes.T) @ claimed_mwh).clip(min=1e-12)
    met = np.minimum(takes @ np.maximum(-ledger.metered_mwh, 0) / rivals_mwh, 1)
    return Rights(terms, gives, takes, entitled_mw, day_ahead_mwh, claimed_mwh * met)


def credited_mwh(ledger: Ledger, component: str) -> Floats:
    """[resource, five minutes]: the demand that got a `congestion` or a `loss` credit."""
    if ledger.case["contracts"].empty:
        return np.zeros(ledger.metered_mwh.shape)
    rights, taken_mwh = read_rights(ledger), np.maximum(-ledger.metered_mwh, 0)
    counts = rights.terms["loss_credit"].to_numpy()[:, None] | (component == "congestion")
    share = rights.final_mwh * counts / (rights.takes @ taken_mwh).clip(min=1e-12)
    return np.asarray(rights.takes.T @ share * taken_mwh)
