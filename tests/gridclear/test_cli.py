import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import gridclear
from cluster import workflow

INLINE = ("--executor", "inline")
ONE_BUS = {
    "resources": "resource,sc,kind,location,pmax_mw\nG,GEN,generator,A,100\nD,CITY,load,A,",
    "energy_bids": "resource,from_mw,to_mw,price\nG,0,100,20",
    "self_schedules": "resource,mw\nD,60",
}
MATPOWER = """function mpc = two_buses
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 80 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 30 0];
"""


def line_with(text, start):
    return next(line.split() for line in text.splitlines() if line.strip().startswith(start))


def summary_of(out):
    return json.loads((out / "summary.json").read_text())


def test_a_run_tells_prices_constraints_money_and_place(command, three_bus, tmp_path):
    done = command("run", three_bus, "--out", tmp_path / "out", "--through", "day-ahead", *INLINE)

    assert done.exit_code == 0
    assert ["IFM", "20.00", "50.00", "80.00", "3,", "hour", "1"] in map(
        str.split, done.stdout.splitlines()
    )
    assert ["IFM", "L13", "1", "90.00"] in map(str.split, done.stdout.splitlines())
    assert line_with(done.stdout, "WEST") == ["WEST", "0.00", "6,000.00", "-6,000.00"]
    assert line_with(done.stdout, "Trial balance")[-1] == "0.00"
    *account, place = done.stdout.splitlines()
    assert place.endswith(str(tmp_path / "out"))
    assert max(map(len, account)) <= 80
    assert "Clearing the IFM" in done.stderr
    assert "\x1b" not in done.output


@pytest.mark.long
def test_a_shortage_and_a_bid_left_out_are_named(command, case_folder, tmp_path):
    case = case_folder(**ONE_BUS | {"energy_bids": "resource,from_mw,to_mw,price\nG,0,100,9999"})
    done = command("run", case, "--out", tmp_path / "out", "--through", "ifm", *INLINE)

    assert done.exit_code == 0
    assert "G, day ahead, hour 1:" in done.stdout.partition("Bids left out")[2]
    assert ["IFM", "self_schedule", "D", "1", "60.0"] in map(str.split, done.stdout.splitlines())


@pytest.mark.long
def test_a_mitigated_bid_is_named(command, three_bus, tmp_path):
    done = command(
        "run",
        three_bus.with_name("mitigation"),
        "--out",
        tmp_path / "out",
        "--through",
        "ifm",
        *INLINE,
    )
    lowered = pd.read_csv(tmp_path / "out" / "mitigated_bids.csv")
    assert lowered["resource"].iloc[0] in done.stdout.partition("Mitigated bids")[2]


@pytest.mark.long
def test_names_are_never_markup_or_escapes(command, case_folder, tmp_path):
    resources = ONE_BUS["resources"].replace("GEN", "[/bold]:smile:")
    case = case_folder(**ONE_BUS | {"resources": resources})
    done = command("run", case, "--out", tmp_path / "[red]\x1b[2Jout", *INLINE)

    assert done.exit_code == 0
    assert "[/bold]:smile:" in done.stdout
    assert "[red]\\x1b[2Jout" in done.stdout
    assert "\x1b" not in done.output


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (("--gap", "-1"), "--gap"),
        (("--gap", "nan"), "--gap"),
        (("--gap", "5"), "--gap"),
        (("--gap", "tight"), "--gap"),
        (("--time-limit", "0"), "--time-limit"),
        (("--through", "dayahead"), "Did you mean 'day-ahead'?"),
        (("--format", "xlsx"), "--format"),
        (("--executor", "spark"), "--executor"),
        (("--solver", "magic"), "--solver"),
        (("--date", "2026-02-30"), "--date"),
        (("--days", "0"), "--days"),
        (("--set", "losses"), "KEY=VALUE"),
        (("--set", "loses=false"), "Did you mean 'losses'?"),
        (("--set", "energy_bid_cap=lots"), "energy_bid_cap"),
        (("--ray-address", "nowhere"), "--ray-address"),
        (("--ray-address", "127.0.0.1:1", *INLINE), "--ray-address"),
        (("--colour",), "--colour"),
    ],
)
def test_a_bad_option_is_named_and_nothing_is_written(command, three_bus, tmp_path, flags, named):
    done = command("run", three_bus, "--out", tmp_path / "new" / "out", *flags)
    assert (done.exit_code, done.stdout) == (2, "")
    assert named in done.stderr
    assert not any(tmp_path.iterdir())


