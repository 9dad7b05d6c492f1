"""A sweep, whose scenarios are compared."""

from collections.abc import Iterator

import pandas as pd

from api.report import charts
from api.report.pages.comparing import (
    LABELS,
    MOST_ROWS,
    UNITS,
    figures_table,
    named_dots,
    side_by_side,
)
from api.report.parts import Figure, Headline, Listing, Opening, Page, Section, first_rows
from api.report.words import count, number, round_usd, term, usd
from cluster.sweeps.comparison import LISTS, SCALES, SETTING_PREFIX

# What is drawn against each scale that the scenarios vary.
RESPONSES = ("cost_usd", "load_price")


def sweep_page(comparison: pd.DataFrame) -> Page:
    """Of the comparison table as it stands, whether or not every scenario has ended."""
    scenarios = comparison.set_index("scenario")
    done = scenarios[scenarios["status"] == "succeeded"]
    others = scenarios.drop(done.index)
    statuses = ", ".join(f"{n:,} {status}" for status, n in others["status"].value_counts().items())
    failed = bool((others["status"] == "failed").any())
    headlines = [Headline("Succeeded", f"{len(done):,} of {len(scenarios):,}", statuses, failed)]
    sentences, sections = ["No scenario has results yet."], []
    if len(done):
        headlines += _headlines(done)
        sentences = list(_story(done))
        sentence = "A figure that is zero in every scenario is left out."
        figures, table = side_by_side(done, "scenario"), figures_table(done, "scenario")
        sections.append(Section("Comparison", sentence, figures, [table]))
    if levers := _levers(scenarios):
        figures = [_response(done, x, y) for x in levers if x in SCALES for y in RESPONSES]
        sentence = "What differs from one scenario to the next."
        table = _lever_table(scenarios, levers)
        sections.append(Section("Levers", sentence, figures if len(done) > 1 else [], [table]))
    if len(others):
        rows = others.reset_index()[["scenario", "status", "error"]].to_numpy().tolist()
        table = first_rows("Scenarios", ("Scenario", "Status", "Error"), rows, "comparison")
        sections.append(Section("Without results", "These are in no chart.", tables=[table]))
    title = f"A sweep of {count(len(scenarios), 'scenario')}"
    return Page(title, "Scenarios compared", Opening(headlines, sentences), sections)


def _headlines(done: pd.DataFrame) -> Iterator[Headline]:
    if len(cost := done["cost_usd"].dropna()):
        yield Headline("Lowest bid cost", round_usd(cost.min()), str(cost.idxmin()))
        yield Headline("Highest bid cost", round_usd(cost.max()), str(cost.idxmax()))
    if len(top := done[["highest_price", "rt_highest_price"]].max(axis=1).dropna()):
        yield Headline("Highest price", usd(top.max()), f"per MWh, in {top.idxmax()}")
    short = int(_short_mwh(done).gt(0).sum())
    yield Headline("Short of energy", f"{short:,}", f"of {count(len(done), 'scenario')}", short > 0)


def _short_mwh(done: pd.DataFrame) -> pd.Series:
    return done[["shortage_mwh", "rt_shortage_mwh"]].max(axis=1)


def _story(done: pd.DataFrame) -> Iterator[str]:
    if len(price := done["load_price"].dropna()) and price.min() < price.max():
        yield (
            f"Load's day-ahead price ran from {usd(price.min())}/MWh in {price.idxmin()} "
            f"to {usd(price.max())}/MWh in {price.idxmax()}."
        )
    if (rent := done["congestion_rent_usd"]).max() > 0:
        yield f"Congestion rent was highest in {rent.idxmax()}, at {usd(rent.max(), 0)}."
    if (short := _short_mwh(done)).max() > 0:
        yield f"The worst shortage of energy was {number(short.max(), 1)} MWh, in {short.idxmax()}."
    else:
        yield "No scenario was short of energy."
    if (gap := done["gap"].max()) >= 5e-5:
        yield f"The widest gap was {gap:.2%}. Costs that differ by less may differ by chance."


def _levers(scenarios: pd.DataFrame) -> list[str]:
    settings = [name for name in scenarios.columns if name.startswith(SETTING_PREFIX)]
    every = ("date", *SCALES, *LISTS, *settings)
    return [name for name in every if scenarios[name].nunique(dropna=False) > 1]


def _response(done: pd.DataFrame, lever: str, figure: str) -> Figure:
    label, unit = LABELS[figure], UNITS[figure]
    layout = {
        "xaxis": charts.axis(term(lever), "times the case's"),
        "yaxis": charts.axis(label, unit),
    }
    dots = named_dots(done[lever], done[figure], unit)
    return Figure(f"{label} against {term(lever).lower()}", [dots], layout, height_px=280)


def _lever_table(scenarios: pd.DataFrame, levers: list[str]) -> Listing:
    cells = scenarios[levers].head(MOST_ROWS).astype(object).fillna("").reset_index()
    headings = ("Scenario", *(name.removeprefix(SETTING_PREFIX) for name in levers))
    note = "A blank date or setting is the case's own."
    return Listing("Each scenario's levers", headings, cells.to_numpy().tolist(), note)
