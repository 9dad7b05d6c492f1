import numpy as np
import pytest

from tests.cases import case_of
from tests.settlement.results import Day


def unit(hours=2, pmin_mw=0, technology="other"):
    resources = f"""
        resource,sc,kind,location,pmin_mw,technology
        G,GENCO,generator,A,{pmin_mw},{technology}
        L,CITY,load,A,,"""
    return Day(case_of(hours, resources=resources)).price("ifm", 30).meter("L", -100)


def follow(day, fmm, start_mw, targets_mw, **limits):
    """A straight line from each target to the next."""
    initial_mw = np.array([start_mw, *targets_mw[:-1]])
    path = {"initial_mw": initial_mw, "expected": (initial_mw + targets_mw) / 2}
    return day.dispatch("G", fmm, targets_mw, **path, **limits).settle()


def mwh(statement, hour):
    """The hour's real-time energy by type, leaving out the types that it has none of."""
    rows = statement.tables["expected_energy"]
    types = rows.loc[rows["hour"] == hour, "fmm_optimal_mwh":"residual_mwh"].sum().round(6)
    return {name.removesuffix("_mwh"): value for name, value in types.items() if value}


def test_a_slow_ramp_between_schedules_is_half_standard_and_half_deviation():
    """RT-20, RT-21: the real-time rulebook's fourth example. Only the deviation has a price."""
    day = unit().schedule(G=[100, 220]).price("fmm rtd", [24, 48])
    day.offer("real_time", "G", (0, [100, 220], "day_ahead"))
    statement = follow(day, [100, 220], 100, [100] * 8 + list(range(115, 221, 15)) + [220] * 8)
    assert mwh(statement, 1) == {"standard_ramping": 5, "ramping_deviation": 5}
    assert mwh(statement, 2) == {"standard_ramping": -5, "ramping_deviation": -5}
    assert statement.usd("SET-21", by="hour") == {1: -5 * 24, 2: 5 * 48}


def test_the_standard_ramp_itself_settles_at_nothing():
    """SET-21."""
    day = unit().schedule(G=[220, 100]).price("fmm rtd", 40)
    day.offer("real_time", "G", (0, [220, 100], "ordinary"))
    statement = follow(day, [220, 100], 220, [220] * 10 + [190, 160, 130] + [100] * 11)
    lines = statement.rows("SET-21")
    assert lines["quantity"].tolist() == pytest.approx([-1.25, -3.75, 3.75, 1.25])
    assert not lines["amount_usd"].any()


def falling_back(day, **limits):
    """Dispatched 48 MW over its schedule in hour 1, it takes ten minutes of hour 2 to return."""
    day.schedule(G=100).price("fmm rtd", [60, 20])
    day.offer("real_time", "G", (0, 100, 10), (100, 124, [40, 70]), (124, 200, [52, 70]))
    return follow(day, [148, 100], 148, [148] * 12 + [124] + [100] * 11, **limits)


def test_a_ramp_back_from_last_hour_s_dispatch_is_paid_that_hour_s_bid():
    """SET-31: 3 MWh lie under 124 MW, at $40, and 1 MWh over it, at $52."""
    statement = falling_back(unit())
    assert mwh(statement, 2) == {"residual": 4}
    assert statement.usd("SET-31") == {"GENCO": -172}


def test_a_ramp_from_a_raised_pmin_or_a_higher_forecast_takes_the_lmp():
    """SET-31."""
    assert falling_back(unit(), lower_mw=[148, 0]).usd("SET-31") == {"GENCO": -4 * 20}
    wind = falling_back(unit(technology="wind"), upper_mw=[148] * 12 + [124] + [100] * 11)
    assert wind.usd("SET-31") == {"GENCO": -(2 * 40 + 2 * 20)}


def test_a_ramp_down_ahead_of_next_hour_s_dispatch_buys_back_at_that_hour_s_bid():
    day = (
        unit().schedule(G=100).price("fmm rtd", [60, 5]).offer("real_time", "G", (0, 100, [10, 15]))
    )
    statement = follow(day, [100, 52], 100, [100] * 10 + [76] + [52] * 13)
    assert mwh(statement, 1) == {"residual": -4}
    assert statement.usd("SET-31") == {"GENCO": 4 * 15}


def test_a_ramp_that_the_price_calls_for_is_optimal():
    day = unit(1).schedule(G=100).price("fmm rtd", 60).offer("real_time", "G", (0, 200, 40))
    statement = follow(day, 100, 100, [124] + [148] * 11)
    assert mwh(statement, 1) == {"rtd_optimal": 44}


def test_a_real_time_start_has_minimum_load_energy():
    """SET-20."""
    day = unit(1, pmin_mw=40).price("fmm rtd", 48).commit("ifm", "G", False).commit("fmm", "G")
    statement = day.dispatch("G", 70, 76, lower_mw=40).settle()
    assert mwh(statement, 1) == {"fmm_min_load": 40, "fmm_optimal": 30, "rtd_optimal": 6}
    assert statement.usd("SET-20") == {"GENCO": -70 * 48}


def test_a_scheduled_start_has_no_standard_ramp():
    day = unit(pmin_mw=40).price("fmm rtd", 50).commit("ifm fmm", "G", [0, 1]).schedule(G=[0, 40])
    assert day.dispatch("G", [0, 40]).settle().rows("SET-21").empty


@pytest.mark.parametrize(
    ("mw", "limits", "types"),
    [
        (60, {"lower_mw": 40, "upper_mw": 70}, {"fmm_derate": -30, "fmm_optimal": -10}),
        (0, {"lower_mw": 40, "upper_mw": 0}, {"fmm_derate": -100}),
        (0, {"lower_mw": 40, "upper_mw": 150}, {"fmm_optimal": -60, "fmm_min_load": -40}),
        (130, {"lower_mw": 120}, {"fmm_derate": 20, "fmm_optimal": 10}),
    ],
)
def test_energy_that_a_limit_forces_is_derate_energy(mw, limits, types):
    day = unit(1, pmin_mw=40).schedule(G=100).price("fmm rtd", 50)
    assert mwh(day.dispatch("G", mw, **limits).settle(), 1) == types
