"""Mitigation lowered the bids that it had to, by as much as it had to (DA-3, DA-7, DA-8)."""

import numpy as np
import pandas as pd

from market.case.case import Case
from market.verify.check import USD_PER_MWH, Findings, about_rows
from market.verify.facts.bids import CURVE, accepted, overlaps
from market.verify.facts.master_file import running_costs
from market.verify.run import Run
from network.arrays import Ints


def mitigated_bids(run: Run) -> Findings:
    offers = run.bids.offers.dropna(subset="price")
    pairs = overlaps(offers, run.bids.lowered)
    cleared = ("the offer that cleared", pairs["price"])
    yield about_rows(pairs, "resource").equal(
        cleared, ("its mitigated bid", pairs["price_other"]), USD_PER_MWH
    )

    # A self-schedule may hide the bottom of a curve, but the rest is what cleared.
    spans = [
        rows.groupby(CURVE).agg({"from_mw": "min", "to_mw": "max"})
        for rows in (run.bids.lowered, offers)
    ]
    ends = spans[0].join(spans[1].add_suffix("_offer"), how="inner").reset_index()
    curves = about_rows(ends.assign(market=run.sheet.stage), "resource")
    yield curves.at_most(
        ("its mitigated bid's start", ends["from_mw"]), ("its offer's", ends["from_mw_offer"])
    )
    yield curves.equal(
        ("its mitigated bid's top", ends["to_mw"]), ("its offer's", ends["to_mw_offer"])
    )


def mitigated_prices(run: Run) -> Findings:
    offers = run.bids.offers.dropna(subset="price")
    pieces = overlaps(offers, _default_bids(run.fleet.modes.case))
    least = np.minimum(pieces["submitted_price"], pieces["price_other"])
    offered = ("its offer", pieces["price"])
    subject = about_rows(pieces, "resource")
    yield subject.at_least(
        offered, ("the lower of its bid and its default bid", least), USD_PER_MWH
    )
    yield subject.at_most(offered, ("its bid", pieces["submitted_price"]), USD_PER_MWH)
    # Real time does not publish its CCR and ACR.
    if run.market == "ifm":
        yield subject.equal(offered, ("what DA-3 makes it", _due_price(run, pieces)), USD_PER_MWH)


def _due_price(run: Run, pieces: pd.DataFrame) -> "pd.Series[float]":
    """`pieces` are the offers, cut at the breakpoints of the default bids."""
    bid, tolerance_mw = pieces["submitted_price"], run.rules.mitigation_tolerance_mw
    if "acr" not in run.earlier:
        return bid
    ccr_mw, acr_mw = (run.earlier[market].dispatch.output_mw for market in ("ccr", "acr"))

    def cells(rows: pd.DataFrame) -> tuple[Ints, Ints]:
        return run.fleet.modes.units_of(rows["resource"]), rows["hour"].to_numpy() - 1

    # A self-schedule may hide the lowest segments of a bid from `energy_offers`.
    offers = run.bids.offers.assign(price=run.bids.offers["submitted_price"])
    segments = pd.concat([accepted(run.bids.energy), offers])
    reached = segments[ccr_mw[cells(segments)] > segments["from_mw"] + tolerance_mw]
    highest_cleared = reached.groupby(CURVE)["price"].max().rename("highest")
    least = np.fmax(pieces.join(highest_cleared, on=CURVE)["highest"], pieces["price_other"])
    called_on = (acr_mw > ccr_mw + tolerance_mw + 1e-9) & run.fleet.supplies
    return bid.where(~called_on[cells(pieces)], np.minimum(bid, least))


def _default_bids(case: Case) -> pd.DataFrame:
    """A curve without ends for every resource and hour; infinite where there is none."""
    resources, columns = case["resources"], [*CURVE, "from_mw", "to_mw", "price", "rank"]
    hours = pd.DataFrame({"hour": np.arange(case.day.hours) + 1, "on_peak": case.day.on_peak()})
    rates = case["heat_rates"].join(running_costs(case), on="resource").merge(hours, how="cross")
    cost = rates["btu_per_kwh"] * rates["fuel_usd_per_mmbtu"] / 1000 + rates["vom_usd_per_mwh"]
    given = case["default_energy_bids"].merge(hours, how="cross")
    given = given[given["time_of_use"] != np.where(given["on_peak"], "off_peak", "on_peak")]
    preferred = resources["resource"][resources["default_bid_option"] == "negotiated"]
    options = (
        rates.assign(price=(1 + case.rules.default_bid_adder) * cost, rank=2),
        given.assign(rank=3 * ~given["resource"].isin(preferred) + (given["time_of_use"] == "")),
        resources.merge(hours, how="cross").assign(from_mw=0.0, to_mw=0.0, price=np.inf, rank=5),
    )
    curves = pd.concat([option[columns] for option in options]).sort_values(
        "from_mw", ignore_index=True
    )
    curves = curves[curves["rank"] == curves.groupby(CURVE)["rank"].transform("min")]
    steps = curves.groupby(CURVE)
    return curves.assign(
        price=steps["price"].cummax(),
        from_mw=steps["to_mw"].shift().fillna(-np.inf),
        to_mw=curves["to_mw"].where(steps.cumcount(ascending=False) > 0, np.inf),
    )
