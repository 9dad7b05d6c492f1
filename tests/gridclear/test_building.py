import numpy as np
import pandas as pd
import pytest

import gridclear


def tables():
    """The line carries 60 MW from a $20 unit at bus 1 to a $50 one at bus 2."""
    return {
        "buses": pd.DataFrame({"bus": [1, 2]}),
        "branches": [{"branch": 7, "From Bus": 1.0, "to_bus": 2, "x_pu": 0.1, "limit_mw": 60}],
        "resources": pd.DataFrame(
            {
                "sc": pd.Categorical(["A", "B", "C"]),
                "kind": ["generator", "generator", "load"],
                "location": [1, 2, 2],
                "pmax_mw": pd.array([200, 200, None], dtype="Int64"),
                "must_run": [True, None, np.nan],
                "owner": [5, np.nan, np.nan],
            },
            index=pd.Index(["G1", "G2", "LOAD"], name="resource"),
        ),
        "energy_bids": {"resource": ["G1", "G2"], "from_mw": 0, "to_mw": 200, "price": [20, 50]},
        "self_schedules": [
            {"resource": "LOAD", "mw": 10},
            {"resource": "LOAD", "mw": 100, "hour": 1, "date": pd.Timestamp("2026-07-15")},
        ],
    }


def make(**changes):
    options = {"hours": np.int64(1), "settings": {"preset": "textbook"}}
    return gridclear.make_case("2026-07-15", **options | tables() | changes)


def prices(case):
    return gridclear.run(case, executor="inline")["lmps"].set_index("location")["lmp"].to_dict()


def faults_of(**changes):
    with pytest.raises(gridclear.InputError) as caught:
        make(**changes)
    return caught.value.faults


@pytest.fixture(scope="module")
def case():
    return make()


def test_numbers_become_names_and_nan_a_blank(case):
    assert case["branches"][["branch", "from_bus"]].to_numpy().tolist() == [["7", "1"]]
    assert case["resources"]["owner"].tolist() == ["5", "", ""]
    assert case["resources"]["must_run"].tolist() == [True, False, False]
    assert prices(case) == {"1": 20, "2": 50}


def test_the_frames_that_were_given_are_neither_changed_nor_shared():
    given = tables()
    case = make(**given)
    pd.testing.assert_frame_equal(given["resources"], tables()["resources"])
    given["resources"].loc["G1", "pmax_mw"] = 1
    assert case["resources"]["pmax_mw"].iloc[0] == 200


def test_a_changed_copy_leaves_the_original_alone(case):
    branches = case["branches"]
    branches.loc[branches["branch"] == "7", "limit_mw"] = 150

    assert prices(gridclear.change_case(case, branches=branches)) == {"1": 20, "2": 20}
    assert case["branches"]["limit_mw"].tolist() == [60]


def test_rows_can_be_added_to_a_table_and_a_table_emptied(case):
    more = pd.concat([case["energy_bids"].iloc[:1], pd.DataFrame([{"resource": "G2"}])])
    more.iloc[1, more.columns.get_indexer(["from_mw", "to_mw", "price"])] = [0, 200, 70]

    assert prices(gridclear.change_case(case, energy_bids=more)) == {"1": 20, "2": 70}
    assert gridclear.change_case(case, self_schedules=None)["self_schedules"].empty


def test_a_change_is_checked_against_the_other_tables(case):
    with pytest.raises(gridclear.InputError, match="there is no resource 'G2'"):
        gridclear.change_case(case, resources=case["resources"].query("resource != 'G2'"))


def test_settings_go_on_top_and_a_new_preset_brings_its_own(case):
    capped = gridclear.change_case(case, settings={"energy_bid_cap": np.int64(500)})
    caiso = gridclear.change_case(capped, settings={"preset": "caiso"})

    assert (capped.rules.losses, capped.rules.energy_bid_cap) == (False, 500)
    assert (caiso.rules.losses, caiso.rules.energy_bid_cap) == (True, 500)


def test_faults_are_those_of_the_same_files(case, tmp_path):
    bids = pd.DataFrame({"resource": ["G1", "g2"], "from_mw": 0, "to_mw": [200, "x"], "prise": 9})
    gridclear.write_case(case, tmp_path / "case")
    bids.to_csv(tmp_path / "case" / "energy_bids.csv", index=False)
    with pytest.raises(gridclear.InputError) as caught:
        gridclear.load_case(tmp_path / "case")

    assert faults_of(energy_bids=bids) == caught.value.faults
    assert len(caught.value.faults) == 3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"forcasts": []}, "Did you mean 'forecasts'?"),
        ({"buses": "buses.csv"}, "this str is not a table"),
        ({"buses": {"bus": [1, 2], "kv": [1]}}, "this dict is not a table"),
        ({"self_schedules": {"resource": "LOAD", "hour": [0, 1], "mw": 5}}, "row 2, column hour"),
        ({"hours": 1.5}, "hours cannot be"),
        ({"timezone": "Pacific"}, "timezone cannot be"),
        ({"settings": {"loses": False}}, "Did you mean 'losses'?"),
    ],
)
def test_bad_input_is_one_clear_fault(changes, words):
    (fault,) = faults_of(**changes)
    assert words in str(fault)


@pytest.mark.parametrize("place", ["case", "case.xlsx"])
def test_a_written_case_reads_back_and_is_never_overwritten(case, tmp_path, place):
    gridclear.write_case(case, tmp_path / place)
    again = gridclear.load_case(tmp_path / place)

    assert (again.day, again.rules) == (case.day, case.rules)
    for name in tables():
        pd.testing.assert_frame_equal(*(c[name].reset_index(drop=True) for c in (again, case)))
    with pytest.raises(gridclear.InputError, match="Name a new"):
        gridclear.write_case(case, tmp_path / place)
