"""The day-ahead supply stack, and what was scheduled from each kind of plant."""

import numpy as np
import pandas as pd

from api.report import charts
from api.report.parts import Figure, Section, Spec
from api.report.view import View
from api.report.words import number, term
from market.case.tables.resources import SUPPLY_KINDS

# From the bottom of the chart up. Beyond the palette, neighbours differ in lightness.
SOURCES = {
    "nuclear": "#332288",
    "steam": charts.GREY,
    "combined_cycle": charts.ORANGE,
    "hydro": charts.BLUE,
    "import": charts.PINK,
    "wind": charts.SKY,
    "solar": charts.YELLOW,
    "combustion_turbine": charts.VERMILION,
    "reciprocating": "#661100",
    "storage": charts.GREEN,
    "demand_response": charts.INK,
    "virtual_supply": "#dddddd",
    "other": "#66737f",
}


def supply(view: View) -> Section | None:
    resources = view.case["resources"]
    sellers = resources.loc[
        resources["kind"].isin(SUPPLY_KINDS), ["resource", "kind", "technology"]
    ]
    schedules = view.rows("schedules", "ifm").merge(sellers, on="resource")
    if schedules.empty or "ifm" not in view.prices:
        return None
    hourly_mw = schedules["mw"].clip(lower=0).groupby(schedules["hour"]).sum()
    sentence = (
        f"The day-ahead market scheduled {number(hourly_mw.sum(), 0)} MWh of "
        f"{'your ' if view.sc else ''}supply, with a peak of {number(hourly_mw.max(), 0)} MW "
        f"in hour {hourly_mw.idxmax()}."
    )
    return Section("Supply", sentence, [_stack(view, schedules, hourly_mw), _mix(view, schedules)])


def _stack(view: View, schedules: pd.DataFrame, hourly_mw: pd.Series) -> Figure:
    keys = ["hour", "resource", "configuration"]
    online = schedules[schedules["online"] | (schedules["mw"] > 0)]
    offers = view.rows("energy_offers", "day_ahead").dropna(subset="price").merge(online, on=keys)
    top_mw = offers["upper_mw"].fillna(np.inf).clip(lower=0)
    from_mw, to_mw = (offers[end].clip(0, top_mw) for end in ("from_mw", "to_mw"))
    offers = offers.assign(
        width_mw=to_mw - from_mw, taken_mw=offers["mw"].clip(from_mw, to_mw) - from_mw
    )
    energy_prices = view.prices["ifm"].groupby("hour")["energy"].median()
    hours = (
        _stack_of_hour(
            offers[offers["hour"] == hour],
            hourly_mw.get(hour, 0.0),
            energy_prices.get(hour, np.nan),
        )
        for hour in view.hours
    )
    hover = "%{x:,.0f} MW at %{y:,.2f} $/MWh<extra></extra>"
    curve = charts.step_line("Bids", charts.BLUE, charts.PRICE)
    marker = {"color": charts.VERMILION, "size": 11, "symbol": "diamond"}
    traces = [
        {**curve, "hovertemplate": hover, "fill": "tozeroy", "fillcolor": "rgba(0,114,178,0.1)"},
        {"mode": "markers", "name": "Scheduled, at the energy price", "marker": marker}
        | {"hovertemplate": hover},
    ]
    layout = {
        "xaxis": charts.axis("Supply", "MW", rangemode="tozero"),
        "yaxis": charts.axis("Bid", charts.PRICE, rangemode="tozero"),
    }
    note = (
        "Bids of the units that were online, after mitigation. They begin where minimum load and "
        "self-schedules end. Congestion, ramps and reserves can put the schedule off the curve."
    )
    slider = charts.hour_slider(view, hours, charts.peak_hour(view))
    return Figure("Supply stack", traces, layout, slider, note, 320)


def _stack_of_hour(offers: pd.DataFrame, scheduled_mw: float, energy_price: float) -> list[Spec]:
    widths_mw = offers["width_mw"].groupby(offers["price"].round(2)).sum()
    widths_mw = widths_mw[widths_mw > 0]
    unpriced_mw = scheduled_mw - offers["taken_mw"].sum()
    prices = widths_mw.index.to_numpy()
    edges_mw = (unpriced_mw + np.append(0, widths_mw.cumsum())).round(1)
    return [
        {"x": edges_mw, "y": np.append(prices, prices[-1:])},
        {"x": [scheduled_mw], "y": [energy_price]},
    ]


def _mix(view: View, schedules: pd.DataFrame) -> Figure:
    source = schedules["technology"].where(schedules["kind"] == "generator", schedules["kind"])
    source = source.where(source.isin(list(SOURCES)), "other")
    mw = schedules["mw"].groupby([schedules["hour"], source]).sum().unstack(fill_value=0)
    bars = [
        charts.hour_bars(term(name), colour, "MW", mw[name])
        for name, colour in SOURCES.items()
        if name in mw and mw[name].any()
    ]
    layout = {"xaxis": charts.hour_axis(view), "yaxis": charts.axis("Scheduled", "MW")}
    return Figure("Schedules by source", bars, layout, height_px=350)
