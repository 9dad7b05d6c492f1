from datetime import date

import pandas as pd
import pytest

from market.case.load import load_case, make_case
from market.faults import InputError
from tests.cases import case_of, draft_of

LOADS = "resource,sc,kind,location\nL,S,load,A\nM,S,load,A"
SCHEDULES = """
    resource,date,hour,mw
    L,,,10
    M,,,20
    L,2026-07-16,1,11
    L,2026-07-17,1,12
"""


def test_dated_rows_replace_the_undated_rows_of_their_subject():
    draft = draft_of(resources=LOADS, self_schedules=SCHEDULES)
    case = make_case(draft, day=date(2026, 7, 16))
    assert case.day.date == date(2026, 7, 16)
    assert case["self_schedules"]["mw"].to_dict() == {3: 20, 4: 11}
    assert list(case["self_schedules"]["date"]) == ["", ""]
    assert case.warnings == ()


def test_a_day_with_no_rows_of_its_own_takes_the_undated_ones_and_warns():
    case = case_of(resources=LOADS, self_schedules=SCHEDULES)
    assert case["self_schedules"]["mw"].to_dict() == {2: 10, 3: 20}
    assert "2026-07-16 to 2026-07-17" in case.warnings[0]


def test_typed_tables_need_no_text():
    schedules = pd.DataFrame(
        {"resource": [7, 7], "date": date(2026, 7, 15), "hour": [0, 2], "mw": [1, 2.5]}
    )
    case = case_of(resources="resource,sc,kind,location\n7,S,load,A", self_schedules=schedules)
    rows = case["self_schedules"][["resource", "hour", "mw", "priority"]]
    assert rows.to_numpy().tolist() == [["7", 0, 1, "ordinary"], ["7", 2, 2.5, "ordinary"]]


def test_overrides_are_read_from_text_and_win():
    draft = draft_of(resources=LOADS, rules={"losses": True, "energy_bid_cap": "wrong"})
    rules = make_case(draft, overrides={"losses": "false", "energy_bid_cap": "500"}).rules
    assert (rules.losses, rules.energy_bid_cap) == (False, 500)


def test_an_overridden_preset_keeps_the_case_s_own_settings():
    draft = draft_of(hours=48, resources=LOADS, rules={"losses": True})
    case = make_case(draft, overrides={"preset": "textbook"})
    assert (case.rules.mitigation, case.rules.losses, case.day.hours) == (False, True, 48)


def test_a_bad_setting_names_where_it_was_given():
    draft = draft_of(resources=LOADS, rules={"losses": "maybe"})
    with pytest.raises(InputError) as raised:
        make_case(draft, overrides={"preset": "ercot"})
    assert [fault.file for fault in raised.value.faults] == ["case.toml", "--set"]


def test_the_day_asked_for_sets_the_hours(folder_of):
    assert load_case(folder_of(), day=date(2026, 11, 1)).day.hours == 25
