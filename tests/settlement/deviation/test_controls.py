"""BCR-22 to BCR-24, on a unit of 60 to 150 MW that ramps 2 MW a minute and bids $40."""

import numpy as np
import pandas as pd
import pytest

from settlement.deviation.persistent import repriced_hours
from tests.cases import case_of
from tests.settlement.results import Day

COSTS = {"min_load": 2400}


def unit(hours=2, rules=None, technology="steam", **tables):
    resources = f"""
        resource,sc,kind,location,pmin_mw,pmax_mw,ramp_mw_per_min,min_down_h,startup_minutes,technology
        G,GENCO,generator,A,60,150,2,1,360,{technology}
        L,CITY,load,A,,,,,,"""
    day = Day(case_of(hours, rules, resources=resources, **tables))
    return day.price("ifm", 35).schedule(L=-100).meter("L", -100)


def scheduled(hours=2, bid=40, default=None, **terms):
    day = unit(hours, **terms).schedule(G=100).commit("ifm fmm", "G", **COSTS)
    day.offer("day_ahead real_time", "G", (60, 150, bid))
    for from_mw, to_mw, price in default or ():
        row = {"market": "real_time", "resource": "G", "time_of_use": ["on_peak", "off_peak"]}
        day.rows["default_bids"].append(
            pd.DataFrame(row | {"from_mw": from_mw, "to_mw": to_mw, "price": price})
        )
    return day


def controls(statement, column):
    return statement.tables["deviation_controls"][column].tolist()


def test_the_four_cases():
    """BCR-22. Each row takes two intervals: the last meter, the dispatch, the meter, the case."""
    rows = [
        (110, 120, 122, 1),
        (130, 120, 122, 2),
        (70, 80, 78, 3),
        (90, 80, 78, 4),
        # Within a tenth of five minutes' ramp, within a tenth of the move, and with no move.
        (118, 120, 121, 0),
        (100, 120, 122, 0),
        (120, 120, 130, 0),
        # Short of a rise, above a cut, at its schedule, and on its dispatch from either side.
        (110, 120, 112, 0),
        (90, 80, 88, 0),
        (110, 100, 110, 0),
        (130, 120, 120, 0),
        (70, 80, 80, 0),
    ]
    path, meters = (np.array(rows)[:, [0, column]].ravel() for column in (1, 2))
    statement = scheduled(2).price("fmm rtd", 35).dispatch("G", 100, path, meter=meters).settle()
    assert controls(statement, "flag_case") == [1, 2, 3, 4]
    assert controls(statement, "interval") == [2, 4, 6, 8]


def test_regulation_energy_is_no_deviation():
    day = scheduled(1).price("fmm rtd", 35).reserve("ifm", "G", "reg_up", 10, 0)
    day.require("ifm", reg_up=10)
    assert controls(day.dispatch("G", 120, meter=124).settle(), "flag_case") == []


@pytest.mark.parametrize(
    ("flags", "repriced"),
    [([6, 0, 6], [0, 0, 0]), ([0, 3, 4, 0], [0, 1, 1, 0]), ([0, 7, 0, 0], [1, 1, 1, 0])],
)
def test_seven_flags_reprice_both_hours_for_good(flags, repriced):
    """BCR-23."""
    assert repriced_hours(np.array([flags]), 7).tolist() == [list(map(bool, repriced))]


@pytest.mark.parametrize(
    ("dispatch", "meter", "lmp", "default", "cost"),
    [
        (120, 120, 35, [(60, 150, 30)], 20 * 40),
        (120, 124, 35, [(60, 150, 30)], 20 * 30),
        (120, 124, 35, None, 20 * 35),
        (120, 124, 50, [(60, 105, 30), (105, 110, 45)], 5 * 30 + 15 * 40),
        (80, 76, 35, [(90, 150, 55)], -20 * 55),
        (80, 76, 70, [(60, 150, 55)], -20 * 70),
    ],
)
def test_a_persistent_deviator_s_energy_cost_is_repriced(dispatch, meter, lmp, default, cost):
    """BCR-23: the least of the three prices above its schedule, and the greatest below."""
    day = scheduled(1, default=default).price("fmm rtd", lmp)
    statement = day.dispatch("G", dispatch, meter=meter).settle()
    assert statement.account("G", "rtm")["energy"] == cost
    as_bid = (dispatch - 100) * 40
    assert sum(controls(statement, "rtm_change_usd")) == pytest.approx(cost - as_bid)


def test_each_market_s_energy_is_repriced_at_its_own_lmp():
    day = scheduled(1).price("fmm", 35).price("rtd", 20).dispatch("G", 110, 120, meter=124)
    assert day.settle().account("G", "rtm")["energy"] == 10 * 35 + 10 * 20


def test_a_day_without_mitigation_still_has_default_bids():
    bids = "resource,from_mw,to_mw,price\nG,60,150,30"
    day = scheduled(1, rules={"mitigation": False}, default_energy_bids=bids).price("fmm rtd", 35)
    assert day.dispatch("G", 120, meter=124).settle().account("G", "rtm")["energy"] == 20 * 30


