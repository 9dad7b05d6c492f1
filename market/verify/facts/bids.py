"""The case's bids, less those that `bid_status` turned away."""

import pandas as pd

from market.case.case import Case, Stage
from market.case.tables.resources import SUPPLY_KINDS
from market.results.report import Tables

BID = ["resource", "hour", "component"]
REFUSED = ("invalid", "rejected")


def submitted(case: Case, table: str, stage: Stage) -> pd.DataFrame:
    """A table of hourly bids, with the `component` that each row is part of."""
    rows = case.by_hour(table, stage)
    if stage == "real_time":
        resources = case["resources"]
        supply = resources["resource"][resources["kind"].isin(SUPPLY_KINDS)]
        for_both = rows["resource"].isin(supply)
        for column in {"block", "self_provided"} & set(rows.columns):
            for_both &= ~rows[column].astype(bool)
        rows = rows[for_both | (rows["market"] == stage)]
    component = rows.get("product", "ruc" if table == "ruc_bids" else "energy")
    return rows.assign(component=component).reset_index(drop=True)


def noted(bids: pd.DataFrame, tables: Tables, stage: Stage, *statuses: str) -> "pd.Series[bool]":
    """Whether each row's bid was given one of these statuses."""
    notes = tables["bid_status"]
    notes = notes[(notes["market"] == stage) & notes["status"].isin(statuses)]
    found = bids[BID].merge(notes[BID].drop_duplicates(), how="left", indicator=True)
    return (found["_merge"] == "both").set_axis(bids.index)


def accepted(case: Case, tables: Tables, table: str, stage: Stage) -> pd.DataFrame:
    bids = submitted(case, table, stage)
    return bids[~noted(bids, tables, stage, *REFUSED)]


def accepted_for_the_day(case: Case, tables: Tables, component: str) -> pd.DataFrame:
    """The `ramp` or `commitment` bids."""
    bids = case[f"{component}_bids"].assign(hour=0, component=component)
    return bids[~noted(bids, tables, "day_ahead", *REFUSED)]
