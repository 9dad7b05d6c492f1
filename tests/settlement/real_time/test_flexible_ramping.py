import numpy as np

from tests.cases import case_of
from tests.settlement.results import Day


def market(up=(0, 0), down=(0, 0), city=-60, town=-40):
    """The prices are the FMM's and RTD's."""
    case = case_of(
        resources="""
            resource,sc,kind,location
            G,GENCO,generator,A
            W,WIND,generator,A
            L1,CITY,load,A
            L2,TOWN,load,A"""
    )
    day = Day(case).price("ifm fmm rtd", 0).schedule(G=70, W=30, L1=-60, L2=-40)
    for direction, prices in (("up", up), ("down", down)):
        for run, price in zip(("fmm", "rtd"), prices, strict=True):
            day.add("flex_prices", run, direction=direction, price=price)
    return day.meter("L1", city).meter("L2", town)


def award(day, fmm_mw, rtd_mw, direction="up"):
    for run, mw in (("fmm", fmm_mw), ("rtd", rtd_mw)):
        day.add("flex_awards", run, resource="G", **{f"{direction}_mw": mw})
    return day


def test_forecast_movement_earns_the_up_price_less_the_down_price():
    """SET-47: 36 MW a quarter is 12 in five minutes, at $5; RTD adds 6 MW, at $10."""
    day = market(up=(7, 10), down=(2, 0)).dispatch("G", 70, fmm_next=106, next_mw=88)
    day.dispatch("W", 30)
    assert day.settle().usd("SET-47") == {"GENCO": -120, "CITY": 72, "TOWN": 48}


def test_rtd_settles_the_change_in_an_award_and_a_residue_goes_by_demand():
    """SET-48, SET-49: 24 MW at $5, less 12 at $2, with no surprise to blame."""
    day = award(market(down=(5, 2)).dispatch("G", 70).dispatch("W", 30), 24, 12, "down")
    statement = day.settle()
    assert statement.usd("SET-48") == {"GENCO": -96}
    assert statement.usd("SET-49") == {"CITY": 57.6, "TOWN": 38.4}


def test_over_delivery_rescinds_the_award_and_then_the_movement():
    """SET-48: 18 MW over takes the award's 12 and 6 of the movement's 24."""
    day = market(up=(0, 10)).dispatch("G", 70, next_mw=94, meter=88).dispatch("W", 30)
    statement = award(day, 0, 12).settle()
    assert statement.usd("SET-48") == {}
    assert statement.usd("SET-47")["GENCO"] == -180


def test_under_delivery_leaves_an_upward_award_whole():
    day = market(up=(0, 10)).dispatch("G", 70, meter=50).dispatch("W", 30)
    assert award(day, 0, 12).settle().usd("SET-48") == {"GENCO": -120}


def test_uncertainty_is_charged_to_those_who_caused_it():
    """SET-49: load came in 9 MW over each advisory run and wind 3 under, and only TOWN ran over."""
    day = market(up=(0, 10), city=-55, town=-45).dispatch("G", 70).dispatch("W", 30, next_mw=33)
    day.add("demand", "rtd", location="A", mw=100, next_mw=np.full(12, 91))
    assert award(day, 0, 12).settle().usd("SET-49") == {"TOWN": 90, "WIND": 30}
