"""`gridclear init`, and `gridclear import` to a workbook."""

import pandas as pd
import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

import gridclear
from gridclear.cli.commands import app


def call(*words):
    return CliRunner().invoke(app, list(map(str, words)))


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("starters")
    for name in ("case", "case.xlsx"):
        assert call("init", home / name).exit_code == 0
    return home


@pytest.mark.long
def test_the_starter_shows_congestion(home, tmp_path):
    """A MW at EAST comes half from each generator, which leaves the full line as it is."""
    results = gridclear.run(home / "case.xlsx", tmp_path / "out", through="ifm", executor="inline")
    prices = results["lmps"].query("market == 'ifm'").set_index(["hour", "location"])["lmp"]
    assert prices[2].tolist() == pytest.approx([20, 20, 20])
    assert prices[3].to_dict() == pytest.approx({"NORTH": 20, "EAST": 35, "CITY": 50})


def test_the_folder_and_its_workbook_are_one_case(home):
    assert call("import", home / "case", "--out", home / "new" / "copy.xlsx").exit_code == 0
    folder, book = (gridclear.load_case(home / name) for name in ("case", "new/copy.xlsx"))
    assert (book.day, book.rules, book.warnings) == (folder.day, folder.rules, ())
    for name in ("branches", "resources", "energy_bids", "self_schedules"):
        pd.testing.assert_frame_equal(book[name], folder[name])


def test_the_workbook_is_ready_to_type_in(home):
    sheet = load_workbook(home / "case.xlsx")["resources"]
    assert (sheet.freeze_panes, sheet.column_dimensions["A"].number_format) == ("A2", "@")
    assert "Unit: MW" in sheet["E1"].comment.text


@pytest.mark.parametrize(
    ("name", "words"),
    [("case", "not empty"), ("case.xlsx", "there already"), ("case.ods", "case.xlsx")],
)
def test_nothing_is_overwritten(home, name, words):
    before = {path: path.stat().st_mtime_ns for path in home.rglob("*")}
    refused = call("init", home / name)
    assert (refused.exit_code, words in " ".join(refused.output.split())) == (2, True)
    assert {path: path.stat().st_mtime_ns for path in home.rglob("*")} == before
