"""Checks of the CRR tables. A bid or a nomination that only breaks a rule is no fault here."""

from collections.abc import Mapping

import pandas as pd

from market.case.findings import Findings
from market.case.tables import crr
from market.case.tables.settlement import ACCOUNT_PREFIX
from market.case.terms import EVER, NEVER, TERM_PATTERN, with_days_held
from market.columns import Table

NOTICE_DAYS = 7
PARTIES = ("holder", "payee", "seller", "buyer", "loser", "gainer")
# What every row of one bid must agree on.
BID_COLUMNS = ("holder", "term", "time_of_use", "submitted", "withdrawn")


def finer_than_step(mw: "pd.Series[float]") -> "pd.Series[bool]":
    """CRR-3"""
    steps = mw * crr.STEPS_PER_MW
    return (steps - steps.round()).abs() > 1e-6


def check_crr_tables(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    for table in crr.TABLES:
        if len(rows := tables[table.name]):
            _check_common(table, rows, findings)
            if check := OWN_CHECKS.get(table.name):
                check(rows, tables, findings)


def _check_common(definition: Table, rows: pd.DataFrame, findings: Findings) -> None:
    table = definition.name
    for party in rows.columns.intersection(list(PARTIES)):
        problem = (
            f"{{{party}!r}} begins with {ACCOUNT_PREFIX!r}, which marks the market's own accounts"
        )
        reserved = rows[rows[party].str.startswith(ACCOUNT_PREFIX)]
        findings.add(table, reserved, party, problem, "Rename it", once_per=party)
    if "term" in rows:
        unknown = rows[(rows["term"] != "") & ~rows["term"].str.fullmatch(TERM_PATTERN)]
        cure = "Write a month like 2026-07, or a season like 2026-Q3"
        findings.add(table, unknown, "term", "{term!r} is not a term", cure, once_per="term")
    for column in (column.name for column in definition.columns if column.kind == "date"):
        outside = rows[(rows[column] != "") & ~rows[column].between(EVER, NEVER)]
        cure = f"Give a day from {EVER} to {NEVER}"
        findings.add(table, outside, column, f"{{{column}}} is out of range", cure)
    if "end_date" in rows:
        backwards = rows[(rows["end_date"] != "") & (rows["end_date"] < rows["start_date"])]
        problem = "it ends on {end_date}, before it starts on {start_date}"
        findings.add(table, backwards, "end_date", problem, "Correct one of the two")


def _check_crrs(rows: pd.DataFrame, _: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    problem = "{mw:g} MW is finer than a CRR can be (CRR-3)"
    findings.add("crrs", rows[finer_than_step(rows["mw"])], "mw", problem, "Give tenths of a MW")
    options = rows[(rows["multi_point"] != "") & (rows["kind"] == "option")]
    problem = "a multi-point CRR cannot be an option (CRR-2)"
    findings.add("crrs", options, "kind", problem, "Make it an obligation")
    if (rows["term"] != "").any():
        held = with_days_held(findings.sound("crrs", rows, "term", "start_date", "end_date"))
        never = held[held["first"] > held["last"]]
        findings.add("crrs", never, "term", "its dates lie outside {term}", "Correct them")


def _check_register(rows: pd.DataFrame, _: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    issued = rows[rows["origin"].isin(["allocation", "auction"])]
    for column in ("term", "time_of_use"):
        problem = "it is blank for an {origin}"
        findings.add("crr_register", issued[issued[column] == ""], column, problem, "Fill it in")
    unpriced = issued[(issued["origin"] == "auction") & issued["price"].isna()]
    findings.add("crr_register", unpriced, "price", "it is blank for an auction", "Fill it in")


def _check_outages(
    rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame], findings: Findings
) -> None:
    derate, rated = rows["kind"] == "derate", rows["limit_mw"].notna()
    findings.add("crr_outages", rows[derate & ~rated], "limit_mw", "it is blank", "Fill it in")
    problem, cure = "only a derate has a limit", "Set kind to derate, or leave it blank"
    findings.add("crr_outages", rows[rated & ~derate], "limit_mw", problem, cure)
    if findings.all_known("branches", "branch"):
        others = rows[~derate & ~rows["constraint"].isin(tables["branches"]["branch"])]
        problem = "{constraint!r} is not a branch, so it can only be derated"
        findings.add("crr_outages", others, "constraint", problem, "Set kind to derate")


def _check_bids(rows: pd.DataFrame, _: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    rows = findings.sound_groups("crr_bids", rows, "bid", "source", "sink", *BID_COLUMNS)
    first = rows.groupby("bid").transform("first")
    has = rows[["source", "sink"]] != ""
    one_path = has.all(axis=1).groupby(rows["bid"]).transform("any")
    for column in (*BID_COLUMNS, "source", "sink"):
        differs = (rows[column] != first[column]) & (one_path | (column in BID_COLUMNS))
        problem = f"the rows of bid {{bid!r}} differ in {column}"
        cure = "Make them agree, or give each bid its own name"
        findings.add("crr_bids", rows[differs], column, problem, cure, once_per="bid")
    for end in ("source", "sink"):
        lacking = rows[~has[end].groupby(rows["bid"]).transform("any") | ~has.any(axis=1)]
        findings.add("crr_bids", lacking, end, "it is blank", "Fill it in", once_per="bid")


def _check_auctions(rows: pd.DataFrame, _: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    rows = findings.sound("crr_auctions", rows, "notice_date", "open_date", "close_date")
    notice = pd.to_datetime(rows["open_date"]) - pd.to_datetime(rows["notice_date"])
    problem = f"it gives less than {NOTICE_DAYS} days' notice of {{open_date}} (CRR-21)"
    short = rows[notice.dt.days < NOTICE_DAYS]
    findings.add("crr_auctions", short, "notice_date", problem, "Open the auction later")
    early = rows[rows["close_date"] < rows["open_date"]]
    findings.add("crr_auctions", early, "close_date", "it closes before it opens", "Correct it")


def _check_migrations(
    rows: pd.DataFrame, _: Mapping[str, pd.DataFrame], findings: Findings
) -> None:
    same = rows[rows["loser"] == rows["gainer"]]
    findings.add("crr_migrations", same, "gainer", "it is the loser too", "Name the other LSE")


def _check_circular(
    rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame], findings: Findings
) -> None:
    resources = findings.sound("resources", tables["resources"], "resource", "kind")
    for leg in ("import", "export"):
        others = rows[rows[leg].isin(resources["resource"][resources["kind"] != leg])]
        problem = f"{{{leg}!r}} is not an {leg}"
        findings.add("circular_schedules", others, leg, problem, "Correct it", once_per=leg)


OWN_CHECKS = {
    "crrs": _check_crrs,
    "crr_register": _check_register,
    "crr_outages": _check_outages,
    "crr_bids": _check_bids,
    "crr_auctions": _check_auctions,
    "crr_migrations": _check_migrations,
    "circular_schedules": _check_circular,
}
