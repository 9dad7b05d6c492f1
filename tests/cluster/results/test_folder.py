import json
import shutil

import pandas as pd
import pytest

import gridclear
from cluster import workflow
from cluster.results import folder, placing


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(three_bus, out):
    return lambda **options: gridclear.run(
        three_bus, out, **{"through": "ifm", "executor": "inline"} | options
    )


@pytest.fixture(scope="module")
def written(three_bus, tmp_path_factory):
    """A results folder of each format, to copy."""
    place = tmp_path_factory.mktemp("written")
    for name in ("csv", "parquet"):
        gridclear.run(three_bus, place / name, through="ifm", executor="inline", table_format=name)
    return place


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(workflow, "open_day", lambda _: pytest.fail("The run began."))


def contents(place):
    return {path: path.read_bytes() for path in place.rglob("*") if path.is_file()}


def rewrite_summary(out, **changes):
    summary = json.loads((out / "summary.json").read_text())
    (out / "summary.json").write_text(json.dumps(summary | changes))


@pytest.mark.long
@pytest.mark.parametrize("table_format", ["csv", "parquet"])
def test_results_read_back_to_the_last_bit(run, out, table_format):
    ran = run(through=None, table_format=table_format, settings={"losses": False})
    read = gridclear.read_results(out)

    assert read.case.rules == ran.case.rules
    assert read.summary.items() >= ran.summary.items()
    for name, rows in ran.tables.items():
        pd.testing.assert_frame_equal(read[name], rows, check_exact=True)


def test_a_blank_is_null_in_parquet(written):
    assert pd.read_parquet(written / "parquet" / "lmps.parquet")["interval"].isna().all()


@pytest.mark.long
@pytest.mark.parametrize("system_call", [True, False])
def test_earlier_results_are_replaced_and_the_users_files_kept(run, out, system_call, monkeypatch):
    if not system_call:
        monkeypatch.setattr(placing, "RENAME_EXCHANGE", -1)
    run(table_format="parquet")
    (out / "plots").mkdir()
    mine = {name: name for name in ("notes.txt", "plots/prices.svg", "case/why.txt", "lmps.csv")}
    for name, text in mine.items():
        (out / name).write_text(text)
    (out / "link").symlink_to("nowhere")
    run()

    mine["lmps.kept-1.csv"] = mine.pop("lmps.csv")
    assert {name: (out / name).read_text() for name in mine} == mine
    assert (out / "link").is_symlink()
    assert not list(out.glob("*.parquet"))
    assert list(out.parent.iterdir()) == [out]
    assert len(gridclear.read_results(out)["lmps"]) == 3


@pytest.mark.long
def test_a_link_to_a_folder_stays_a_link(run, out, tmp_path):
    (tmp_path / "disk").mkdir()
    out.symlink_to(tmp_path / "disk")
    run()
    assert out.is_symlink()
    assert (tmp_path / "disk" / "lmps.csv").exists()


@pytest.mark.long
@pytest.mark.parametrize("trouble", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_write_that_is_cut_short_leaves_the_earlier_results(run, out, trouble, monkeypatch):
    def fail(*_):
        raise trouble

    run()
    before = contents(out.parent)
    monkeypatch.setattr(folder, "write_summary", fail)
    with pytest.raises(type(trouble)):
        run(through="day-ahead")
    assert contents(out.parent) == before


@pytest.mark.parametrize("name", ["thesis.tex", "summary.json"])
def test_somebody_elses_folder_is_refused_before_solving(run, out, name, no_solving):
    out.mkdir()
    (out / name).write_text('{"format": 1}')
    with pytest.raises(gridclear.InputError, match="not results"):
        run()
    assert list(out.iterdir()) == [out / name]


def test_a_folder_that_holds_the_case_is_refused(written, out):
    shutil.copytree(written / "csv", out)
    with pytest.raises(gridclear.InputError, match="holds the case"):
        gridclear.run(out / "case", out, executor="inline")


@pytest.mark.parametrize(
    ("place", "problem"),
    [("file", "it is a file"), ("file/out", "cannot be written"), (".", "the current one")],
)
def test_an_unusable_place_fails_early(
    three_bus, tmp_path, monkeypatch, no_solving, place, problem
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(gridclear.InputError, match=problem):
        gridclear.run(three_bus, place, executor="inline")


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        (lambda out: rewrite_summary(out, format=2), "format 2.*Upgrade"),
        (lambda out: rewrite_summary(out, markets={"ifm": {}}), "markets.ifm.objective_usd"),
        (lambda out: (out / "summary.json").write_text("{"), "summary.json"),
        (lambda out: (out / "summary.json").write_text("[]"), "summary.json"),
        (lambda out: (out / "flows.parquet").unlink(), "flows.parquet: the file is missing"),
        (lambda out: (out / "lmps.parquet").write_text("PAR1"), "lmps.parquet: it is damaged"),
        (lambda out: shutil.copy(out / "flows.parquet", out / "lmps.parquet"), "lmps.parquet"),
        (lambda out: (out / "case" / "energy_bids.csv").unlink(), "energy_bids.csv"),
    ],
)
def test_damage_is_refused_by_name(written, out, damage, named):
    shutil.copytree(written / "parquet", out)
    damage(out)
    with pytest.raises(gridclear.InputError, match=named):
        gridclear.read_results(out)


@pytest.mark.parametrize("text", ["", "market,hour\nifm,1\n", "market,hour\nifm,one\n"])
def test_a_damaged_csv_table_is_refused_by_name(written, out, text):
    shutil.copytree(written / "csv", out)
    (out / "lmps.csv").write_text(text)
    with pytest.raises(gridclear.InputError, match=r"lmps\.csv"):
        gridclear.read_results(out)


def test_a_summary_cannot_have_a_file_outside_its_folder_removed(run, out, tmp_path):
    run()
    (tmp_path / "precious").touch()
    rewrite_summary(out, files=["../precious"])
    with pytest.raises(gridclear.InputError, match="not results"):
        run()
    assert (tmp_path / "precious").exists()
