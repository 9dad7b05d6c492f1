"""`gridclear assess-paths`, and a case that reads its result (DA-12, DA-13)."""

import shutil
from functools import partial
from pathlib import Path

import pytest

import gridclear

EXAMPLE = Path(__file__).parents[2] / "examples" / "market-power" / "pivotal-suppliers"


@pytest.fixture
def assess(command):
    return partial(command, "assess-paths", "--executor", "inline")


@pytest.mark.long
def test_the_result_sets_the_flags_of_a_case_and_can_be_written_again(assess, tmp_path):
    """The pocket's marginal unit bids $120, and has a default bid of $44."""
    case, out = shutil.copytree(EXAMPLE, tmp_path / "case"), tmp_path / "out"
    lenient = assess(case, "--out", out, "--set", "pivotal_suppliers=2", "--days", 2)
    assert "1 of 1 path\n42 trials" in lenient.stdout
    assert "It cannot be kept without A, B, C" in assess(case, "--out", out).stdout

    shutil.copy(out / "competitive_paths.csv", case)
    lmps = gridclear.run(case, through="ifm", executor="inline")["lmps"]
    assert lmps.query("location == 'S'")["lmp"].item() == 44


def test_a_folder_with_other_files_and_a_bad_date_are_refused(assess, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    occupied = assess(EXAMPLE, "--out", tmp_path)
    undated = assess(EXAMPLE, "--out", tmp_path / "out", "--effective", "soon")
    assert (occupied.exit_code, undated.exit_code) == (2, 2)
    assert "not empty" in occupied.stderr
    assert "--effective: 'soon' is no date" in undated.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_with_no_congestion_history_nothing_is_tested_and_the_user_is_told():
    case = gridclear.load_case(EXAMPLE.parents[1] / "day-ahead" / "mitigation")
    found = gridclear.assess_paths(case, effective="2027-01-01", executor="inline")
    row = found["competitive_paths"].iloc[0]
    assert (row["competitive"], row["effective_on"]) == (False, "2027-01-01")
    assert "congested_h" in found.summary["warnings"][0]
    with pytest.raises(gridclear.InputError, match="loaded case"):
        gridclear.assess_paths(case, days=2)
