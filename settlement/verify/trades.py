"""Each trade of energy is settled in full for both its parties, at its price (SET-38)."""

import numpy as np
import pandas as pd

from market.case.case import Stage
from market.verify.check import USD_PER_MWH, Findings, about_rows
from market.verify.sheet import places
from settlement.verify.ledger import Ledger
from settlement.verify.subsystems import price_at

MWH = 1e-5
# Each market's run, and the words with which its charges begin.
MARKETS: dict[Stage, tuple[str, str]] = {
    "day_ahead": ("ifm", "Day-ahead"),
    "real_time": ("fmm", "Real-time"),
}


def trades_at_their_prices(ledger: Ledger) -> Findings:
    if ledger.case["trades"].empty:
        return
    for stage in list(MARKETS)[: 1 + ledger.has_real_time]:
        run, words = MARKETS[stage]
        trades, lines = ledger.case.by_hour("trades", stage), ledger.under(["SET-38"])
        trades = trades[trades["product"] == "energy"].drop(columns="market")
        lines = lines[lines["charge"].str.startswith(words)].rename(columns={"detail": "trade"})
        yield from _in_full(trades, lines)
        lines = lines.drop(columns="resource").merge(trades, on=["trade", "hour"])
        if len(lines):
            yield from _priced(ledger, run, lines)


def _in_full(trades: pd.DataFrame, lines: pd.DataFrame) -> Findings:
    keys = ["trade", "hour", "party"]
    sides = [
        trades.assign(party=trades[side], due=sign * trades["mw"])
        for side, sign in (("seller", -1), ("buyer", 1))
    ]
    rows = pd.concat([*sides, lines]).groupby(keys)[["due", "quantity"]].sum().reset_index()
    yield about_rows(rows, "trade", "party").equal(
        ("the quantity settled", rows["quantity"]), ("that of the trade", rows["due"]), MWH
    )


def _priced(ledger: Ledger, run: str, lines: pd.DataFrame) -> Findings:
    """Confirmed MWh take the generator's price, and are no more than its schedule."""
    resources, hours = ledger.case["resources"].set_index("resource"), ledger.case.day.hours
    confirmed, hour = lines["charge"].str.endswith("confirmed"), lines["hour"].to_numpy() - 1
    located = lines["resource"].map(resources["location"]).where(confirmed, lines["location"])
    hourly = price_at(ledger, run, located).reshape(len(lines), hours, -1).mean(axis=2)
    due = ("the price of its location", hourly[np.arange(len(lines)), hour])
    subject = about_rows(lines, "trade", "party")
    yield subject.equal(("its price", lines["price"]), due, USD_PER_MWH)

    own = confirmed & (lines["party"] == lines["resource"].map(resources["sc"]))
    sold_mwh = (
        -(lines["quantity"] * own).groupby([lines["resource"], lines["hour"]]).transform("sum")
    )
    mw = ledger.result(run, "schedules", "mw").reshape(len(resources), hours, -1).mean(axis=2)
    scheduled = ("its schedule", mw[places(ledger.resources, lines["resource"]), hour].clip(min=0))
    if run == "ifm":
        yield subject.at_most(("what is sold from the generator", sold_mwh), scheduled, MWH, own)