@pytest.mark.parametrize(
    ("over_mw", "technology", "price"), [(0, "steam", 40), (4, "steam", 15), (4, "wind", 20)]
)
def test_residual_energy_is_repriced_but_not_above_a_forecast(over_mw, technology, price):
    """BCR-23, SET-31: it comes down from 124 MW in five minutes, which leaves 1 MWh."""
    day = scheduled(default=[(60, 150, 15)], technology=technology)
    targets, path = np.repeat([124, 100], 12), np.array([124] * 12 + [112] + [100] * 11)
    limits = {"initial_mw": [124] * 13 + [100] * 11, "upper_mw": [150, 100 + 50 * (price != 20)]}
    day.price("fmm rtd", [50, 20])
    day.dispatch("G", [124, 100], targets, expected=path, meter=path + over_mw, **limits)
    assert day.settle().usd("SET-31") == {"GENCO": -price}


def told(day, table, hour, quarter, issued, **more):
    row = {"market": "fmm", "hour": [hour], "interval": quarter, "resource": "G"}
    day.rows[table].append(pd.DataFrame(row | {"issued_at": f"2026-07-15T{issued}-07:00"} | more))
    return day


@pytest.mark.parametrize(
    ("market", "meter", "intervals"),
    [("ifm", 76, 8), ("ruc", 76, 8), ("rtm", 76, 8), ("rtm", 72, 12)],
)
def test_a_unit_that_lingers_after_an_advisory_stop_loses_its_minimum_load_cost(
    market, meter, intervals
):
    """BCR-24: from 00:30 it is 4 MW over, so that the third interval uses up its 12 above Pmin."""
    day = unit(1).price("fmm rtd", 35).commit("fmm", "G", **COSTS)
    day.commit("ifm", "G", market == "ifm", **COSTS).schedule(G=72 * (market == "ifm"))
    if market == "ruc":
        day.commit("ruc", "G", **COSTS)
    told(day, "advisory_shutdowns", 1, 4, "00:27:30")
    statement = day.dispatch("G", 72, meter=meter).settle()
    assert statement.account("G", market)["min_load"] == 200 * intervals
    assert sum(controls(statement, f"{market}_change_usd")) == 200 * (intervals - 12)


def test_the_state_variable_is_reset_when_the_unit_is_off():
    day = unit(1).price("fmm rtd", 35).commit("ifm", "G", False)
    told(day.commit("fmm", "G", [1, 0, 1, 1], **COSTS), "advisory_shutdowns", 1, 2, "00:00:00")
    statement = day.dispatch("G", [60, 0, 60, 60], meter=[62, 0, 62, 62]).settle()
    assert statement.account("G", "rtm")["min_load"] == 200 * 6


def stopped(meter, rules=None, bids=40):
    """The IFM has it on for four hours. It is stopped for hours 2 and 3, on hour 2's bid."""
    day = unit(4, rules).price("fmm rtd", 10).schedule(G=120).commit("ifm", "G", **COSTS)
    day.offer("day_ahead", "G", (60, 150, 40)).offer("real_time", "G", (60, 150, bids))
    told(
        day.commit("fmm", "G", [1, 0, 0, 1], **COSTS),
        "instructions",
        2,
        1,
        "00:37:30",
        instruction="stop",
    )
    return day.dispatch("G", [120, 0, 0, 120], meter=[120, meter, meter, 120], lower_mw=60).settle()


def test_a_unit_that_ignores_a_stop_loses_its_ifm_minimum_load_cost_for_its_down_time():
    """BCR-24. At 60 MW it has followed half of the instruction, which halves hour 3 (BCR-20)."""
    assert stopped(0).account("G", "ifm")["min_load"] == 4 * 2400
    ignored = stopped(60)
    assert ignored.account("G", "ifm")["min_load"] == 2400 + 0 + 1200 + 2400
    assert ignored.account("G", "rtm")["min_load"] == -2 * 2400
    assert controls(ignored, "shutdown") == ["ignored"] * 12 + [""] * 12


@pytest.mark.parametrize(
    ("meter", "for_all", "price"), [(0, False, -30), (0, True, 30), (60, False, 30)]
)
def test_a_stopped_unit_is_held_to_the_bid_that_stopped_it(meter, for_all, price):
    """BCR-24: it cuts its bid to -$30 once it is off."""
    statement = stopped(meter, {"shutdown_limits_for_all": for_all}, bids=[40, 30, -30, 40])
    assert statement.account("G", "rtm").get("energy", 0) == -60 * (30 + price)


@pytest.mark.parametrize(("bid", "cost"), [(30, 30), (90, 40)])
def test_the_held_bid_never_raises_the_ifm_s_cost(bid, cost):
    statement = stopped(0, {"shutdown_limits_for_all": True}, bids=bid)
    assert statement.account("G", "ifm")["energy"] == 2 * 60 * (40 + cost)


def test_a_restart_within_the_down_time_has_no_minimum_load_cost():
    day = unit(2, {"shutdown_limits_for_all": True}).price("fmm rtd", 35).commit("ifm", "G", False)
    online = np.array([1, 0, 1, 1, 1, 1, 1, 1])
    told(
        day.commit("fmm", "G", online, **COSTS),
        "instructions",
        1,
        2,
        "00:00:00",
        instruction="stop",
    )
    assert day.dispatch("G", 60 * online).settle().account("G", "rtm")["min_load"] == 600 * 4
