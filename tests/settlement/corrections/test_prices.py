"""BIL-7, SET-53: corrected prices, and the make-whole that follows from them."""

import numpy as np
import pytest

from market.faults import InputError
from network.mapper import map_in_turn
from settlement.corrections.given import Given
from settlement.corrections.prices import correct_prices
from settlement.corrections.tables import ORIGINAL_LMPS, PRICE_CORRECTIONS, PRICE_PARTS
from settlement.day import settle_day
from tests.cases import case_of
from tests.settlement.results import Day, Statement

HEADER = "market,hour,interval,location,lmp,energy,congestion,loss\n"


def corrected(day, *files):
    tables = day.tables | {"original_lmps": ORIGINAL_LMPS.complete()}
    for rows in files:
        given = Given.read(PRICE_CORRECTIONS, (HEADER + rows).encode(), "prices.csv")
        tables, changes = correct_prices(day.case, tables, given)
    return tables, changes


def settled(day, *files):
    return Statement(settle_day(day.case, corrected(day, *files)[0], map_in_turn).tables)


def price(tables, market, location, interval=0):
    rows = tables["lmps"].set_index(["market", "location", "interval"])
    return rows.loc[(market, location, interval), PRICE_PARTS].astype(float).round(6).tolist()


@pytest.fixture(scope="module")
def grid():
    case = case_of(
        buses="bus\nA\nB",
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,A,1\nLAP,default_lap,B,3",
        resources="resource,sc,kind,location\nL,D,load,LAP",
    )
    day = Day(case)
    for location in ("A", "B", "LAP"):
        day.price("ifm rtd", 30, location, 2, 1)
    return day.add("weights", "rtd", location="LAP", bus="A", factor=1.0)


def test_a_corrected_price_is_its_components_and_moves_its_lap(grid):
    tables, changes = corrected(
        grid, "ifm,1,,A,41,,,\nifm,1,,B,,34,,\nrtd,1,,A,,,,2\nrtd,1,5,A,,,,4"
    )
    assert price(tables, "ifm", "A") == [41, 30, 10, 1]
    assert price(tables, "ifm", "LAP") == [38, 33, 4, 1]
    assert price(tables, "rtd", "LAP", 4) == [34, 30, 2, 2]
    assert price(tables, "rtd", "LAP", 5) == [36, 30, 2, 4]
    lmps = tables["lmps"]
    assert np.allclose(lmps["lmp"], lmps[PRICE_PARTS[1:]].sum(axis=1))
    lap = changes.query("market == 'ifm' and location == 'LAP' and column == 'lmp'")
    assert lap[["old", "new", "cause"]].to_numpy().tolist() == [[33, 38, "follows its buses"]]


def test_a_lap_s_own_correction_wins(grid):
    tables, _ = corrected(grid, "ifm,1,,A,41,,,\nifm,1,,LAP,50,,,")
    assert price(tables, "ifm", "LAP") == [50, 30, 19, 1]


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("ifm,1,,lap,40,,,", "location", "Did you mean 'LAP'"),
        ("ifm,2,,A,40,,,", "hour", "outside 2026-07-15"),
        ("ifm,1,2,A,40,,,", "interval", "no interval 2"),
        ("fmm,1,,A,40,,,", "market", "no fmm prices"),
        ("ifm,1,,A,,,,", "lmp", "no price"),
        ("ifm,1,,A,40,30,2,1", "lmp", "come to 33, not 40"),
    ],
)
def test_a_bad_row_is_refused_by_its_number(grid, row, column, words):
    with pytest.raises(InputError, match=f"prices.csv, row 3, column {column}: .*{words}"):
        corrected(grid, f"rtd,1,,B,40,,,\n{row}")


@pytest.fixture(scope="module")
def example():
    case = case_of(resources="resource,sc,kind,location\nG,S,generator,A\nL,D,load,A\nM,E,load,A")
    day = Day(case).price("ifm", 40).schedule(G=150, L=-100, M=-50)
    return day.offer(
        "day_ahead", "L", (0, 50, "ordinary"), (50, 80, 80), (80, 100, 45), (100, 120, 9)
    )


def test_the_rulebook_s_fifth_example(example):
    statement = settled(example, "ifm,1,,A,60,,,")
    assert statement.usd("SET-53") == {"D": -300}
    assert statement.usd("SET-5")["D"] + statement.usd("SET-53")["D"] == 5700
    assert statement.usd("SET-9") == {"D": 200, "E": 100}


@pytest.mark.long
def test_make_whole_goes_by_the_price_that_the_market_cleared_at(example):
    assert settled(example, "ifm,1,,A,90,,,", "ifm,1,,A,60,,,").usd("SET-53") == {"D": -300}
    assert settled(example, "ifm,1,,A,90,,,", "ifm,1,,A,40,,,").usd("SET-53") == {}


@pytest.mark.long
def test_virtual_awards_are_made_whole_either_way_and_load_only_upward():
    resources = (
        "resource,sc,kind,location\nVS,S,virtual_supply,A\nVD,V,virtual_demand,A\nL,D,load,A"
    )
    day = Day(case_of(resources=resources)).price("ifm", 40).schedule(VS=30, VD=-10, L=-20)
    day.offer("day_ahead", "VS", (0, 20, 10), (20, 50, 40)).offer("day_ahead", "VD", (0, 10, 42))
    day.offer("day_ahead", "L", (0, 20, 20))
    assert settled(day, "ifm,1,,A,25,,,").usd("SET-53") == {"S": -10 * 15}
    assert settled(day, "ifm,1,,A,45,,,").usd("SET-53") == {"V": -10 * 3, "D": -20 * 25}


@pytest.mark.parametrize(("circular", "paid"), [("", {"X": -30}), ("I,E,day_ahead,real_time", {})])
def test_an_export_is_made_whole_for_what_the_fmm_added_unless_it_is_circular(circular, paid):
    case = case_of(
        resources="resource,sc,kind,location\nI,X,import,A\nE,X,export,A",
        circular_schedules=f"import,export,import_market,export_market\n{circular}",
    )
    day = Day(case).price("ifm fmm rtd", 40).schedule(I=12, E=-12)
    day.dispatch("I", 24).dispatch("E", -24).offer("real_time", "E", (0, 30, 50))
    statement = settled(day, "fmm,1,2,A,60,,,")
    # 12 MW for a quarter, at $10 over its bid.
    assert statement.usd("SET-53") == paid
    assert statement.usd("SET-29", charge="Energy offset for price corrections") == {
        party: -usd for party, usd in paid.items()
    }
