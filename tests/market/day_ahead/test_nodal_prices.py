"""LMPs, their components, and the prices of aggregates."""

import math

import pytest

from tests.market.clearing import clear, generator, line, load, resource

# Two thirds of a transfer take the direct line, so 1-3 carries (2 x G1 + G2 - load at 2) / 3.
TRIANGLE = (line("1", "2"), line("2", "3"), line("1", "3", limit_mw=200))
OFFERS = (generator("G1", (0, 500, 20), at="1"), generator("G2", (0, 500, 50), at="2"))


def test_three_buses_price_at_the_cost_of_one_more_mw():
    """PRC-1, PRC-2 and PRC-4: the first worked example."""
    day = clear(*TRIANGLE, *OFFERS, load("L2", 100, at="2"), load("L3", 300, at="3"))
    assert day.mw() == {"G1": 300, "G2": 100, "L2": -100, "L3": -300}
    assert day.limits() == {"13": 90}
    assert day.lmp() == {"1": 20, "2": 50, "3": 80}
    assert day.lmp("reference_weight") == {"1": 0, "2": 0.25, "3": 0.75}
    assert day.lmp("energy") == {"1": 72.5, "2": 72.5, "3": 72.5}
    assert day.lmp("congestion") == {"1": -52.5, "2": -22.5, "3": 7.5}
    assert day.lmp("loss") == {"1": 0, "2": 0, "3": 0}


def test_each_hour_has_its_own_price_and_reference():
    """PRC-2, PRC-6."""
    loads = load("L2", [100, 100], at="2"), load("L3", [300, 100], at="3")
    day = clear(*TRIANGLE, *OFFERS, *loads, hours=2)
    assert day.lmp()["3"] == [80, 20]
    assert day.lmp("reference_weight")["3"] == [0.75, 0.5]
    starts = day.rows("lmps")["interval_start"].unique().tolist()
    assert starts == ["2026-07-15T00:00:00-07:00", "2026-07-15T01:00:00-07:00"]


def test_the_reference_follows_the_load_that_cleared():
    """PRC-2: the $10 bid at bus 2 buys nothing, so it has no weight."""
    day = clear(*TRIANGLE, *OFFERS, load("L2", None, (0, 900, 10), at="2"), load("L3", 330, at="3"))
    assert day.lmp("reference_weight") == {"1": 0, "2": 0, "3": 1}
    assert day.lmp("energy")["1"] == 80


def test_losses_are_generated_and_priced():
    """PRC-3: 100 MW lose 0.015 x 100^2 / 100 = 1.5 MW, and one more MW loses 0.03."""
    day = clear(line("A", "B", r_pu=0.015), generator("G", (0, 500, 38.8)), load("L", 98.5, at="B"))
    assert day.mw()["G"] == pytest.approx(100, abs=2e-3)
    assert day.column("balances", "losses_mw", "island") == pytest.approx({"A": 1.5}, abs=2e-3)
    assert day.lmp() == pytest.approx({"A": 38.8, "B": 40}, abs=0.01)
    assert day.lmp("loss") == pytest.approx({"A": -1.2, "B": 0}, abs=0.01)


def test_losses_can_be_switched_off():
    parts = line("A", "B", r_pu=0.015), generator("G", (0, 500, 40)), load("L", 100, at="B")
    day = clear(*parts, rules={"losses": False})
    assert (day.mw()["G"], day.lmp()) == (100, {"A": 40, "B": 40})


def test_losses_make_a_near_offer_cheaper_than_a_far_one():
    """PRC-3: the far unit is worth running only until 40 / (1 - 0.001 x flow) reaches 42."""
    day = clear(
        line("A", "B", r_pu=0.05),
        generator("Far", (0, 40, 40), (40, 500, 45)),
        generator("Near", (0, 500, 42), at="B"),
        load("L", 100, at="B"),
    )
    assert day.mw() == pytest.approx({"Far": 40, "Near": 60.8, "L": -100}, abs=2e-3)
    assert day.lmp() == pytest.approx({"A": 42 * 0.96, "B": 42}, abs=0.01)


def test_the_reference_is_the_cleared_load_even_when_losses_choose_who_is_cut():
    """PRC-2, PRC-3: by symmetry the two loads would swap places in every round."""
    day = clear(
        line("A", "B", r_pu=0.02),
        line("A", "C", r_pu=0.02),
        generator("G", (0, 150, 20)),
        load("LB", 100, at="B"),
        load("LC", 100, at="C"),
    )
    mw = day.mw()
    share = mw["LB"] / (mw["LB"] + mw["LC"])
    assert day.lmp("reference_weight")["B"] == pytest.approx(share, abs=1e-3)


def test_a_lap_spreads_its_load_and_a_hub_averages_its_buses():
    """PRC-9, PRC-10, PRC-13: the first example again, with its load at a LAP."""
    aggregates = """
        aggregate,kind,bus,weight
        LAP,default_lap,2,1
        LAP,default_lap,3,3
        HUB,hub,1,0.6
        HUB,hub,2,0.4
    """
    day = clear(*TRIANGLE, *OFFERS, load("L", 400, at="LAP"), aggregates=aggregates)
    assert day.mw() == {"G1": 300, "G2": 100, "L": -400}
    assert day.lmp() == {"1": 20, "2": 50, "3": 80, "LAP": 72.5, "HUB": 32}


