"""A day's page, against figures worked out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gridclear
from api.report.narrowing import view_of
from api.report.pages.day import day_page
from api.report.rendering import render
from api.report.sections.commitment import commitment
from api.report.sections.price_map import MOST_DOTS, _thinned
from api.report.sections.prices import prices
from api.report.view import View
from cluster.results.results import RESULT_TABLES
from tests.api.report.reports import BUS, SC, UNIT, figures_of, text_of, without_scripts
from tests.cases import case_of


@pytest.fixture(scope="module")
def page(day):
    return day_page(View(day))


def section(page, title):
    return next(each for each in page.sections if each.title == title)


def with_rows(results, name, rows):
    table = RESULT_TABLES[name].complete(pd.DataFrame(rows))
    return View(replace(results, tables={**results.tables, name: table}))


def test_it_opens_with_the_highest_price_and_the_limit_behind_it(page):
    headlines = {each.label: each.value for each in page.opening.headlines}
    assert headlines == {
        "Day-ahead load price": "$37.68",  # (100 * 20 + 280 * 44) / 380
        "Highest price": "$44.00",
        "Congestion rent": "$4,800",  # 200 MW * (44 - 20)
        "Energy short": "0.0 MWh",
        "Bids mitigated": "1",
        "Uplift": "$0",
    }
    peak, scarcity, mitigation = page.opening.sentences
    assert f"$44.00/MWh, at {BUS} in hour 2 (01:00)" in peak
    assert peak.endswith("Congestion on NS put it $24.00 above N.")
    assert scarcity == "Neither energy nor reserves fell short."
    assert f"{UNIT} from $150.00 to $44.00/MWh" in mitigation


def test_the_map_colours_each_bus_and_draws_a_line_only_while_it_binds(page):
    (figure,) = section(page, "Price map").figures
    first, second = (option.traces for option in figure.control.options)
    assert figure.control.start == 1
    assert dict(first[1]["marker"]["color"]) == {"N": 20, BUS: 20}
    assert dict(second[1]["marker"]["color"]) == {"N": 20, BUS: 44}
    assert first[2]["text"] == []
    assert second[2]["text"] == ["NS\nLimit 200 MW, shadow price $24.00/MWh"]


def test_the_stack_is_of_mitigated_bids(page):
    curve, cleared = section(page, "Supply").figures[0].control.options[1].traces
    assert (list(curve["x"]), list(curve["y"])) == ([0, 500, 700], [20, 44, 44])
    assert cleared["x"] == [280]


def test_a_bid_is_drawn_before_and_after(page):
    submitted, mitigated = section(page, "Mitigation").figures[0].control.options[0].traces
    assert (set(submitted["y"]), set(mitigated["y"])) == ({150}, {44})


def test_money_nets_by_party(page):
    nets = {row[0]: row[3] for row in section(page, "Money").tables[0].rows}
    assert nets["NORTHCO"] == "\N{MINUS SIGN}6,000.00"  # 300 MWh at $20
    assert nets[SC] == "\N{MINUS SIGN}3,520.00"  # 80 MWh at $44
    assert nets["Total"] == "0.00"


def test_real_time_prices_are_placed_in_their_intervals(day):
    times = [("ifm", 2, 0, 30), ("fmm", 2, 3, 40), ("rtd", 2, 12, 50)]
    rows = [
        {"market": m, "hour": h, "interval": i, "lmp": x, "location": "N"} for m, h, i, x in times
    ]
    rtd, fmm, ifm = prices(with_rows(day, "lmps", rows)).figures[0].control.options[0].traces
    assert [list(line["x"] * 60) for line in (ifm, fmm, rtd)] == [[60, 120], [90, 105], [115, 120]]
    assert rtd["text"][0] == "hour 2 (01:55)"


def test_commitment_names_the_market_that_made_it(day):
    online = {"A": (1, 1, 1), "B": (0, 1, 1), "C": (0, 0, 1), "D": (1, 1, 0), "E": (0, 0, 0)}
    rows = [
        {"resource": unit, "market": market, "hour": 1, "online": bool(state)}
        for unit, states in online.items()
        for market, state in zip(("ifm", "ruc", "fmm"), states, strict=True)
    ]
    cells = commitment(with_rows(day, "commitments", rows)).figures[0].traces[0]
    assert sorted(row[0] for row in cells["text"]) == [
        "A\nDay-ahead",
        "B\nAdded by RUC",
        "C\nAdded in real time",
        "D\nOff in real time",
        "E\nOffline",
    ]


def test_every_axis_has_a_unit_or_names(page):
    for figure in figures_of(render(page).decode()):
        axes = [axis for name, axis in figure["layout"].items() if name.endswith("axis")]
        assert len(axes) == 2 or figure["traces"][0]["type"] == "sankey"
        for axis in axes:
            named = "ticktext" in axis or axis.get("visible") is False
            assert named or axis["title"]["text"].endswith(")")


def test_names_are_text_to_the_browser_and_to_plotly(page):
    html = without_scripts(render(page).decode())
    for name in (BUS, UNIT, SC):
        assert name not in html
        assert name not in str(figures_of(html))
        assert name in text_of(html)
    assert "&lt;b&gt;x&lt;/b&gt;" in figures_of(html)[0]["traces"][1]["text"]


def test_an_sc_s_view_holds_nothing_of_others(day):
    view = view_of(replace(day, summary={**day.summary, "warnings": ["SECRET"]}), "NORTHCO")
    held = [rows.to_csv() for rows in (*view.results.tables.values(), *view.case.tables.values())]
    for secret in (UNIT, SC, "CITYCO", "LOAD", "SECRET", "objective_usd'"):
        assert secret not in "".join(held) + str(view.results.summary)
    assert view["constraints"]["flow_mw"].isna().all()
    assert "you are owed $6,000.00" in section(day_page(view), "Money").sentence


@pytest.mark.parametrize("sc", [SC, "CITYCO", "A STRANGER"])
def test_any_sc_gets_the_public_prices(day, sc):
    assert "$44.00" in text_of(render(day_page(view_of(day, sc))).decode())


@pytest.mark.long
def test_a_one_bus_day_has_no_map_and_names_its_shortage():
    case = case_of(
        resources="resource,sc,kind,location,pmax_mw\nG,S,generator,A,100\nL,S,load,A,",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20",
        self_schedules="resource,mw\nL,130",
    )
    page = day_page(View(gridclear.run(case, through="ifm", executor="inline")))
    assert not {"Price map", "Money"} & {each.title for each in page.sections}
    assert "Energy short 30.0 MWh" in text_of(render(page).decode())


def test_a_crowded_map_keeps_each_hour_s_extremes():
    draw = np.random.default_rng(1)
    places = pd.DataFrame(draw.random((6000, 2)), columns=["x", "y"])
    every = pd.DataFrame(draw.normal(40, 5, (6000, 3)))
    shown = _thinned(every, places)
    assert MOST_DOTS / 2 < len(shown) <= MOST_DOTS + 6
    assert shown.agg(["min", "max"]).equals(every.agg(["min", "max"]))
