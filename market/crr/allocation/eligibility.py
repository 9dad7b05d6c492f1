"""How many MW each LSE is eligible for, at each of its LAPs (CRR-9, CRR-15 to CRR-17)."""

from collections.abc import Hashable
from math import floor

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.terms import Period
from market.crr.book import Book
from market.crr.feasibility.fixed import entitlements

LSE = ["holder", "sink"]
TIMES = ["day", "hour_ending"]


def load_metric_mw(load_mw: "pd.Series[float]", exceedance: float) -> float:
    """The load that is exceeded in just that share of the hours."""
    highest_first = np.sort(load_mw.dropna().to_numpy())[::-1]
    return float(highest_first[floor(round(exceedance * len(highest_first), 9))])


def eligibility(book: Book, period: Period) -> pd.DataFrame:
    """`metric_mw`, `eligible_mw` (the SEQ or MEQ) and `external`, by holder and sink."""
    case, term = book.case, period.term
    measured = Period(term.a_year_before, period.time_of_use) if term.is_season else period
    hours = measured.hours(case)
    loads = _hourly(case, hours)
    load_mw = {lse: rows.set_index("at")["mw"] for lse, rows in loads.groupby(LSE)}
    if term.is_season:
        _migrate(case, period, load_mw, hours["day"])
    book.warn(
        f"{period}: {holder} has load at {sink} for {len(mw)} of the {len(hours)} hours of"
        f" {measured}, so its metric rests on those (CRR-9)."
        for (holder, sink), mw in load_mw.items()
        if len(mw) < len(hours)
    )
    metrics = [
        (*lse, load_metric_mw(mw, case.rules.crr_load_exceedance)) for lse, mw in load_mw.items()
    ]
    lses = pd.DataFrame(metrics, columns=[*LSE, "metric_mw"]).astype({"metric_mw": float})
    lses = lses.set_index(LSE)
    covered_mw = loads.groupby(LSE)["contract_mw"].max().reindex(lses.index)
    covered_mw = covered_mw.fillna(_contracted_mw(case, lses.index))
    share = case.rules.crr_annual_share if term.is_season else 1
    return lses.assign(
        eligible_mw=book.round_down((share * (lses["metric_mw"] - covered_mw)).clip(lower=0)),
        external=lses.index.get_level_values("sink").isin(case["interties"]["intertie"]),
    )


def _hourly(case: Case, hours: pd.DataFrame) -> pd.DataFrame:
    """The row in force in each hour, which `at` names. The more specific row wins."""
    rows, hours = case["crr_loads"], hours.rename_axis("at").reset_index().assign(every=1)
    given = {"day": rows["day"] != "", "hour_ending": rows["hour_ending"] > 0}
    parts = []
    for named in ([], ["hour_ending"], ["day"], TIMES):
        alike = rows[np.all([given[time] == (time in named) for time in TIMES], axis=0)]
        alike = alike.drop(columns=[time for time in TIMES if time not in named])
        parts.append(alike.assign(every=1).merge(hours, on=["every", *named]))
    loads = pd.concat(parts, ignore_index=True).drop_duplicates([*LSE, "at"], keep="last")
    is_net = loads["holder"].isin(list(net_subsystem_laps(case)))
    return loads.assign(mw=(loads["mw"] - loads["generation_mw"] * is_net).clip(lower=0))


def net_subsystem_laps(case: Case) -> dict[str, str]:
    """The own LAP of each holder that is a net-settled subsystem (CRR-16)."""
    net = case["subsystems"].query("settlement == 'net'")[["mss", "lap"]]
    holders = case["crr_holders"].merge(net, on="mss")
    return dict(zip(holders["holder"], holders["lap"], strict=True))


def _migrate(
    case: Case,
    period: Period,
    load_mw: "dict[tuple[Hashable, ...], pd.Series[float]]",
    days: "pd.Series[str]",
) -> None:
    """Rewrite the hours before each migration as if it had already happened (CRR-17)."""
    migrations = case["crr_migrations"].sort_values("start_date", kind="stable")
    for move in migrations[migrations["start_date"] <= str(period.term.first)].to_dict("records"):
        loser, gainer = (move["loser"], move["sink"]), (move["gainer"], move["sink"])
        if loser in load_mw:
            earlier = days[load_mw[loser].index] < move["start_date"]
            moved_mw = load_mw[loser] * move["share"] * earlier
            load_mw[loser] = load_mw[loser] - moved_mw
            load_mw[gainer] = moved_mw.add(load_mw.get(gainer, 0 * moved_mw), fill_value=0)


def _contracted_mw(case: Case, lses: pd.Index) -> "pd.Series[float]":
    """The contracts of each LSE's SC that sink at its LAP."""
    holders = case["crr_holders"].query("sc != ''")
    scs = dict(zip(holders["holder"], holders["sc"], strict=True))
    mw = entitlements(case).groupby(["sc", "sink"])["mw"].sum().to_dict()
    found = [mw.get((scs.get(holder, holder), sink), 0.0) for holder, sink in lses]
    return pd.Series(found, lses, dtype=float)
