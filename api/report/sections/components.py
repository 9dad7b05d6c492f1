"""What an LMP is made of: energy, congestion and losses (PRC-1)."""

from api.report import charts
from api.report.parts import Control, Figure, Option, Section
from api.report.view import View
from api.report.words import usd

PARTS = {"energy": charts.SKY, "congestion": charts.VERMILION, "loss": charts.YELLOW}
TITLES = {"ifm": "Day-ahead", "rtd": "5-minute, hourly mean"}
MOST_LOCATIONS = 12


def components(view: View) -> Section | None:
    if "ifm" not in view.prices:
        return None
    names = charts.notable_locations(view, MOST_LOCATIONS)
    day_ahead = view.bus_prices["ifm"]
    congestion, loss = (
        f"from {usd(day_ahead[part].min())} to {usd(day_ahead[part].max())}/MWh"
        for part in ("congestion", "loss")
    )
    sentence = (
        "An LMP is the price of energy, plus congestion and losses at its location. "
        f"Day-ahead, congestion ran {congestion}, and losses {loss}."
    )
    figures = [_figure(view, market, names) for market in TITLES if market in view.prices]
    return Section("LMP components", sentence, figures)


def _figure(view: View, market: str, names: list[str]) -> Figure:
    prices, options = view.prices[market], []
    for name in names:
        hourly = prices[prices["location"] == name].groupby("hour")[[*PARTS, "lmp"]].mean()
        options.append(Option(name, [charts.points(values) for _, values in hourly.items()]))
    bars = [charts.hour_bars(part.title(), colour, charts.PRICE) for part, colour in PARTS.items()]
    total = {**charts.hour_bars("LMP", charts.INK, charts.PRICE), "type": "scatter"}
    layout = {"xaxis": charts.hour_axis(view), "yaxis": charts.axis("Price", charts.PRICE)}
    traces = [*bars, {**total, "mode": "markers"}]
    return Figure(TITLES[market], traces, layout, Control("menu", "At", options))
