"""Each resource's own lines are its awards and meters at their prices."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from market.case.series import spread
from market.case.tables.resources import VIRTUAL_KINDS
from market.verify.check import USD_PER_MWH, Findings, about_rows
from market.verify.sheet import places
from network.arrays import Floats
from settlement.verify.exceptional import ordered_mwh
from settlement.verify.ledger import CENT, Ledger
from settlement.verify.subsystems import elected, follows_load

MWH = 1e-5


def settles(
    ledger: Ledger, rule: str, lines: pd.DataFrame, minutes: int, quantity: Floats, usd: Floats
) -> Findings:
    """The lines add up to this quantity, and to this much paid, for each resource and period."""
    subject = ledger.about(ledger.resources, minutes, rule)
    given = ("the quantity settled", ledger.total(lines, "quantity", minutes))
    yield subject.equal(given, ("that of the results", quantity), MWH)
    unrounded = lines.assign(usd=lines["quantity"] * lines["price"])
    paid = ("the amount paid", ledger.total(unrounded, "usd", minutes))
    yield subject.equal(paid, ("its worth at the market's price", usd), CENT)


def energy(
    ledger: Ledger, rules: Collection[str], minutes: int, mwh: Floats, price: Floats
) -> Findings:
    yield from settles(ledger, ", ".join(rules), ledger.under(rules), minutes, mwh, mwh * price)


def day_ahead_energy(ledger: Ledger) -> Findings:
    yield from energy(ledger, ["SET-5", "SET-6"], 60, ledger.scheduled_mw, ledger.price("ifm"))


def virtual_awards(ledger: Ledger) -> Findings:
    """Sold or bought at the IFM's price, and turned back at the FMM's (SET-7)."""
    mw = ledger.result("ifm", "schedules", "mw") * ledger.of_kind(*VIRTUAL_KINDS)
    lines = ledger.under(["SET-7"])
    if lines.empty and not mw.any():
        return
    hourly = lines["minutes"] == 60
    yield from settles(ledger, "SET-7", lines[hourly], 60, mw, mw * ledger.price("ifm"))
    mwh = -mw.repeat(12, axis=1) / 12 * ledger.has_real_time
    price = np.nan_to_num(ledger.price("fmm")).repeat(3, axis=1)
    yield from settles(ledger, "SET-7", lines[~hourly], 5, mwh, mwh * price)


def ruc_availability(ledger: Ledger) -> Findings:
    award_mw, price = (
        ledger.result("ruc", "ruc_awards", column) for column in ("award_mw", "price")
    )
    yield from energy(ledger, ["SET-11"], 60, award_mw, price)


def reserve_capacity(ledger: Ledger) -> Findings:
    lines = ledger.under(["SET-39"])
    for market, minutes in (("ifm", 60), ("fmm", 15)):
        awards = ledger.sheets[market].rows("as_awards")
        mw_hours = awards["mw"] * minutes / 60
        awards = awards.assign(minutes=minutes, mw_hours=mw_hours, usd=mw_hours * awards["price"])
        due = (ledger.total(awards, column, minutes) for column in ("mw_hours", "usd"))
        yield from settles(ledger, "SET-39", lines[lines["minutes"] == minutes], minutes, *due)


def imbalance_energy(ledger: Ledger) -> Findings:
    """The FMM settles against the IFM, and RTD the rest of the way to the meter (SET-20 to 22)."""
    at_rtd = ~ledger.of_kind("load") | elected(ledger, "net")
    ifm_mwh = ledger.scheduled_mw.repeat(12, axis=1) / 12
    unordered = ledger.result("rtd", "exceptional_dispatches", "hour") == 0
    unmoved = ledger.of_kind("load") | (follows_load(ledger) & unordered)
    fmm_mwh = np.where(
        unmoved, ifm_mwh, ledger.result("fmm", "schedules", "mw").repeat(3, axis=1) / 12
    )
    moved_mwh = fmm_mwh - ifm_mwh - ordered_mwh(ledger, "fmm")
    yield from energy(ledger, ["SET-20"], 5, moved_mwh, ledger.price("fmm").repeat(3, axis=1))

    # The standard ramp is free, and residual energy is paid its bid (SET-31).
    standard_mwh, residual_mwh = (
        _expected(ledger, c) for c in ("standard_ramping_mwh", "residual_mwh")
    )
    rest_mwh = (ledger.metered_mwh - fmm_mwh) * at_rtd - residual_mwh - ordered_mwh(ledger, "rtd")
    lines, usd = ledger.under(["SET-21", "SET-22"]), (rest_mwh - standard_mwh) * ledger.price("rtd")
    yield from settles(ledger, "SET-21, SET-22", lines, 5, rest_mwh, usd)
    residual = ("the quantity settled", ledger.total(ledger.under(["SET-31"]), "quantity", 5))
    yield ledger.about(ledger.resources, 5, "SET-31").equal(
        residual, ("residual_mwh", residual_mwh), MWH
    )

    tagged = ledger.of_kind("import", "export") & ~ledger.case["resources"][["dynamic"]].to_numpy()
    strayed_mwh = ledger.uninstructed_mwh * (at_rtd & ~tagged)
    yield from energy(ledger, ["SET-22"], 5, strayed_mwh, ledger.price("rtd"))


def _expected(ledger: Ledger, column: str) -> Floats:
    return ledger.total(ledger.tables["expected_energy"].assign(minutes=5), column, 5)


def expected_energy_by_type(ledger: Ledger) -> Findings:
    columns = ledger.tables["expected_energy"].columns
    types = [
        c for c in columns if c.endswith("_mwh") and c not in ("expected_mwh", "uninstructed_mwh")
    ]
    path = ("that of the dispatch path", ledger.result("rtd", "meters", "expected_mwh"))
    subject = ledger.about(ledger.resources, 5, "expected_energy")
    yield subject.equal(("expected_mwh", _expected(ledger, "expected_mwh")), path, MWH)
    yield subject.equal(
        ("the sum of its types", sum(_expected(ledger, c) for c in types)), path, MWH
    )
    strayed = ("its meter less its path", ledger.metered_mwh - path[1])
    dispatched = (ledger.case["resources"]["kind"] != "load").to_numpy()[:, None]
    given = ("uninstructed_mwh", _expected(ledger, "uninstructed_mwh"))
    yield subject.equal(given, strayed, MWH, dispatched)


def load_deviation(ledger: Ledger) -> Findings:
    """At an hourly mean of the load's 16 real-time prices (SET-23, SET-24)."""
    resources, hours = ledger.case["resources"], ledger.case.day.hours
    is_load = ledger.of_kind("load") & ~elected(ledger, "net")
    locations = resources["location"].unique()
    by_location = spread(ledger.tables["lap_prices"], "location", list(locations), "lmp", hours)
    price = np.where(is_load, by_location[places(list(locations), resources["location"])], 0)
    sixteen = np.dstack([ledger.price(m).reshape(len(price), hours, -1) for m in ("fmm", "rtd")])
    subject, given = ledger.about(ledger.resources, 60, "SET-23"), ("its hourly price", price)
    yield subject.at_least(given, ("its lowest LMP", sixteen.min(axis=2)), USD_PER_MWH, is_load)
    yield subject.at_most(given, ("its highest LMP", sixteen.max(axis=2)), USD_PER_MWH, is_load)

    rows = ledger.tables["lap_prices"]
    parts = ("the sum of its components", rows["energy"] + rows["congestion"] + rows["loss"])
    yield about_rows(rows, "location").equal(("lmp in lap_prices", rows["lmp"]), parts, USD_PER_MWH)

    ifm_mwh = ledger.result("ifm", "schedules", "mw").repeat(12, axis=1) / 12
    mwh = (ledger.metered_mwh - ifm_mwh) * is_load
    yield from energy(ledger, ["SET-24"], 5, mwh, price.repeat(12, axis=1))