# Of a MW sent to the load at C, AC carries 0.5 from A and 0.01 from B.
WEAK_LOOP = (line("A", "C", 1, limit_mw=50), line("A", "B", 0.98), line("B", "C", 0.02))
WEAK_MARKET = (
    generator("GA", (0, 500, 20)),
    generator("GB", (0, 100, 10), at="B"),
    generator("GC", (0, 500, 70), at="C"),
    load("L", 300, at="C"),
)
WEAK_AGGREGATES = """
    aggregate,kind,bus,weight
    HUB,hub,A,0.5
    HUB,hub,B,0.5
    FAINT,hub,A,0.03
    FAINT,hub,C,0.97
    CUSTOM,custom_lap,A,0.5
    CUSTOM,custom_lap,B,0.5
"""


def test_a_factor_under_the_threshold_flows_but_is_not_priced():
    """PRC-8, PRC-10: GB's 1 MW on the line leaves GA 98, and the line is worth 50 / 0.5."""
    day = clear(*WEAK_LOOP, *WEAK_MARKET, aggregates=WEAK_AGGREGATES)
    assert day.mw() == {"GA": 98, "GB": 100, "GC": 102, "L": -300}
    assert (day.limits(), day.limits("full_factors")) == ({"AC": 100}, {"AC": 0})
    # The hub's own factor is 0.255, the faint one's 0.015, and the custom LAP's 0.25.
    assert day.lmp() == {"A": 20, "B": 70, "C": 70, "HUB": 44.5, "FAINT": 70, "CUSTOM": 45}


def test_with_no_threshold_every_factor_is_priced():
    rules = {"effectiveness_threshold": 0}
    day = clear(*WEAK_LOOP, *WEAK_MARKET, aggregates=WEAK_AGGREGATES, rules=rules)
    assert day.lmp() == {"A": 20, "B": 69, "C": 70, "HUB": 44.5, "FAINT": 68.5, "CUSTOM": 44.5}


def test_an_ineffective_bid_is_not_moved_to_relieve_a_limit():
    """PRC-8: moving GB would cost $100 for each MW of relief, yet the limit gives way."""
    day = clear(
        line("A", "C", 1, limit_mw=2),
        *WEAK_LOOP[1:],
        generator("GB", (0, 500, 10), at="B"),
        generator("GC", (0, 500, 11), at="C"),
        load("L", 300, at="C"),
    )
    assert day.mw()["GB"] == 300
    assert day.limits("relaxed_mw") == {"AC": 1}


def test_a_limit_that_never_settles_gets_its_full_factors():
    """PRC-8: AC carries 0.03 of GA and 0.02 of GB, so each round undoes 2/3 of the last.

    With full factors, 0.03 x GA + 0.02 x (3000 - GA) = 70, and the line is worth 1 / 0.01.
    """
    day = clear(
        line("A", "C", 0.97, limit_mw=70),
        line("A", "B", 0.01),
        line("B", "C", 0.02),
        generator("GA", (0, 3000, 20)),
        generator("GB", (0, 3000, 21), at="B"),
        load("L", 3000, at="C"),
    )
    assert day.limits("full_factors") == {"AC": 1}
    assert day.mw() == {"GA": 1000, "GB": 2000, "L": -3000}
    assert (day.limits(), day.lmp()) == ({"AC": 100}, {"A": 20, "B": 21, "C": 23})


def test_a_phase_shifter_and_a_tap_steer_flow():
    """Susceptances are 1,000 and 500 MW a radian, and 0.03 rad drives 10 MW round the loop."""
    day = clear(
        line("A", "B", branch="plain"),
        line("A", "B", branch="shifter", tap=2, shift_deg=math.degrees(0.03)),
        generator("G", (0, 500, 20)),
        load("L", 90, at="B"),
    )
    assert day.flows() == {"plain": 70, "shifter": 20}


def test_a_series_capacitor_draws_flow():
    """The path through M has reactance 0.15 - 0.1, so it takes two thirds."""
    day = clear(
        line("A", "B"),
        line("A", "M", 0.15, limit_mw=60),
        line("M", "B", -0.1),
        generator("GA", (0, 500, 20)),
        generator("GB", (0, 500, 50), at="B"),
        load("L", 120, at="B"),
    )
    assert day.flows() == {"AB": 30, "AM": 60, "MB": 60}
    assert day.limits() == {"AM": 45}


def test_an_import_and_an_export_net_out_at_an_intertie():
    day = clear(
        resource("import", "In", (0, 300, 10), at="TIE"),
        resource("export", "Out", (0, 30, 90), at="TIE"),
        generator("G", (0, 500, 40)),
        load("L", 200),
        interties="intertie,bus,import_limit_mw\nTIE,A,100",
    )
    assert day.mw() == {"In": 130, "Out": -30, "G": 100, "L": -200}
    assert (day.limits(), day.lmp()) == ({"TIE": 30}, {"A": 40, "TIE": 10})


def test_an_export_limit_raises_the_price_at_the_intertie():
    day = clear(
        resource("export", "Out", (0, 300, 90), at="TIE"),
        generator("G", (0, 500, 40)),
        interties="intertie,bus,export_limit_mw\nTIE,A,100",
    )
    assert day.mw() == {"Out": -100, "G": 100}
    assert (day.limits("direction"), day.lmp()) == ({"TIE": -1}, {"A": 40, "TIE": 90})
