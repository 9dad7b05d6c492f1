"""The settlement rulebook's first example. An import that the FMM cuts plays its virtual supply."""

import pytest

from tests.cases import case_of
from tests.settlement.results import Day


@pytest.fixture(scope="module")
def statement():
    case = case_of(
        buses="bus\nN1\nN2\nN3",
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,N3,1",
        resources="""
            resource,sc,kind,location
            GA,A,generator,N1
            GB,B,generator,N2
            LA,A,load,LAP
            LB,B,load,LAP
            IV,V,import,N2""",
        crrs="crr,holder,source,sink,mw\nC,H,N1,LAP,100",
    )
    day = Day(case).schedule(GA=120, GB=72, IV=12, LA=-132, LB=-66)
    for market, energy, n1, n2 in (("ifm", 30, -4, 2), ("fmm", 40, -2, 1), ("rtd", 46, -2, 1)):
        day.price(market, energy, "N1", n1, -1).price(market, energy, "N2", n2, 0)
        day.price(market, energy, "LAP", n2, 1)
    day.dispatch("GA", 120, meter=114).dispatch("GB", 96, 102).dispatch("IV", 0)
    day.meter("LA", -126).meter("LB", -84).forecast("LAP", fmm=210, rtd=216)
    day.add("balances", "rtd", island="N1", losses_mw=3)
    day.add("constraints", "ifm", constraint="K", shadow_price=6, flow_mw=118, direction=1)
    day.add("shift_factors", "ifm", constraint="K", location="N1", factor=2 / 3)
    day.add("shift_factors", "ifm", constraint="K", location="LAP", factor=-1 / 3)
    return day.reserve("ifm", "GB", "spin", 15, 4).require("ifm fmm", spin=15).settle()


@pytest.mark.parametrize(
    ("rule", "usd"),
    [
        ("SET-5", {"A": 1356, "B": -126, "V": -384}),
        ("SET-10", {"A": -82.80, "B": -55.20}),
        ("SET-13", {"H": -600}),
        ("SET-14", {"ISO:crr_fund": -108}),
        ("SET-16", {}),
        ("SET-20", {"B": -984, "V": 492}),
        ("SET-21", {"B": -282}),
        ("SET-22", {"A": 258}),
        ("SET-24", {"A": -264, "B": 792}),
        ("SET-25", {"A": 79.20, "B": 52.80}),
        ("SET-27", {"A": 9, "B": 6}),
        ("SET-28", {"A": -5.40, "B": -3.60}),
        ("SET-29", {"A": -90, "B": -60}),
        ("SET-39", {"B": -60}),
        ("SET-44", {"A": 30.24, "B": 20.16}),
        ("SET-45", {"A": 5.76, "B": 3.84}),
    ],
)
def test_each_rule_posts_the_example_s_amounts(statement, rule, usd):
    assert statement.usd(rule) == usd


def test_nothing_else_is_posted(statement):
    """SET-4."""
    totals = statement.lines.groupby("party")["amount_usd"].sum().round(2).to_dict()
    assert totals == {"A": 1296, "B": -696, "V": 108, "H": -600, "ISO:crr_fund": -108}


def test_the_hourly_lap_price_is_published(statement):
    """SET-23: 12 MW at $42 and 6 MW at $48."""
    (row,) = statement.tables["lap_prices"].to_numpy().tolist()
    assert row == ["LAP", 1, *map(pytest.approx, [44, 42, 1, 1])]
