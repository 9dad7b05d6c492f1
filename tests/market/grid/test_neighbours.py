"""Neighbouring areas, metered subsystems and connections."""

import shutil
from pathlib import Path

import pytest

import gridclear
from api.tables.visibility import within_own_rows
from tests.market.clearing import clear, generator, line, load, resource
from tests.market.real_time.days import column
from tests.tampering import shifted

EXAMPLE = Path(__file__).parents[3] / "examples" / "network" / "neighbours"
ACROSS = (
    generator("CHEAP", (0, 300, 20), at="A"),
    generator("DEAR", (0, 300, 50), at="B"),
    load("TOWN", 100, at="B"),
)
RATED = {"r_pu": 0.01, "limit_mw": 60}
OUTSIDE = "bus,area\nA,WEST\nB,WEST"


def verified(day):
    assert gridclear.verify(day.results).failures == ()
    return day


def losses_mw(day):
    return day.rows("balances")["losses_mw"].sum()


def test_a_neighbour_keeps_its_own_limits_and_losses():
    """PRC-7, PRC-35, PRC-39"""
    day = clear(*ACROSS, line("A", "B", **RATED), buses=OUTSIDE, areas="area\nWEST")
    assert (day.mw()["CHEAP"], day.lmp(), losses_mw(day)) == (100, {"A": 20, "B": 20}, 0)
    assert day.column("overloads", "overload_mw", "area") == {"WEST": 40}


@pytest.mark.long
def test_an_agreement_prices_its_losses_and_an_iso_line_is_enforced():
    """PRC-35, PRC-39"""
    grid = line("A", "B", **RATED, iso_controlled=True)
    day = verified(clear(*ACROSS, grid, buses=OUTSIDE, areas="area,priced_losses\nWEST,true"))
    assert (day.flows(), day.lmp()) == ({"AB": 60}, {"A": 20, "B": 50})
    assert losses_mw(day) == pytest.approx(0.36)


@pytest.mark.parametrize(("follows", "lost_mw"), [(False, 1.021), (True, 0)])
@pytest.mark.long
def test_a_subsystem_is_told_of_its_overloads(follows, lost_mw):
    """PRC-38. One that follows its load supplies its own losses; else 0.01 x 101.021² / 100 MW."""
    day = clear(
        *ACROSS,
        line("A", "B", **RATED),
        resource("load", "MEMBER", at="C", mss="MUNI", sc="CITY"),
        line("B", "C"),
        buses="bus,mss\nA,MUNI\nB,MUNI\nC,MUNI",
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,B,1",
        subsystems=f"""
            mss,sc,lap,settlement,default_lap,load_following
            MUNI,CITY,C,net,LAP,{follows}
        """,
    )
    assert verified(day).column("overloads", "overload_mw", "sc") == {"CITY": 40 + lost_mw}
    assert losses_mw(day) == pytest.approx(lost_mw, abs=1e-3)


@pytest.mark.long
def test_a_generator_injects_at_its_connection_and_is_paid_at_its_meter():
    """PRC-35: REMOTE's 30 MW use the 100 MW line, but earn the south's $50."""
    day = clear(
        generator("NORTH", (0, 300, 20), at="N"),
        generator("SOUTH", (0, 300, 50), at="S"),
        generator("REMOTE", (0, 30, 10), at="S", connection="N"),
        load("TOWN", 200, at="S"),
        line("N", "S", limit_mw=100),
        through="day-ahead",
    )
    assert day.mw() == {"NORTH": 70, "SOUTH": 100, "REMOTE": 30, "TOWN": -200}
    paid = column(day.results, "statement_lines", "amount_usd", rule="SET-5", resource="REMOTE")
    assert paid == [-1500]


@pytest.mark.long
def test_pricing_points_share_their_intertie():
    """PRC-39: 50 MW go to the cheaper of two points, and the other's bid sets both prices."""
    day = clear(
        resource("import", "PLAIN", (0, 100, 30), at="IN"),
        resource("import", "AGREED", (0, 40, 10), at="DAM"),
        generator("HOME", (0, 300, 50), at="A"),
        load("TOWN", 200, at="A"),
        line("X", "A"),
        interties="intertie,bus,import_limit_mw\nTIE,A,50",
        aggregates="aggregate,kind,bus,weight,intertie\nIN,ibaa_import,X,1,TIE\nDAM,meea,X,1,TIE",
    )
    assert (day.mw()["PLAIN"], day.mw()["AGREED"]) == (10, 40)
    assert (day.lmp()["IN"], day.lmp()["DAM"], day.limits()) == (30, 30, {"TIE": 20})


def example(folder, through, **tables):
    """Its default point and the intertie's bus are at $20, and the agreed point is at $50."""
    case = shutil.copytree(EXAMPLE, folder / "case")
    for name, text in tables.items():
        (case / f"{name}.csv").write_text(text)
    return gridclear.run(case, through=through, executor="inline", gap=0)


def owed_usd(results, rule):
    lines = results["statement_lines"]
    lines = lines[(lines["rule"] == rule) & (lines["resource"] == "AGREED")]
    return lines.groupby("charge")["amount_usd"].sum().round(2).to_dict()


@pytest.mark.parametrize(("upheld", "uncertified_mwh"), [(False, 15), (True, 25)])
@pytest.mark.long
def test_the_agreed_price_stands_until_a_challenge_is_upheld(tmp_path, upheld, uncertified_mwh):
    """PRC-40"""
    certificates = f"resource,mwh,challenged_mwh,upheld\nAGREED,25,10,{upheld}"
    results = example(tmp_path, "day-ahead", meea_certificates=certificates)
    assert owed_usd(results, "PRC-40") == {"Day-ahead uncertified energy": uncertified_mwh * 30}


@pytest.mark.long
def test_real_time_settles_what_it_changed(tmp_path):
    """PRC-7, PRC-40: AGREED adds 12 MW in real time, and one meter is 1 MWh short of that."""
    results = example(
        tmp_path,
        "real-time",
        self_schedules="resource,market,mw\nTOWN,,200\nPLAIN,,30\nAGREED,,48\nAGREED,real_time,60",
        meters="resource,hour,interval,mwh\nAGREED,1,6,4",
    )
    assert owed_usd(results, "PRC-40") == {
        "Day-ahead uncertified energy": 23 * 30,
        "FMM uncertified energy": 12 * 30,
        "RTD uncertified energy": -30,
    }
    assert owed_usd(results, "PRC-7") == {
        "Day-ahead external losses": 19.2,
        "FMM external losses": 4.8,
        "RTD external losses": -0.4,
    }
    assert gridclear.verify(results).failures == ()

    own = "rule == 'PRC-7' and resource == 'AGREED'"
    failures = gridclear.verify(shifted(results, "statement_lines", own, quantity=1)).failures
    assert any("what its agreement gives" in failure for failure in failures)


def test_an_sc_may_read_only_its_own_overloads():
    """PRC-38"""
    wanted = {"sc": ["CITY", "RIVAL"]}
    assert within_own_rows(None, "case", "overloads", "CITY", wanted) == {"sc": ["CITY"]}
