"""Ratings, nomograms, contingencies, outages and islands (PRC-32, PRC-33)."""

import pytest

import gridclear
from tests.market.clearing import clear, generator, line, load

POCKET = (
    generator("North", (0, 500, 20), at="N"),
    generator("South", (0, 500, 50), at="S"),
    load("L", 300, at="S"),
)


def circuits(count, **ratings):
    return [line("N", "S", branch=f"C{number}", **ratings) for number in range(1, count + 1)]


def test_a_line_binds_backwards_too():
    day = clear(line("S", "N", limit_mw=100), *POCKET)
    assert (day.flows(), day.limits("direction")) == ({"SN": -100}, {"SN": -1})
    assert (day.limits(), day.lmp()) == ({"SN": 30}, {"N": 20, "S": 50})


def test_a_nomogram_limits_a_weighted_sum():
    """Each circuit carries half, so the sum is 0.75 of the transfer."""
    nomograms = "nomogram,branch,coefficient,limit_mw\nPATH,C1,1,150\nPATH,C2,0.5,"
    day = clear(*circuits(2), *POCKET, nomograms=nomograms)
    assert day.mw()["North"] == 200
    assert day.limits() == {"PATH": 40}


def test_a_nomogram_limits_only_one_direction():
    day = clear(*circuits(1), *POCKET, nomograms="nomogram,branch,coefficient,limit_mw\nUP,C1,-1,9")
    assert day.mw()["North"] == 300


def test_derates_and_bias_hold_in_their_own_hours():
    derates = """
        constraint,hour,limit_mw,bias_mw
        NS,2,120,
        NS,3,,30
        NS,4,120,-30
    """
    day = clear(line("N", "S", limit_mw=200), *POCKET, derates=derates, hours=4)
    assert day.mw()["North"] == [200, 120, 170, 150]


def test_an_outage_changes_the_shift_factors_of_its_hour():
    day = clear(*circuits(2, limit_mw=100), *POCKET, branch_outages="branch,hour\nC2,2", hours=2)
    assert day.flows() == {"C1": [100, 100], "C2": [100, 0]}
    assert day.limits()["C1"][1] == 30


def test_a_contingency_is_held_to_the_emergency_rating():
    ratings = circuits(2, limit_mw=100, emergency_limit_mw=130)
    day = clear(*ratings, *POCKET, contingencies="contingency,branch\nlose C2,C2")
    assert day.flows() == {"C1": 65, "C2": 65}
    (limit,) = day.rows("constraints").itertuples()
    assert (limit.constraint, limit.contingency) == ("C1", "lose C2")
    assert (limit.flow_mw, limit.limit_mw, limit.shadow_price) == pytest.approx((130, 130, 30))


def test_the_worst_contingency_may_lose_two_branches():
    contingencies = "contingency,branch\nsingle,C2\ntower,C2\ntower,C3"
    day = clear(*circuits(3, limit_mw=120), *POCKET, contingencies=contingencies)
    assert day.mw()["North"] == 120
    assert day.rows("constraints")["contingency"].tolist() == ["tower"]


def test_a_contingency_is_skipped_only_while_it_would_split_the_grid():
    day = clear(
        line("N", "S", branch="C1", limit_mw=100),
        line("N", "S", branch="C2", limit_mw=250),
        *POCKET,
        contingencies="contingency,branch\nlose C2,C2",
        branch_outages="branch,hour\nC1,2",
        hours=2,
    )
    assert day.mw()["North"] == [100, 250]
    assert "would split the grid: lose C2" in day.warnings


def test_an_island_balances_and_prices_by_itself():
    outages = "branch,hour\nNS,2"
    day = clear(line("N", "S"), *POCKET, load("LN", 40, at="N"), branch_outages=outages, hours=2)
    assert day.mw() == {"North": [340, 40], "South": [0, 300], "L": [-300] * 2, "LN": [-40] * 2}
    assert day.lmp("energy") == {"N": [20, 20], "S": [20, 50]}


@pytest.mark.parametrize(("x_to_north", "nearest"), [(0.3, "S"), (0.1, "N"), (0.2, "N")])
def test_a_disconnected_bus_copies_the_nearest_price(x_to_north, nearest):
    """PRC-5: by summed reactance, and by name in a tie. Its offer cannot run."""
    day = clear(
        line("N", "S", limit_mw=100),
        line("X", "N", x_to_north),
        line("X", "S", 0.2),
        *POCKET,
        generator("Stranded", (0, 100, 1), at="X"),
        branch_outages="branch\nXN\nXS",
    )
    assert day.mw()["Stranded"] == 0
    assert day.lmp()["X"] == {"N": 20, "S": 50}[nearest]
    assert day.lmp("congestion")["X"] == {"N": -30, "S": 0}[nearest]
    assert "(PRC-5): X" in day.warnings


def test_disconnected_load_is_named_and_a_lap_moves_to_its_live_buses():
    day = clear(
        line("A", "B"),
        line("A", "X"),
        generator("G", (0, 500, 20)),
        load("Wide", 100, at="LAP"),
        load("Dark", 30, at="X"),
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,B,1\nLAP,default_lap,X,1",
        branch_outages="branch\nAX",
        through="day-ahead",
    )
    assert day.flows() == {"AB": 100, "AX": 0}
    assert day.shortages() == {("disconnected", "Dark"): 30}


def test_a_dc_line_joins_two_islands():
    dc_lines = "dc_line,from_bus,to_bus,min_mw,max_mw\nDC,S,N,-80,200"
    day = clear(*POCKET, buses="bus\nN\nS", dc_lines=dc_lines, through="day-ahead")
    assert day.column("transfers", "flow_mw", "dc_line") == {"DC": -80}
    assert day.lmp() == {"N": 20, "S": 50}


def test_a_dc_line_relieves_the_ac_line_beside_it():
    dc_lines = "dc_line,from_bus,to_bus,min_mw,max_mw\nDC,N,S,0,80"
    day = clear(line("N", "S", limit_mw=100), *POCKET, dc_lines=dc_lines)
    assert (day.mw()["North"], day.flows()) == (180, {"NS": 100})


def test_reactances_that_cancel_are_refused_by_name():
    with pytest.raises(gridclear.InputError, match="CAP"):
        clear(line("N", "S"), line("N", "S", -0.1, branch="CAP"), *POCKET)
