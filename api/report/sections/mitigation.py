"""Bids before and after market power mitigation."""

import numpy as np
import pandas as pd

from api.report import charts
from api.report.parts import Control, Figure, Option, Section, Spec, first_rows
from api.report.view import View
from api.report.words import MARKETS, count, number

BID = ["market", "resource", "configuration", "hour"]
MOST_BIDS = 40


def mitigation(view: View) -> Section | None:
    cuts = deepest_cuts(view)
    if cuts.empty:
        return None
    hours = cuts.groupby(["market", "resource"])["hour"].transform("nunique")
    by_resource = cuts.assign(hours=hours).drop_duplicates(["market", "resource"])
    columns = ["resource", "market", "hours", "submitted_price", "price"]
    rows = (
        (resource, MARKETS[market], hours, number(submitted), number(price))
        for resource, market, hours, submitted, price in by_resource[columns].to_numpy()
    )
    headings = ("Resource", "Market", ">Hours", ">Bid ($/MWh)", ">Lowered to ($/MWh)")
    table = first_rows("Each resource's deepest cut", headings, rows, "mitigated_bids")
    bids = count(len(cuts.drop_duplicates(["market", "resource", "hour"])), "hourly bid")
    sentence = (
        f"Mitigation or an RMR contract lowered {bids} of "
        f"{count(cuts['resource'].nunique(), 'resource')}. The market cleared on the lower curve."
    )
    return Section("Mitigation", sentence, [_curves(view, cuts)], [table])


def deepest_cuts(view: View) -> pd.DataFrame:
    """Of each bid that was lowered, the segment that fell most. The deepest come first."""
    curves = view["mitigated_bids"]
    cuts = curves.assign(cut=curves["submitted_price"] - curves["price"])
    return (
        cuts[cuts["cut"] > 0]
        .sort_values("cut", ascending=False, kind="stable")
        .drop_duplicates(BID)
    )


def _curves(view: View, cuts: pd.DataFrame) -> Figure:
    # Every resource's deepest comes before any resource's second.
    ranked = cuts.iloc[np.argsort(cuts.groupby("resource").cumcount(), kind="stable")]
    curves, options = view["mitigated_bids"].groupby(BID), []
    for market, resource, configuration, hour in ranked[BID].head(MOST_BIDS).to_numpy():
        curve = curves.get_group((market, resource, configuration, hour)).sort_values("from_mw")
        name = f"{resource} {configuration}".strip()
        label = f"{name}, {MARKETS[market].lower()}, hour {hour}"
        options.append(Option(label, [_steps(curve, "submitted_price"), _steps(curve, "price")]))
    hover = {"hovertemplate": "%{x:,.1f} MW at %{y:,.2f} $/MWh"}
    traces = [
        charts.step_line("Submitted", charts.VERMILION, charts.PRICE, 3, "dash") | hover,
        charts.step_line("Mitigated", charts.BLUE, charts.PRICE, 2.5) | hover,
    ]
    layout = {
        "xaxis": charts.axis("Output", "MW"),
        "yaxis": charts.axis("Bid", charts.PRICE, rangemode="tozero"),
    }
    return Figure(
        "Before and after", traces, layout, Control("menu", "Bid", options), height_px=300
    )


def _steps(curve: pd.DataFrame, price: str) -> Spec:
    return {"x": curve[["from_mw", "to_mw"]].to_numpy().ravel(), "y": curve[price].repeat(2)}
