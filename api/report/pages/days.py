"""Several days back to back: each day's figures, and then the dearest day in full."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from api.report import charts
from api.report.pages.comparing import figures_table, side_by_side
from api.report.pages.day import THROUGH, story
from api.report.parts import Figure, Headline, Opening, Page, Section, Spec
from api.report.sections import day_sections
from api.report.view import View
from api.report.words import MARKETS, count, number, round_usd, usd
from cluster.results.summary import Summary


def days_page(summary: Summary, views: Iterable[View]) -> Page:
    """Only the dearest day so far and the one at hand are in memory."""
    totals, lines = {}, dict[str, list[Spec]]()
    dearest, highest = None, -np.inf
    for passed, view in enumerate(views):
        day = view.case.day.date.isoformat()
        totals[day] = view.totals
        for market, prices in view.bus_prices.items():
            line = charts.through_day(view, market, prices, "lmp")
            line |= {"x": passed + line["x"] / len(view.hours)}
            line |= {"text": [f"{day}, {moment}" for moment in line["text"]]}
            lines.setdefault(market, []).append(line)
        top = max((rows["lmp"].max() for rows in view.bus_prices.values()), default=-np.inf)
        if dearest is None or top > highest:
            dearest, highest = view, top
    assert dearest is not None
    days, date = pd.DataFrame(totals, dtype=float).T, dearest.case.day.date
    sentences = [
        f"The highest price came on {date}, which is shown in full below.",
        *story(dearest),
    ]
    if len(days) < summary["days_asked"]:
        sentences.insert(0, f"The run stopped after {len(days)} of {summary['days_asked']} days.")
    sentence = "For another day in full, make the report of its own folder."
    figures = [*([_prices(lines)] if lines else []), *side_by_side(days, "day")]
    sections = [Section("Day by day", sentence, figures, [figures_table(days, "day")])]
    sections += [replace(s, sentence=f"{date}. {s.sentence}") for s in day_sections(dearest)]
    opening = Opening(list(_headlines(days, highest)), sentences, summary["warnings"])
    subtitle = f"{THROUGH[summary['through']]} · {count(len(days), 'day')}"
    return Page(f"{days.index[0]} to {days.index[-1]}", subtitle, opening, sections)


def _headlines(days: pd.DataFrame, highest: float) -> Iterator[Headline]:
    sums = days.sum(min_count=1)
    if sums["load_mwh"] > 0:
        price = (days["load_price"] * days["load_mwh"]).sum() / sums["load_mwh"]
        yield Headline("Day-ahead load price", usd(price), "per MWh, weighted")
    if np.isfinite(highest):
        yield Headline("Highest price", usd(highest), "per MWh")
    yield Headline("Congestion rent", round_usd(sums["congestion_rent_usd"]), "day-ahead")
    real_time = pd.notna(sums["rt_shortage_mwh"])
    mwh = sums["rt_shortage_mwh" if real_time else "shortage_mwh"]
    detail = "in real time" if real_time else "day-ahead"
    yield Headline("Energy short", f"{number(mwh, 1)} MWh", detail, alarming=mwh > 0)
    if pd.notna(sums["uplift_usd"]):
        yield Headline("Uplift", round_usd(sums["uplift_usd"]), "bid cost recovery")


def _prices(lines: dict[str, list[Spec]]) -> Figure:
    traces = [
        charts.step_line(MARKETS[market], charts.MARKET_COLOURS[market], charts.PRICE, 1.5)
        | {key: np.concatenate([day[key] for day in days]) for key in ("x", "y", "text")}
        for market, days in reversed(lines.items())
    ]
    limits, note = charts.without_spikes(traces)
    layout = {
        "xaxis": charts.axis("Time since the first midnight", "days"),
        "yaxis": charts.axis("LMP", charts.PRICE, **limits),
    }
    return Figure("Mean LMP of all buses", traces, layout, note=note)
