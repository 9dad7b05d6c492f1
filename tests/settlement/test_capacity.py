"""Mileage (SET-41), RUC rescission (SET-12, DA-26) and RMR contracts (SET-50)."""

from functools import cache

import numpy as np
import pytest

from settlement.ancillary.mileage import accuracy
from tests.cases import case_of
from tests.settlement.results import Day


@cache
def case_with(**tables):
    return case_of(
        buses="bus,zone\nA,north\nB,south",
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,A,1\nLAP,default_lap,B,3",
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,ra_mw
            G,GENCO,generator,A,20,150,110
            L,CITY,load,A,,,
            M,TOWN,load,LAP,,,""",
        **tables,
    )


def scheduled(lmp=30, **tables):
    day = Day(case_with(**tables)).schedule(G=100, L=-60, M=-40)
    return day.price("ifm", lmp).price("ifm", lmp, "LAP")


def run(day, mw=100, town_mw=-40, **dispatch):
    day.price("fmm rtd", 30).price("fmm rtd", 30, "LAP").meter("L", -60).meter("M", town_mw)
    return day.dispatch("G", mw, **dispatch).settle()


def regulating(**tables):
    day = scheduled(**tables).require("ifm fmm", reg_up=20)
    return day.reserve(
        "ifm", "G", "reg_up", 15, 0, mileage_mw=80, mileage_price=2, mileage_bid_price=1
    )


def test_with_no_signals_the_mileage_awarded_is_paid_and_demand_pays_for_it():
    """SET-41, BCR-9, BCR-11."""
    statement = regulating().settle()
    assert statement.usd("SET-41") == {"GENCO": -160, "CITY": 96, "TOWN": 64}
    account = statement.account("G", "ifm")
    assert (account["capacity"], account["revenue"]) == (80, 3000 + 160)


def test_instructed_mileage_is_split_by_award_and_scaled_by_accuracy():
    """SET-41, BCR-17: 120 MW at 90%, three quarters of it at $2 and a quarter at $6."""
    signals = "resource,product,mileage_mw,set_points_mw,deviations_mw\nG,reg_up,10,7500,750"
    day = regulating(regulation_signals=signals)
    statement = run(day.reserve("fmm", "G", "reg_up", 5, 0, mileage_price=6, mileage_bid_price=4))
    assert statement.usd("SET-41", by="charge", party="GENCO") == {
        "Regulation up day-ahead mileage": -162,
        "Regulation up real-time mileage": -162,
    }
    assert statement.account("G", "rtm") == {"capacity": 108, "revenue": 162, "net": -54}


def test_lost_accuracy_is_the_mean_of_the_last_ten_and_none_is_under_zero():
    """SET-41."""
    set_points_mw = np.array([0, *[100] * 11, 0, 0.0])
    deviations_mw = np.array([0, 300, 60, *[10] * 9, 0, 0.0])
    assert accuracy(set_points_mw, deviations_mw) == pytest.approx(
        [1, 0, 0.4, *[0.9] * 9, 0.85, 0.85]
    )


def in_ruc(price=6):
    """Of 40 MW of RUC capacity, 10 are RA."""
    return scheduled().add(
        "ruc_awards", "ruc", resource="G", capacity_mw=40, award_mw=30, price=price
    )


@pytest.mark.parametrize(
    ("dispatch", "missing_mw"),
    [
        ({"available": 128}, [12, 0, 0]),
        ({"available": 104}, [30, 0, 6]),
        ({"mw": 130, "meter": 122}, [0, 18, 0]),
        ({"mw": 130, "meter": 122, "available": 130}, [10, 8, 0]),
    ],
)
def test_ruc_capacity_that_is_missing_is_charged_back(dispatch, missing_mw):
    """SET-12, DA-26."""
    statement = run(in_ruc(), **dispatch)
    assert statement.usd("SET-12", resource="G") == {"GENCO": 6 * sum(missing_mw[:2])}
    shown = statement.tables["ruc_shortfalls"].filter(like="_mw").mean()
    assert shown.tolist() == pytest.approx(missing_mw)


def test_nothing_is_charged_back_within_the_band_or_at_no_price():
    """SET-12, DA-26."""
    assert run(in_ruc(), 130, meter=125).rows("SET-12").empty
    assert run(in_ruc(price=0), available=104).rows("SET-12").empty


def test_a_ruc_rescission_goes_to_negative_deviations():
    """SET-12: the unit is 8 MW short, and a load 4 MW over."""
    statement = run(in_ruc(), 130, town_mw=-44, meter=122)
    assert statement.usd("SET-12", resource="") == {"GENCO": -72, "TOWN": -36}


CONTRACT = """
    resource,condition,proxy_price,availability_usd,surcharge_usd,area,startup_adder_usd,min_load_adder_usd_per_h,energy_adder_usd_per_mwh
    G,1,25,1000,200,{},100,50,5"""


def under_contract(lmp, area="", **tables):
    day = scheduled(lmp, rmr_contracts=CONTRACT.format(area), **tables)
    day.offer("day_ahead", "G", (20, 150, 30)).commit("ifm", "G", startup=400, min_load=650)
    return day


def test_an_rmr_unit_s_shortfall_is_paid_once_and_without_its_adders():
    """SET-50, BCR-1: its costs are 300, 600 and 80 MWh at $25, and its reserve bid is free."""
    day = under_contract(20).reserve("ifm", "G", "spin", 10, 0, bid_price=7)
    statement = day.settle()
    assert statement.usd("BCR-25") == {"GENCO": -900}
    assert statement.usd("SET-50") == {"GENCO": -1200, "CITY": 720, "TOWN": 480}


def test_its_surplus_is_taken_back_and_its_area_pays():
    """SET-50: it earns $600 above its costs. A quarter of the LAP's 40 MWh lie in the north."""
    statement = run(under_contract(35, "north", rmr_costs="resource,cost_usd\nG,100"))
    assert statement.usd("SET-50", by="charge", party="GENCO") == {
        "RMR availability payment": -1000,
        "RMR surcharge payment": -200,
        "RMR additional cost": -100,
        "RMR excess revenue, IFM": 600,
    }
    assert statement.usd("SET-50", resource="") == {"CITY": 600, "TOWN": 100}


def test_an_rmr_dispatch_bars_commitment_costs():
    """BCR-4, BCR-7."""
    day = under_contract(20).add("rmr_dispatches", "ifm", resource="G", condition=1)
    assert day.settle().account("G", "ifm") == {"energy": 2000, "revenue": 1600, "net": 400}
