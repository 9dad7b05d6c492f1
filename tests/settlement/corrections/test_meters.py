"""BIL-3, BIL-6: submitted meters win, the rest are estimated, and estimates lapse."""

from textwrap import dedent

import pytest

from market.case.tables.settlement import METERS
from market.faults import InputError
from network.mapper import map_in_turn
from settlement.corrections.given import Given
from settlement.corrections.meters import Meters
from settlement.day import settle_day
from tests.cases import case_of
from tests.settlement.closed_hour import closed_hour
from tests.settlement.results import Day, Statement


def given(text=""):
    return Given.read(METERS, dedent(f"resource,hour,interval,mwh\n{text}").encode(), "late.csv")


def hourly_mwh(tables):
    sums = tables["meters"].groupby(["resource", "hour"])["mwh"].sum().round(6)
    return {name: sums[name].tolist() for name in sums.index.levels[0]}


def bases(tables):
    rows = tables["estimated_meters"].drop_duplicates(["resource", "hour"])
    return rows.groupby("resource")["basis"].agg(list).to_dict()


@pytest.fixture(scope="module")
def day():
    """Demand is 15% over its schedules in the first hour, and more in the second."""
    resources = """
        resource,sc,kind,location,pmax_mw
        G,S,generator,A,500
        I,S,import,A,50
        L,D,load,A,
        M,D,load,A,
        P,D,pump,A,30"""
    day = Day(case_of(hours=2, resources=resources)).schedule(G=100, I=24, L=-60, M=-40, P=-24)
    day.dispatch("G", 120, meter=108).dispatch("I", 24, meter=12).dispatch("P", -12)
    return day.meter("L", -70).meter("M", -45).forecast(fmm=100, rtd=[115, 116])


def test_what_is_not_submitted_is_estimated(day):
    _, tables = Meters(day.case, day.tables).first(given("M,,,3\nM,2,1,4"), all_estimated=False)
    assert hourly_mwh(tables) == {
        "G": [120, 120],
        "I": [12, 12],
        "L": [-60, -69],
        "M": [-36, -37],
        "P": [-24, -24],
    }
    assert bases(tables) == {
        "G": ["expected energy"] * 2,
        "L": ["schedule", "raised schedule"],
        "P": ["schedule"] * 2,
    }


def test_an_estimate_that_is_not_replaced_lapses_to_zero(day):
    first = Meters(day.case, day.tables).first(given("M,,,3"), all_estimated=False)
    case, tables, changes = Meters(*first).later(given("G,1,,9\nL,,,5"), lapse=True)
    mwh = {"G": [108, 0], "I": [12, 12], "L": [-60, -60], "M": [-36, -36], "P": [0, 0]}
    assert hourly_mwh(tables) == mwh
    assert bases(tables) == {"G": ["lapsed"], "P": ["lapsed"] * 2}
    found = changes[["resource", "hour", "old", "new", "cause"]].round(6).drop_duplicates()
    assert found.to_numpy().tolist() == [
        ["L", 2, -5.75, -5, "submitted"],
        ["P", 1, -2, 0, "estimate lapsed"],
        ["P", 2, -2, 0, "estimate lapsed"],
        ["G", 1, 10, 9, "submitted"],
        ["G", 2, 10, 0, "estimate lapsed"],
    ]
    assert Meters(case, tables).later(None, lapse=True)[2].empty


@pytest.mark.long
def test_the_old_cycle_first_estimates_everything_and_charges_no_ufe():
    day = closed_hour()
    case, tables = Meters(day.case, day.tables).first(None, all_estimated=True)
    assert hourly_mwh(tables) == {"GA": [120], "GB": [102], "IV": [0], "LA": [-132], "LB": [-66]}
    assert Statement(settle_day(case, tables, map_in_turn).tables).usd("SET-25") == {}

    case, tables, _ = Meters(case, tables).later(None, lapse=False)
    assert hourly_mwh(tables) == hourly_mwh(day.tables)
    statement = Statement(settle_day(case, tables, map_in_turn).tables)
    assert statement.usd("SET-25") == {"A": 79.20, "B": 52.80}


def test_a_subsystem_s_net_load_is_last_year_s_share_of_its_gross():
    case = case_of(
        resources="resource,sc,kind,location,pmax_mw,mss\nG,T,generator,A,90,M\nL,T,load,A,,M",
        subsystems="mss,sc,lap,settlement\nM,T,A,net",
        net_load_ratios="mss,month,ratio\nM,6,0.9\nM,7,0.25",
    )
    day = Day(case).schedule(G=48, L=-120).dispatch("G", 48).meter("L", -1).forecast(rtd=120)
    _, tables = Meters(case, day.tables).first(given("G,,,5"), all_estimated=False)
    # Net load is 0.25 * 120.
    assert hourly_mwh(tables) == {"G": [60], "L": [-90]}


def test_the_case_s_own_data_counts_as_submitted_until_it_is_corrected():
    case = case_of(
        resources="resource,sc,kind,location,pmax_mw\nR,S,demand_response,A,50\nL,D,load,A,",
        meters="resource,mwh\nL,2",
        response_meters="resource,consumption_mwh,baseline_mwh\nR,1,2",
    )
    day = Day(case).schedule(R=12, L=-12).dispatch("R", 12).meter("L", -24).forecast(rtd=24)
    case, tables = Meters(case, day.tables).first(given("R,1,3,0.5"), all_estimated=False)
    assert tables["estimated_meters"].empty
    assert hourly_mwh(tables) == {"L": [-24], "R": [11.5]}
    assert case["response_meters"]["interval"].tolist() == [1, 2, *range(4, 13)]


def test_an_unknown_resource_or_hour_is_refused_by_row(day):
    with pytest.raises(InputError) as refused:
        Meters(day.case, day.tables).first(given("G,1,1,1\nGG,1,1,1\nL,3,1,1"), all_estimated=False)
    places = [(fault.file, fault.row, fault.column) for fault in refused.value.faults]
    assert places == [("late.csv", 3, "resource"), ("late.csv", 4, "hour")]
