"""`gridclear report`, for each kind of folder, and the file's life beside the results."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import gridclear
from gridclear.cli.commands import app
from tests.api.report.reports import text_of

EXAMPLES = Path(__file__).parents[2] / "examples"
# 200 MW at $20 cross the line, and the rest of 280 MW costs $44.
CASE = EXAMPLES / "day-ahead/mitigation"
QUICK = {"through": "ifm", "executor": "inline"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / "out"
    gridclear.run(CASE, folder, **QUICK)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


def test_the_command_writes_the_report_and_a_rerun_takes_it_away(folder):
    result = CliRunner().invoke(app, ["report", str(folder)])
    assert result.exit_code == 0
    assert str(folder / "report.html") in result.output
    assert "Highest price $44.00" in text_of((folder / "report.html").read_text())
    gridclear.run(CASE, folder, **QUICK)
    assert not (folder / "report.html").exists()


@pytest.mark.long
def test_a_user_s_own_page_is_never_replaced_or_removed(folder):
    (mine := folder / "report.html").write_text("mine")
    with pytest.raises(gridclear.InputError, match="would be lost"):
        gridclear.report(folder)
    gridclear.run(CASE, folder, **QUICK)
    assert mine.read_text() == "mine"


def test_a_folder_without_results_is_bad_input(tmp_path):
    result = CliRunner().invoke(app, ["report", str(tmp_path)])
    assert result.exit_code == 2
    assert "it holds no summary.json" in result.output
    assert not any(tmp_path.iterdir())


@pytest.mark.long
def test_several_days_are_added_up(tmp_path):
    case = shutil.copytree(CASE, tmp_path / "case")
    (case / "case.toml").write_text("format = 1\ntrading_day = 2026-07-15\n")
    gridclear.run_days(case, tmp_path / "out", 2, **QUICK)
    text = text_of(gridclear.report(tmp_path / "out").read_text())
    assert "2026-07-15 to 2026-07-16" in text
    assert "Congestion rent $230,400" in text  # 48 h * 200 MW * $24
    assert "Price map" in text


@pytest.mark.long
@pytest.mark.parametrize("table_format", ["csv", "parquet"])
def test_a_sweep_compares_its_scenarios(tmp_path, table_format):
    scenarios = [{"name": "base"}, {"name": "mild", "load_scale": 0.5, "set": {"losses": False}}]
    definition = {"case": CASE, "through": "ifm", "scenarios": scenarios}
    gridclear.sweep(definition, tmp_path, executor="inline", table_format=table_format)
    text = text_of(gridclear.report(tmp_path).read_text())
    assert "Lowest bid cost $2,800 mild Highest bid cost $7,520 base" in text
    assert "Bid cost against load scale" in text
    (tmp_path / f"comparison.{table_format}").write_text("damaged")
    with pytest.raises(gridclear.InputError, match="Run the sweep again"):
        gridclear.report(tmp_path)


@pytest.mark.parametrize("process", ["auction", "allocate"])
@pytest.mark.long
def test_a_crr_process_shows_its_awards(tmp_path, process):
    case = EXAMPLES / "crr" / process.replace("allocate", "allocation")
    results = gridclear.run_crr(process, case)
    text = text_of(gridclear.report(results, tmp_path).read_text())
    assert f"Awarded {results['crr_awards']['mw'].sum():,.1f} MW" in text
    assert "Binding limits Limit" in text
