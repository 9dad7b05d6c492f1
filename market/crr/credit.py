"""Who may hold CRRs, and the credit that holding them takes (CRR-20, 36.5)."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.tables.crr import crr_parties
from market.case.terms import NEVER, Term, with_days_held
from network.arrays import Bools

UNQUALIFIED = "{holder} is not a registered, qualified CRR holder."
CENT = 0.01


def qualified(case: Case, holders: Iterable[str]) -> Bools:
    registered = case["crr_holders"]
    allowed = registered["holder"][registered["qualified"]]
    return np.asarray(pd.Index(list(holders)).isin(allowed) | registered.empty)


def credit_positions(case: Case, crrs: pd.DataFrame, register: pd.DataFrame) -> pd.DataFrame:
    """The columns of `crr_credit`, by holder. With no limit, what is available is blank."""
    posted = case["crr_holders"].set_index("holder")["credit_usd"]
    parties = crr_parties({"crrs": crrs, "crr_register": register})
    holders = pd.Index(sorted({*posted.index, *parties}), name="holder", dtype="str")
    value_usd = (crrs["mw"] * crrs["price"] * _share_left(case, crrs)).groupby(crrs["holder"]).sum()
    need_usd = (-value_usd).clip(lower=0).reindex(holders, fill_value=0.0)
    collateral_usd = _collateral_usd(case, register).reindex(holders, fill_value=0.0)
    positions = {
        "credit_usd": posted.reindex(holders),
        "collateral_usd": collateral_usd,
        "holding_need_usd": need_usd,
        "available_usd": posted.reindex(holders) + collateral_usd - need_usd,
    }
    return pd.DataFrame(positions).round(2)


def _share_left(case: Case, crrs: pd.DataFrame) -> "pd.Series[float]":
    """The days still to be held, as a share of those that the price was for."""
    held = with_days_held(crrs)
    first, last = pd.to_datetime(held["first"]), pd.to_datetime(held["last"])
    days = (last - first).dt.days + 1
    left = ((last - pd.Timestamp(case.day.date)).dt.days + 1).clip(upper=days)
    terms = [Term(name) for name in crrs["term"].unique() if name]
    whole = crrs["term"].map({term.name: (term.last - term.first).days + 1 for term in terms})
    share: pd.Series[float] = left.clip(lower=0) / whole.astype(float).mask(whole.isna(), days)
    return share.mask(held["last"] == NEVER, 1.0)


def _collateral_usd(case: Case, register: pd.DataFrame) -> "pd.Series[float]":
    """The proceeds of an award at a negative price are kept until its term ends."""
    bought = register[register["origin"] == "auction"]
    running = [name for name in bought["term"].unique() if Term(name).last >= case.day.date]
    bought = bought[bought["term"].isin(running)]
    awards = [bought[column] for column in ("holder", "term", "time_of_use", "entry")]
    proceeds_usd = (-bought["mw"] * bought["price"]).groupby(awards).sum().clip(lower=0)
    return proceeds_usd.groupby(level="holder").sum()
