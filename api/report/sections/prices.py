"""Day-ahead prices against the 15- and 5-minute ones."""

from collections.abc import Mapping

import pandas as pd

from api.report import charts
from api.report.parts import Control, Figure, Listing, Option, Section
from api.report.view import View
from api.report.words import MARKETS, number, usd

MOST_LOCATIONS = 12
WIDTHS = {"rtd": 1.2, "fmm": 1.8, "ifm": 2.2}


def prices(view: View) -> Section | None:
    if "ifm" not in view.prices:
        return None
    # The day-ahead line is drawn last, on top.
    markets = [market for market in WIDTHS if market in view.prices]
    everywhere = "all locations" if view.sc else "all buses"

    def option(label: str, rows: Mapping[str, pd.DataFrame]) -> Option:
        return Option(label, [charts.through_day(view, m, rows[m], "lmp") for m in markets])

    options = [option(f"Mean of {everywhere}", view.bus_prices)]
    for name in charts.notable_locations(view, MOST_LOCATIONS):
        there = {market: rows[rows["location"] == name] for market, rows in view.prices.items()}
        options.append(option(name, there))
    limits, note = charts.without_spikes(line for each in options for line in each.traces)
    lines = [
        charts.step_line(
            MARKETS[market], charts.MARKET_COLOURS[market], charts.PRICE, WIDTHS[market]
        )
        for market in markets
    ]
    layout = {
        "xaxis": charts.time_axis(len(view.hours)),
        "yaxis": charts.axis("LMP", charts.PRICE, rangemode="tozero", **limits),
    }
    figure = Figure("LMP through the day", lines, layout, Control("menu", "At", options), note, 380)
    means = ", ".join(
        f"{usd(rows['lmp'].mean())}/MWh in the {MARKETS[market].lower()} market"
        for market, rows in view.bus_prices.items()
    )
    return Section("Prices", f"Over {everywhere}, the mean was {means}.", [figure], [_spread(view)])


def _spread(view: View) -> Listing:
    rows = [
        (MARKETS[market], *map(number, prices["lmp"].agg(["min", "median", "mean", "max"])))
        for market, prices in view.bus_prices.items()
    ]
    return Listing("LMPs ($/MWh)", ("Market", ">Lowest", ">Median", ">Mean", ">Highest"), rows)
