"""The competitive and the all-constraints runs (DA-2), and what they mitigate (DA-3)."""

from functools import partial

import pytest

from tests.market import clearing
from tests.market.clearing import forecast, generator, line, load, resource
from tests.market.plants.building import plant

clear = partial(clearing.clear, rules={"mitigation": True})
NORTH = generator("North", (0, 500, 20), at="N")
SOUTH = generator("South", (0, 200, 150), at="S")
DEFAULT_BID = "resource,from_mw,to_mw,price\nSouth,0,200,44"


def pocket(*more, forecast_mw=300, competitive=False, **details):
    return clear(
        line("N", "S", limit_mw=200, competitive=competitive),
        NORTH,
        SOUTH,
        load("L", 280, at="S"),
        forecast(forecast_mw, at="S"),
        *more,
        default_energy_bids=DEFAULT_BID,
        **details,
    )


def test_a_unit_that_only_a_non_competitive_limit_needs_is_mitigated():
    """The second worked example, in the order of DA-1."""
    day = pocket(through="day-ahead")
    assert day.results["solves"]["market"].tolist() == ["ccr", "acr", "ifm", "ruc"]
    assert (day.mw("ccr")["South"], day.mw("acr")["South"]) == (0, 100)
    assert day.mw() == {"North": 200, "South": 80, "L": -280}
    assert day.lmp() == {"N": 20, "S": 44}


def test_a_competitive_limit_mitigates_nobody():
    day = pocket(competitive=True)
    assert day.mw("ccr")["South"] == day.mw("acr")["South"] == 100
    assert day.lmp()["S"] == 150


def test_the_forecast_decides_hour_by_hour_and_not_the_demand_bid():
    assert pocket(forecast_mw=[300, 190], hours=2).lmp()["S"] == [44, 150]


def test_economic_exports_count_in_both_runs():
    day = pocket(resource("export", "Out", (0, 40, 500), at="S"), forecast_mw=190)
    assert (day.mw("ccr")["North"], day.mw("acr")["South"]) == (230, 30)


def test_mitigation_can_be_switched_off():
    day = pocket(rules={"mitigation": False})
    assert (day.results["solves"]["market"].tolist(), day.lmp()["S"]) == (["ifm"], 150)


@pytest.mark.long
def test_no_price_falls_under_the_highest_one_cleared_competitively():
    """The first worked example: the CCR takes 120 MW and the ACR 170."""
    day = clear(
        line("N", "S", limit_mw=150),
        generator("North", (0, 200, 20), at="N"),
        generator("South", (50, 100, 30), (100, 150, 45), (150, 200, 120), at="S"),
        load("L", 320, at="S"),
        default_energy_bids="resource,from_mw,to_mw,price\nSouth,50,150,38\nSouth,150,200,60",
    )
    assert (day.mw("ccr")["South"], day.mw("acr")["South"]) == (120, 170)
    curve = day.rows("mitigated_bids")[["from_mw", "to_mw", "price"]].to_numpy().tolist()
    assert curve == [[50, 100, 30], [100, 150, 45], [150, 200, 60]]
    assert day.lmp()["S"] == 60


def test_the_ifm_may_commit_a_unit_that_neither_run_did():
    """DA-14."""
    steam = generator("Steam", (20, 100, 30), min_load_usd_per_h=600)
    day = clear(generator("G", (0, 100, 10)), steam, load("L", 150), forecast(90))
    assert (day.mw("acr")["Steam"], day.mw()["Steam"]) == (0, 50)


def curves(day, *names):
    return [tuple(row) for row in day.rows("mitigated_bids")[[*names, "price"]].to_numpy().tolist()]


@pytest.mark.long
def test_every_configuration_is_held_to_its_own_default_bid_above_the_plants_ccr_level():
    """DA-32. The plant gives 50 MW in the CCR and 100 in the ACR, both in its small one."""
    moves = {("small", "large"): {"cost_usd": 9000}, ("large", "small"): {}}
    large = (150, 300, 140, {"can_start": False})
    bids = plant({"small": (50, 120, 130), "large": large}, moves, location="S", must_run=True)
    day = clear(
        line("N", "S", limit_mw=200),
        NORTH,
        bids,
        load("L", 300, at="S"),
        default_energy_bids="""
            resource,configuration,from_mw,to_mw,price
            CC,small,50,120,44
            CC,large,150,300,48""",
    )
    assert (day.mw("ccr")["CC"], day.mw("acr")["CC"], day.lmp()["S"]) == (50, 100, 44)
    assert set(curves(day, "configuration")) == {("small", 44), ("large", 48)}


@pytest.mark.long
def test_storage_and_demand_response_are_mitigated_and_virtual_bids_play_no_part():
    """The virtual supply would have covered the pocket, and so hidden the need for the others."""
    battery = {"pmin_mw": -40, "pmax_mw": 40, "max_mwh": 80, "initial_mwh": 80}
    day = clear(
        line("N", "S", limit_mw=200),
        NORTH,
        resource("storage", "Battery", (-40, 0, 10), (0, 40, 200), at="S", **battery),
        resource("demand_response", "Curtail", (0, 80, 300), at="S", pmax_mw=80),
        resource("virtual_supply", "Trader", (0, 100, 90), at="S"),
        load("L", 300, at="S"),
        default_energy_bids="resource,from_mw,to_mw,price\nBattery,0,40,55\nCurtail,0,80,70",
    )
    assert day.mw("acr") == {"North": 200, "Battery": 40, "Curtail": 60}
    assert curves(day, "resource") == [("Battery", 10), ("Battery", 55), ("Curtail", 70)]
    assert (day.mw()["Trader"], day.lmp()["S"]) == (0, 70)


def test_the_operator_may_skip_steps_and_says_why():
    """DA-1."""
    day = pocket(through="day-ahead", waivers="step,reason\nmitigation,Data late\nruc,No time")
    assert (day.results["solves"]["market"].tolist(), day.lmp()["S"]) == (["ifm"], 150)
    assert day.rows("waiver_notices", "day_ahead")["reason"].tolist() == ["Data late", "No time"]
    assert "skipped the day-ahead step ruc" in day.warnings
