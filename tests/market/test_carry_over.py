import numpy as np
import pandas as pd
import pytest

from market.carry_over import begin_from, closing_state
from market.results.tables.resources import SCHEDULES
from tests.cases import case_of

RESOURCES = """
    resource,sc,kind,location,pmin_mw,pmax_mw,initial_mw,initial_h
    G,S,generator,A,10,100,{initial}
    X,S,export,A,,,,
    D,S,load,A,,,,
"""
RUNNING = ["initial_mw", "initial_h", "initial_online"]


def rows(resource, mw, market="ifm"):
    serial = np.arange(len(mw))
    hour, interval = (serial // 12 + 1, serial % 12 + 1) if market == "rtd" else (serial + 1, 0)
    times = {"market": market, "hour": hour, "interval": interval}
    return pd.DataFrame({**times, "resource": resource, "mw": mw, "online": np.array(mw) != 0})


def state_after(*schedules, initial=",", **case):
    case = case_of(resources=RESOURCES.format(initial=initial), **{"hours": 3} | case)
    return closing_state(
        case, {"schedules": SCHEDULES.complete(pd.concat(schedules, ignore_index=True))}
    )


@pytest.mark.parametrize(
    ("initial", "mw", "expected"),
    [
        (",", [0, 40, 60], [60, 2, True]),
        ("50,5", [50, 0, 60], [60, 1, True]),
        ("50,5", [50, 50, 0], [0, 1, False]),
        ("50,5", [50, 50, 70], [70, 8, True]),
        ("0,5", [0, 0, 0], [0, 8, False]),
        ("0,5", [50, 50, 50], [50, 3, True]),
        ("50,5", [0, 0, 0], [0, 3, False]),
        (",", [0, 0, 0], [0, np.nan, False]),
        (",", [0, 0, 9.9999999], [10, 1, True]),
    ],
)
def test_time_in_state_adds_to_the_earlier_only_if_nothing_changed(initial, mw, expected):
    state = state_after(rows("G", mw), initial=initial)
    np.testing.assert_equal(list(state.loc["G", RUNNING]), expected)


def test_the_dispatch_wins_over_the_day_ahead():
    state = state_after(rows("G", [0, 0, 0]), rows("G", [0] * 33 + [10, 20, 30], "rtd"))
    assert list(state.loc["G", RUNNING]) == [30, 0.25, True]


def test_a_textbook_day_that_looks_past_midnight_ends_at_midnight():
    mw = [0] * 22 + [40, 50] + [0] * 24
    state = state_after(rows("G", mw), hours=48, rules={"preset": "textbook"})
    assert list(state.loc["G", RUNNING]) == [50, 2, True]


def test_the_next_case_begins_there_with_exports_positive_and_loads_untouched():
    state = state_after(rows("G", [0, 40, 60]), rows("X", [-5, -5, -7]), rows("D", [-9, -9, -9]))
    resources = begin_from(case_of(resources=RESOURCES.format(initial=",")), state)["resources"]

    np.testing.assert_equal(list(resources["initial_mw"]), [60, 7, np.nan])
    assert list(resources["initial_online"]) == [True, True, False]


def test_a_plant_keeps_its_configuration_storage_its_charge_and_a_pump_its_load():
    case = case_of(
        hours=3,
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,max_mwh,initial_mw,initial_h
            CC,S,generator,A,100,400,,150,5
            B,S,storage,A,-40,40,100,,
            P,S,pump,A,20,20,,,
            V,S,virtual_supply,A,,,,,
        """,
        configurations="resource,configuration,pmin_mw,pmax_mw\nCC,1x1,100,200\nCC,2x1,250,400",
    )
    schedules = [
        rows("CC", [150, 300, 320]).assign(configuration=["1x1", "2x1", "2x1"]),
        rows("B", [0, -40, -30]).assign(stored_mwh=[0, 40, 70]),
        rows("P", [0, 0, -20]),
        rows("V", [5, 5, 5]),
    ]
    tables = {"schedules": SCHEDULES.complete(pd.concat(schedules, ignore_index=True))}
    begun = begin_from(case, closing_state(case, tables))["resources"].set_index("resource")

    np.testing.assert_equal(list(begun["initial_mw"]), [320, -30, 20, np.nan])
    plant = begun.loc["CC", ["initial_configuration", "initial_configuration_h", "initial_h"]]
    assert (list(plant), begun.loc["B", "initial_mwh"]) == (["2x1", 2, 8], 70)