@pytest.mark.long
def test_options_reach_the_run(command, three_bus, tmp_path):
    out = tmp_path / "out"
    settings = ("--set", "mitigation=false", "--set", "preset=textbook")
    limits = ("--gap", "0.02", "--time-limit", "30", "--date", "2027-01-02")
    command("run", three_bus, "--out", out, "--format", "parquet", *settings, *limits)

    summary = summary_of(out)
    assert (summary["trading_day"], summary["through"]) == ("2027-01-02", "ifm")
    assert (summary["options"]["gap"], summary["options"]["time_limit_s"]) == (0.02, 30)
    assert list(summary["markets"]) == ["ifm"]
    assert pd.read_parquet(out / "statement_lines.parquet").empty


def test_a_failed_solve_exits_1_and_writes_nothing(command, three_bus, tmp_path, monkeypatch):
    def fail(*_):
        raise gridclear.SolveError("The IFM found no schedule.")

    monkeypatch.setattr(workflow, "run_ifm", fail)
    done = command("run", three_bus, "--out", tmp_path / "out", *INLINE)
    assert done.exit_code == 1
    assert "The IFM found no schedule." in done.stderr
    assert not any(tmp_path.iterdir())


def test_validate_lists_every_fault(command, three_bus, tmp_path):
    case = shutil.copytree(three_bus, tmp_path / "case")
    (case / "self_schedules.csv").write_text("resource,mw\nD2,lots\nD9,300\n")
    done = command("validate", case, "--set", "nonsense=1")

    assert done.exit_code == 2
    assert "3 faults" in done.stderr
    assert "self_schedules.csv, row 2, column mw" in done.stderr
    assert "self_schedules.csv, row 3, column resource" in done.stderr


def test_validate_reports_bids_that_would_be_left_out(command, case_folder):
    bids = "resource,hour,from_mw,to_mw,price\nG,,0,100,9999\nG,3,0,100,20"
    done = command("validate", case_folder(**ONE_BUS | {"energy_bids": bids, "hours": 4}))

    assert done.exit_code == 0
    assert "G, day ahead, hours 1-2, 4:" in done.stdout
    assert "BID-" in done.stdout


@pytest.mark.long
def test_an_imported_case_runs_and_is_never_overwritten(command, tmp_path):
    source, case = tmp_path / "grid.m", tmp_path / "case"
    source.write_text(MATPOWER)

    assert command("import", source, "--out", case, "--date", "2027-03-04").exit_code == 0
    summary = gridclear.run(case, executor="inline").summary
    assert summary["trading_day"] == "2027-03-04"
    assert summary["markets"]["ifm"]["objective_usd"] == pytest.approx(50 * 30)

    again = command("import", source, "--out", case)
    assert again.exit_code == 2
    assert "not empty" in again.stderr


@pytest.mark.long
def test_verify_passes_a_run_and_fails_a_changed_price(command, three_bus, tmp_path):
    out = tmp_path / "out"
    gridclear.run(three_bus, out, through="ifm", executor="inline")
    assert command("verify", out).exit_code == 0

    lmps = pd.read_csv(out / "lmps.csv", dtype=str)
    lmps.loc[0, "lmp"] = "21"
    lmps.to_csv(out / "lmps.csv", index=False)
    done = command("verify", out)
    assert done.exit_code == 1
    assert "FAILED" in done.stdout


@pytest.mark.parametrize("name", ["validate", "verify"])
def test_a_missing_path_is_bad_input(command, tmp_path, name):
    done = command(name, tmp_path / "nowhere")
    assert done.exit_code == 2
    assert "nowhere" in done.stderr


def test_version(command):
    assert command("--version").stdout.startswith("gridclear 0.")


def test_help_imports_nothing_heavy():
    script = (
        "import sys, gridclear.cli.commands; print({'pandas', 'scipy', 'ray'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
