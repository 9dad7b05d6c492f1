"""What each election of a metered subsystem changes, on results written by hand."""

import numpy as np
import pytest

from market.contracts.subsystems import closing_ruc_points, with_ruc_points
from settlement.contracts.ruc_points import points
from tests.cases import case_of
from tests.settlement.results import Day

PRICES = {"A": 20, "B": 40, "C": 50, "LAP": 30}


def day_of(elections, g1=10, g2=30, load=60, **tables):
    """Its units are at A and B, and its load at C. The others supply or take the rest at A."""
    case = case_of(
        buses="bus\nA\nB\nC",
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,A,0.5\nLAP,default_lap,B,0.5",
        resources="""
            resource,sc,kind,location,mss
            G1,MUNI,generator,A,M
            G2,MUNI,generator,B,M
            HOMES,MUNI,load,C,M
            H,GEN,generator,A,
            L,TOWN,load,LAP,
        """,
        subsystems="mss,sc,lap,default_lap,settlement,load_following,ruc_opt_out,ruc_points\n"
        f"M,MUNI,C,LAP,{elections}",
        **tables,
    )
    day = Day(case).schedule(G1=g1, G2=g2, HOMES=-load, H=80 + load - g1 - g2, L=-80)
    for location, lmp in PRICES.items():
        day.price("ifm fmm rtd", 30, location, lmp - 30)
    return day


def metered(day, g1=10, g1_meter=None, load=60):
    day.dispatch("G1", g1, meter=g1_meter).dispatch("G2", 30).dispatch("H", 100)
    day.meter("HOMES", -load).meter("L", -80)
    return day.forecast("LAP", fmm=80, rtd=80).forecast("C", fmm=60, rtd=60)


@pytest.mark.parametrize(
    ("settlement", "load", "usd"),
    [("gross", 60, 60 * 30 - 10 * 20 - 30 * 40), ("net", 60, 20 * 50), ("net", 24, -16 * 35)],
)
def test_day_ahead_energy(settlement, load, usd):
    """SET-6, PRC-14."""
    assert day_of(f"{settlement},,,", load=load).settle().usd("SET-6") == {"MUNI": usd}


@pytest.mark.parametrize(("settlement", "share"), [("gross", 60 / 140), ("net", 20 / 100)])
def test_measured_demand_is_net_of_its_generation(settlement, share):
    """SET-3."""
    usd = day_of(f"{settlement},,,").settle().usd("SET-16")
    assert usd["MUNI"] == pytest.approx(share * sum(usd.values()), abs=0.01)


@pytest.mark.parametrize(
    ("settlement", "rule", "lmp"), [("gross", "SET-24", 30), ("net", "SET-22", 50)]
)
def test_load_deviation(settlement, rule, lmp):
    statement = metered(day_of(f"{settlement},,,"), load=72).settle()
    assert statement.usd(rule) == {"MUNI": 12 * lmp}


def test_following_energy_settles_in_rtd_and_costs_no_penalty():
    """SET-21, SET-55."""
    day = day_of("net,true,,", load_following="resource\nG1")
    statement = metered(day, g1=22, load=72).settle()
    assert [statement.usd(rule) for rule in ("SET-20", "SET-21", "SET-22", "SET-55")] == [
        {},
        {"MUNI": -600},
        {"MUNI": 600},
        {},
    ]


@pytest.mark.parametrize(("g1_meter", "usd"), [(11.8, 0), (23.8, 12 * 40), (2.2, 6 * 2 * 30)])
def test_the_penalty_beyond_the_band(g1_meter, usd):
    """SET-55. The band is 1.8 MW. It is no part of the energy offset (SET-29)."""
    statement = metered(day_of("gross,true,,"), g1_meter=g1_meter).settle()
    assert statement.usd("SET-55") == ({"MUNI": usd, "ISO:grid_management": -usd} if usd else {})
    assert "MUNI" not in statement.usd("SET-29")


@pytest.mark.parametrize(("settlement", "due"), [("gross", {"G1": -1300}), ("net", {"G1": -400})])
def test_a_net_subsystem_recovers_its_costs_as_one(settlement, due):
    """BCR-21. They cost $1,500 and $900, and earn $200 and $1,200 gross, or $2,000 net."""
    day = day_of(f"{settlement},,,").offer("day_ahead", "G1", (0, 10, 150))
    statement = day.offer("day_ahead", "G2", (0, 30, 30)).settle()
    assert statement.usd("BCR-25", by="resource") == due


def test_ruc_points():
    """DA-27, the worked example: gaps of 2, 4, 8 and 16 MW on a forecast of 150."""
    forecast_mw, scheduled_mw = np.full((1, 1), 150.0), np.full((1, 1), 140.0)
    gaps_mw = np.array([[2, 3, 4, 7.5, 8, 15, 16]]).T
    assert points(forecast_mw, scheduled_mw, 140 + gaps_mw)[:, 0].tolist() == [0, 0, 1, 1, 2, 2, 5]
    assert points(forecast_mw, scheduled_mw, 140 + np.array([[2, 4, 8, 16.0]])).sum() == 5


def test_points_are_published_and_carried_to_the_next_day():
    """DA-27."""
    day = day_of("net,,true,18", forecasts="location,mw\nC,70")
    day.offer("day_ahead", "HOMES", (0, 60, "ordinary"))
    tables = metered(day, load=65).settle().tables
    tomorrow = with_ruc_points(day.case, closing_ruc_points(day.case, tables))
    assert tomorrow["subsystems"]["ruc_points"].tolist() == [18 + 2]
    (row,) = tables["subsystem_hours"].itertuples()
    assert (row.forecast_mw, row.self_scheduled_mw, row.metered_mw, row.ruc_points) == (
        70,
        60,
        65,
        2,
    )


def test_a_lap_settles_at_its_metered_weights():
    """PRC-12. Three quarters of the LAP's demand turned out to be at B."""
    day = day_of("gross,,,", lap_meters="aggregate,bus,mwh\nLAP,A,20\nLAP,B,60")
    assert metered(day, load=72).settle().usd("SET-24") == {"MUNI": 12 * 35}


@pytest.mark.parametrize(
    ("following", "due"), [("false", {"MUNI": 90, "TOWN": 30}), ("true", {"MUNI": 60, "TOWN": 60})]
)
def test_a_load_following_subsystem_is_one_supplier_of_uncertainty(following, due):
    """SET-49: the load and supply categories owe $60 each. MUNI and TOWN each take 6 MW more.

    G1 gives 3 MW less than each advisory run had it, and 4 MW less than that at its meter.
    """
    day = day_of(f"gross,{following},,").dispatch("G1", 10, meter=6, next_mw=13)
    day.dispatch("G2", 30).dispatch("H", 100).meter("HOMES", -66).meter("L", -86)
    day.forecast("C", fmm=60, rtd=60).forecast("LAP", fmm=80)
    day.add("demand", "rtd", location="LAP", mw=80, next_mw=77)
    day.add("flex_prices", "rtd", direction="up", price=10)
    assert day.add("flex_awards", "rtd", resource="H", up_mw=12).settle().usd("SET-49") == due
