"""Exceptional dispatch energy has an order behind it, and is paid within its rule (SET-32)."""

import numpy as np

from market.case.tables.operator import ASSISTANCE
from market.verify.check import Findings
from network.arrays import Floats
from settlement.verify.ledger import CENT, Ledger

MWH = 1e-5
ORDERS = "exceptional_dispatches"
# The charges that other pools close. All else under SET-32, 34 and 35 is in the real-time pool.
BY_SET_33 = (
    "Emergency excess cost",
    "Emergency assistance excess cost",
    "Legacy RMR start-up",
    "Storage hold opportunity cost",
)
BY_OWNERS = ("Transmission limit excess cost", "Transmission limit cost allocation")
IN_REAL_TIME_POOL = (
    "FMM exceptional dispatch energy",
    "RTD exceptional dispatch energy",
    "Emergency assistance energy",
    "Legacy RMR energy beyond the LMP",
)
POOLS = (
    ("exceptional dispatch excess cost", 5, (*BY_SET_33, "SET-33")),
    ("dispatch for a transmission limit", 5, BY_OWNERS),
    ("black start and voltage support", 60, ("SET-46",)),
)


def ordered_mwh(ledger: Ledger, market: str) -> Floats:
    rows = ledger.tables["expected_energy"].assign(minutes=5)
    return ledger.total(rows, f"{market}_exceptional_mwh", 5)


def exceptional_energy(ledger: Ledger) -> Findings:
    """It gets its LMP or better, and no better than the best of its offers."""
    lines = ledger.under(["SET-32", "SET-35"])
    fmm_mwh, rtd_mwh = ordered_mwh(ledger, "fmm"), ordered_mwh(ledger, "rtd")
    if lines.empty and not fmm_mwh.any() and not rtd_mwh.any():
        return
    subject, mwh = ledger.about(ledger.resources, 5, "SET-32"), fmm_mwh + rtd_mwh
    settled = ledger.total(lines[lines["charge"].isin(IN_REAL_TIME_POOL)], "quantity", 5)
    yield subject.equal(("the quantity settled", settled), ("its exceptional energy", mwh), MWH)
    unordered = ledger.result("rtd", ORDERS, "hour") == 0
    yield subject.equal(("its exceptional energy", mwh), ("that of no order", 0), MWH, unordered)
    ifm_mwh = ledger.result("ifm", "schedules", "mw").repeat(12, axis=1) / 12
    scheduled_mwh = ledger.result("fmm", "schedules", "mw").repeat(3, axis=1) / 12
    for name, own_mwh, from_mwh in (("FMM", fmm_mwh, ifm_mwh), ("RTD", rtd_mwh, scheduled_mwh)):
        given = (f"the size of its {name} exceptional energy", np.abs(own_mwh))
        delivered_mwh = np.maximum((ledger.metered_mwh - from_mwh) * np.sign(own_mwh), 0)
        yield subject.at_most(given, ("what its meter shows", delivered_mwh), MWH)

    rows = ledger.sheets["rtd"].rows(ORDERS, reason=ASSISTANCE).assign(minutes=5)
    by_bid = ledger.total(rows, "hour", 5) == 0
    lines = ledger.under(["SET-32", "SET-46"])
    paid_usd = ledger.total(lines.assign(usd=lines["quantity"] * lines["price"]), "usd", 5)
    lmps = ledger.price("fmm").repeat(3, axis=1), ledger.price("rtd")
    lowest, highest = _offer_range(ledger)
    least_usd, most_usd = np.zeros((2, *mwh.shape))
    for own_mwh, lmp in zip((fmm_mwh, rtd_mwh), lmps, strict=True):
        least_usd += own_mwh * lmp
        most_usd += own_mwh * np.where(own_mwh > 0, np.fmax(lmp, highest), np.fmin(lmp, lowest))
    rows = ledger.sheets["rtd"].rows(ORDERS, reason="black_start").assign(minutes=5)
    prices = ledger.case["black_start_prices"].set_index("resource")["price"]
    price = prices.reindex(ledger.resources).to_numpy(dtype=float)[:, None]
    contracted = (ledger.total(rows, "hour", 5) > 0) & ~np.isnan(price)
    for own_mwh, lmp in zip((fmm_mwh, rtd_mwh), lmps, strict=True):
        # SET-46: its contract's price stands in for both bounds.
        added_mwh = np.maximum(own_mwh, 0) * contracted
        least_usd += np.nan_to_num(added_mwh * (price - lmp))
        most_usd += np.nan_to_num(added_mwh * (price - np.fmax(lmp, highest)))
    paid = ("the amount paid", paid_usd)
    yield subject.at_least(paid, ("its worth at the LMP", least_usd), CENT, by_bid)
    yield subject.at_most(paid, ("its worth at its best offer", most_usd), CENT, by_bid)
    sold_mwh = np.minimum(mwh, 0) * ~by_bid
    price = np.mean(lmps, axis=0) + ledger.case.rules.assistance_export_usd_per_mwh
    yield subject.equal(
        ("its charge for assistance", ledger.total(ledger.under(["SET-35"]), "amount_usd", 5)),
        ("the mean LMP with export charges", -sold_mwh * price),
        CENT,
        sold_mwh < 0,
    )


def _offer_range(ledger: Ledger) -> tuple[Floats, Floats]:
    """[resource, 1]: of its bids, default bids and negotiated prices, less any RMR adder."""
    ranges = [
        ledger.tables[table]
        .groupby("resource")["price"]
        .agg(["min", "max"])
        .reindex(ledger.resources)
        for table in ("energy_offers", "default_bids", ORDERS)
    ]
    adders = ledger.case["rmr_contracts"].set_index("resource")["energy_adder_usd_per_mwh"]
    adder = adders.reindex(ledger.resources).fillna(0).to_numpy()[:, None]
    lowest = np.fmin.reduce([each[["min"]].to_numpy() for each in ranges])
    return lowest - adder, np.fmax.reduce([each[["max"]].to_numpy() for each in ranges])
