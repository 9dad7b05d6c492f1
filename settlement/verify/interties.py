"""Reversed day-ahead schedules, and hourly blocks that are made whole (SET-52, SET-54)."""

import numpy as np

from market.case.series import spread, spread_intervals
from market.verify.check import Findings
from network.arrays import Floats
from settlement.verify.exceptional import MWH, ordered_mwh
from settlement.verify.ledger import CENT, Ledger


def _reversed_mwh(ledger: Ledger) -> Floats:
    """[resource, quarter]"""
    case, offers = ledger.case, ledger.tables["energy_offers"]
    rows = case.by_hour("day_ahead_tags", "real_time")
    tagged_mw, minutes = (
        spread(rows, "resource", ledger.resources, column, case.day.hours)
        for column in ("mw", "withdrawn_minutes")
    )
    tagged_mw[minutes > case.rules.reversal_tag_minutes] = 0
    offers = offers[(offers["market"] == "day_ahead") & offers["priority"].isin(["etc", "tor"])]
    offers = offers.assign(mw=offers["to_mw"] - offers["from_mw"], interval=0, minutes=60)
    scheduled_mw = np.abs(ledger.scheduled_mw)
    bare_mw = np.nan_to_num(scheduled_mw - np.maximum(tagged_mw, ledger.total(offers, "mw", 60)))
    fmm_mwh = ledger.result("fmm", "schedules", "mw").repeat(3, axis=1) / 12
    kept_mwh = np.abs(fmm_mwh - ordered_mwh(ledger, "fmm"))
    cut_mwh = np.minimum(
        scheduled_mw.repeat(12, axis=1) / 12 - kept_mwh, bare_mw.repeat(12, 1) / 12
    )
    return np.asarray(cut_mwh.clip(min=0).reshape(len(cut_mwh), -1, 3).sum(axis=2))


def reversals(ledger: Ledger) -> Findings:
    lines = ledger.under(["SET-52"])
    if lines.empty and ledger.case["day_ahead_tags"].empty:
        return
    fall = ledger.price("ifm").repeat(4, axis=1) - ledger.price("fmm")
    gain = np.where(ledger.of_kind("import"), fall, -fall).clip(min=0)
    yield ledger.about(ledger.resources, 15, "SET-52").equal(
        ("its charge", ledger.total(lines, "amount_usd", 15)),
        ("the gain on its untagged cut", _reversed_mwh(ledger) * gain),
        CENT,
    )


def blocks_made_whole(ledger: Ledger) -> Findings:
    case, lines, hours = ledger.case, ledger.under(["SET-54"]), ledger.case.day.hours
    if lines.empty and case["reserve_deficiency_notices"].empty:
        return
    resources = case["resources"]
    noticed = np.isin(range(1, hours + 1), case["reserve_deficiency_notices"]["hour"])
    blocks = resources["kind"].isin(["import", "export"]) & ~resources["dynamic"]
    strayed_mwh = np.abs(ledger.total(ledger.under(["SET-51"]), "quantity", 15))
    strayed_mwh = (
        (strayed_mwh + _reversed_mwh(ledger)).reshape(len(resources), hours, 4).sum(axis=2)
    )
    eligible = (blocks & (resources["wheel"] == "")).to_numpy()[:, None] & noticed
    eligible &= ~(eligible & (strayed_mwh > MWH)).any(axis=1, keepdims=True)

    def fmm_mw(kind: str) -> Floats:
        rows, column = ledger.tables["expected_energy"], f"fmm_{kind}_mwh"
        return 12 * np.nan_to_num(
            spread_intervals(rows, "resource", ledger.resources, column, hours)
        )

    low_mw = ledger.scheduled_mw.repeat(12, axis=1) + fmm_mw("min_load") + fmm_mw("derate")
    high_mw, due_usd = low_mw + fmm_mw("optimal").clip(min=0), np.zeros(eligible.shape)
    mean_lmp = ledger.price("fmm").reshape(len(resources), hours, 4).mean(axis=2)
    bids = ledger.tables["energy_offers"].query("market == 'real_time'").dropna(subset="price")
    bids = bids[bids["resource"].isin(resources["resource"][blocks])]
    for name, hour, from_mw, to_mw, price in bids[
        ["resource", "hour", "from_mw", "to_mw", "price"]
    ].to_numpy():
        row, during = ledger.resources.get_loc(name), slice(12 * (hour - 1), 12 * hour)
        ends = (from_mw, to_mw) if resources["kind"].iloc[row] == "import" else (-to_mw, -from_mw)
        mw = high_mw[row, during].clip(*ends) - low_mw[row, during].clip(*ends)
        due_usd[row, hour - 1] += mw.mean() * max(price - mean_lmp[row, hour - 1], 0)
    yield ledger.about(ledger.resources, 60, "SET-54").equal(
        ("its credit", -ledger.total(lines, "amount_usd", 60)),
        ("its bids above the mean FMM LMP", due_usd * eligible),
        CENT,
    )
