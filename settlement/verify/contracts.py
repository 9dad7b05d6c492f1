"""Contract credits, reserves at interties, and the penalty for not following load."""

import numpy as np
import pandas as pd

from market.verify.check import USD_PER_MWH, Findings
from market.verify.sheet import places
from network.arrays import Floats
from settlement.verify.bases import gross_demand_mwh
from settlement.verify.ledger import CENT, Ledger
from settlement.verify.rights import Rights, read_rights
from settlement.verify.subsystems import follows_load, members, price_at
from settlement.verify.trades import trades_at_their_prices

MWH = 1e-5


def _by_detail(
    ledger: Ledger, lines: pd.DataFrame, names: "pd.Series[str]", column: str, minutes: int
) -> Floats:
    """[name, period]: a column of the lines whose `detail` is that name."""
    sums = [
        ledger.total(lines[lines["detail"] == name], column, minutes, "party") for name in names
    ]
    return np.asarray(np.sum(sums, axis=1))


def _unit_credits(ledger: Ledger, rights: Rights, sink_market: str, source_market: str) -> Floats:
    """[contract, period]: the $/MWh of all its lines together, at one market's price each end."""

    def worth(market: str, end: str) -> Floats:
        terms = rights.terms
        congestion, loss, energy = (
            price_at(ledger, market, terms[end], part) for part in ("congestion", "loss", "energy")
        )
        share = terms["loss_share"].to_numpy()[:, None] * (end == "sink")
        usd = congestion + loss * terms["loss_credit"].to_numpy()[:, None] - energy * share
        return np.asarray(usd.repeat(3 if market == "fmm" else 1, axis=1))

    return worth(sink_market, "sink") - worth(source_market, "source")


def contract_credits(ledger: Ledger) -> Findings:
    """SET-8 exactly, and SET-26 at a price between the FMM's and RTD's at each end."""
    if ledger.case["contracts"].empty:
        return
    rights = read_rights(ledger)
    names = rights.terms["contract"]
    paid_usd = -_by_detail(ledger, ledger.under(["SET-8"]), names, "amount_usd", 60)
    due_usd = rights.day_ahead_mwh * _unit_credits(ledger, rights, "ifm", "ifm")
    yield ledger.about(names, 60, "SET-8").equal(
        ("its credit", paid_usd), ("its balanced MWh at the path's price", due_usd), 2 * CENT
    )
    if not ledger.has_real_time:
        return
    lines, subject = ledger.under(["SET-26"]), ledger.about(names, 5, "SET-26")
    mwh = rights.final_mwh - rights.day_ahead_mwh.repeat(12, axis=1) / 12
    given_mwh = _by_detail(ledger, lines[lines["charge_code"] == "6788"], names, "quantity", 5)
    yield subject.equal(("its quantity", given_mwh), ("its change in balanced MWh", mwh), MWH)
    runs = ("fmm", "rtd")
    ends_usd = [
        mwh * _unit_credits(ledger, rights, sink, source) for sink in runs for source in runs
    ]
    paid = ("its credit", -_by_detail(ledger, lines, names, "amount_usd", 5))
    yield subject.at_least(paid, ("its least worth", np.min(ends_usd, axis=0)), 2 * CENT)
    yield subject.at_most(paid, ("its greatest worth", np.max(ends_usd, axis=0)), 2 * CENT)


def reserves_at_interties(ledger: Ledger) -> Findings:
    """SET-40: day-ahead upward reserves pay their tie's import price, but for unused rights."""
    case, ifm = ledger.case, ledger.sheets["ifm"]
    if case["interties"].empty:
        return
    located, points = case["resources"]["location"], case["aggregates"]
    via = dict(zip(points["aggregate"], points["intertie"], strict=True))
    tie = located.map(lambda location: via.get(location) or location)
    rows, ties = ifm.rows("constraints", kind="intertie"), pd.Index(tie.unique())
    price = ifm.spread(rows[rows["direction"] > 0], "constraint", ties, "shadow_price", 0)
    awards = ifm.rows("as_awards")
    awards = awards[awards["product"] != "reg_down"].assign(minutes=60)
    held_mw = sum(ledger.total(awards, column, 60) for column in ("mw", "self_provided_mw"))
    worth_usd = held_mw * price[places(ties, tie)]

    lines = ledger.under(["SET-40"])
    lines = lines[(lines["minutes"] == 60) & (lines["quantity"] < 0)]
    charged = ("its charge", ledger.total(lines, "amount_usd", 60))
    due, subject = (
        ("its MW at the tie's price", worth_usd),
        ledger.about(ledger.resources, 60, "SET-40"),
    )
    yield subject.at_most(charged, due, CENT)
    covered = read_rights(ledger).gives.T.any(axis=1, keepdims=True)
    yield subject.at_least(charged, due, CENT, ~covered)


def load_following_penalty(ledger: Ledger) -> Findings:
    """SET-55: on what its meters, less the market's own instructions, leave beyond the band."""
    case, rules = ledger.case, ledger.case.rules
    rows = case["subsystems"][case["subsystems"]["load_following"]]
    if rows.empty or not ledger.has_real_time:
        return
    resources = case["resources"]
    scheduled_mwh = ledger.result("ifm", "schedules", "mw").repeat(12, axis=1) / 12
    its_own = follows_load(ledger) | (resources["kind"] == "load").to_numpy()[:, None]
    asked_mwh = np.where(its_own, scheduled_mwh, ledger.result("rtd", "meters", "expected_mwh"))
    inside = np.array([members(ledger, mss) for mss in rows["mss"]])
    surplus_mwh = inside @ (ledger.metered_mwh - asked_mwh)
    band_mwh = rules.mss_deviation_band * (inside @ gross_demand_mwh(ledger))
    generates = (
        inside & resources["kind"].isin(["generator", "storage", "demand_response"]).to_numpy()
    )
    nodal = price_at(ledger, "rtd", resources["location"])
    highest = np.array([nodal[own].max(axis=0, initial=0) for own in generates])
    at_lap = price_at(ledger, "rtd", rows["default_lap"]).clip(min=0)
    due_usd = np.maximum(surplus_mwh - band_mwh, 0) * rules.mss_surplus_share * highest
    due_usd += np.maximum(-surplus_mwh - band_mwh, 0) * rules.mss_shortfall_share * at_lap
    charged_usd = _by_detail(ledger, ledger.under(["SET-55"]), rows["mss"], "amount_usd", 5)
    yield ledger.about(rows["mss"], 5, "SET-55").equal(
        ("its penalty", charged_usd), ("that of its meters", due_usd), CENT + USD_PER_MWH
    )


CHECKS = (
    ("contracts are credited their congestion and losses", contract_credits),
    ("trades settle at their prices", trades_at_their_prices),
    ("reserves pay for a congested intertie", reserves_at_interties),
    ("a subsystem pays for not following its load", load_following_penalty),
)
