"""`gridclear sweep` and `gridclear.sweep`, in one process."""

import json
import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import gridclear
from cluster.sweeps import task
from cluster.sweeps.definition import SweepFile
from market.scenarios.expansion import expand

EXAMPLE = Path(__file__).parents[3] / "examples" / "sweeps"
TWO_UNITS = {
    "resources": """
        resource,sc,kind,location,pmax_mw
        CHEAP,GENCO,generator,A,100
        DEAR,PEAKCO,generator,A,100
        TOWN,CITY,load,A,
    """,
    "energy_bids": "resource,from_mw,to_mw,price\nCHEAP,0,100,20\nDEAR,0,100,50",
    "self_schedules": "resource,mw\nTOWN,80",
    "rules": {"preset": "textbook"},
}

pytestmark = pytest.mark.long


@pytest.fixture
def sweep(case_folder, tmp_path):
    """Sweeps the two units' case, and gives the results and what became of each scenario."""
    case = case_folder(**TWO_UNITS)

    def run(table_format="csv", **definition):
        events = []
        results = gridclear.sweep(
            {"case": case, **definition},
            tmp_path / "out",
            executor="inline",
            table_format=table_format,
            progress=events.append,
        )
        return results, {event.scenario: event.status for event in events}

    return run


def test_the_example_shows_each_lever(command, tmp_path):
    ran = command("sweep", EXAMPLE / "scenarios.toml", "--out", tmp_path, "--executor", "inline")

    assert ran.exit_code == 0
    assert "10 of 10 scenarios succeeded" in ran.stdout
    assert "10/10" in ran.stderr
    table = pd.read_csv(tmp_path / "comparison.csv", index_col="scenario")
    # The peaker sets hour 3: 10 MMBtu/MWh plus $4, or 10% more once its mark-up is mitigated.
    highest = table["highest_price"][["base_load-1", "dear-gas_load-1", "markup_load-1"]]
    assert highest.tolist() == pytest.approx([10 * 5 + 4, 10 * 9 + 4, 54 * 1.1])
    assert table.at["markup_load-1", "mitigated_bids"] == 1
    assert table.at["base_load-1.2", "load_mwh"] == pytest.approx(1.2 * (320 + 380 + 450))
    # Of 400 and 300 MW of wind, the line carries 250.
    assert table.at["more-wind_load-1.2", "curtailed_mwh"] == 150 + 50
    # In hour 3, 80 MW of wind and the peaker's 400 meet 540 MW of load.
    assert table.at["outage_load-1.2", "shortage_mwh"] == 60
    assert table.at["outage_load-1", "outages"] == "resource=valley_cc hours=2,3"
    assert command("verify", tmp_path / "outage_load-1.2").exit_code == 0


def test_the_manuals_examples_do_what_it_says(tmp_path, monkeypatch, capsys):
    manual = (EXAMPLE.parents[1] / "docs" / "sweeps.md").read_text()
    file, script = (
        re.search(rf"```{kind}\n(.*?)```", manual, re.S)[1] for kind in ("toml", "python")
    )
    scenarios = expand(SweepFile(**tomllib.loads(file)), "manual")
    assert len(scenarios) == 16
    assert f"`{scenarios[0].name}`" in manual

    (tmp_path / "examples").symlink_to(EXAMPLE.parent)
    monkeypatch.chdir(tmp_path)
    exec(script, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", script)


def test_rows_keep_the_order_of_the_definition_and_show_their_levers(sweep, tmp_path):
    results, _ = sweep(
        "parquet",
        scenarios=[
            {"name": "late", "date": "2026-07-20", "load_scale": 1.5, "set": {"losses": False}},
            {"name": "early", "date": "2026-07-01", "set": {"energy_bid_cap": 250}},
        ],
    )

    shown = ["scenario", "date", "set_losses", "cost_usd", "load_price"]
    assert results.table[shown].to_numpy().tolist() == [
        ["late", "2026-07-20", "false", 100 * 20 + 20 * 50, 50],
        ["early", "2026-07-01", "", 80 * 20, 20],
    ]
    assert results["early"].case.rules.energy_bid_cap == results.table["set_energy_bid_cap"][1]
    assert results["late"].summary["table_format"] == "parquet"
    written = pd.read_parquet(tmp_path / "out" / "comparison.parquet")
    assert written["cost_usd"].tolist() == [3000, 1600]
    assert gridclear.verify(results.folder).ok


def test_only_what_is_missing_damaged_or_changed_runs_again(sweep, tmp_path):
    listed = [{"name": name} for name in ("same", "damaged", "changed")]
    first, _ = sweep(scenarios=listed)
    out = first.folder
    (out / "damaged" / "lmps.csv").write_text("")
    (out / "changed" / "notes.txt").write_text("mine")
    listed[2]["load_scale"] = 0.5

    second, became = sweep(scenarios=[*listed, {"name": "new"}])

    assert became == {"same": "kept"} | dict.fromkeys(("damaged", "changed", "new"), "succeeded")
    assert second.table["cost_usd"].tolist() == [1600, 1600, 800, 1600]
    assert second.table.iloc[0].equals(first.table.iloc[0])
    assert (out / "changed" / "notes.txt").read_text() == "mine"
    assert sweep(scenarios=listed[:1], gap=0)[1] == {"same": "succeeded"}
    (tmp_path / "case" / "self_schedules.csv").write_text("resource,mw\nTOWN,90")
    assert sweep(scenarios=listed[:1], gap=0)[0].table["cost_usd"].tolist() == [1800]
    assert gridclear.read_results(out / "new").summary["status"] == "succeeded"


def test_an_interrupted_sweep_has_a_table_and_resumes(sweep, tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    out, grid = tmp_path / "out", {"load_scale": [1, 2]}
    with pytest.raises(KeyboardInterrupt):
        definition = {"case": tmp_path / "case", "grid": grid}
        gridclear.sweep(definition, out, executor="inline", progress=interrupt)

    assert pd.read_csv(out / "comparison.csv")["status"].tolist() == ["succeeded", "queued"]
    assert gridclear.verify(out).failures == ("every scenario succeeded: load-2 has not",)
    assert sweep(grid=grid)[1] == {"load-1": "kept", "load-2": "succeeded"}


def test_a_failed_scenario_stops_no_other_and_is_tried_again(
    command, case_folder, tmp_path, monkeypatch
):
    def stumble(case, *rest, run_day=task.run_day):
        if case["self_schedules"]["mw"].item() == 40:
            raise gridclear.SolveError("=The IFM found\nno schedule.")
        return run_day(case, *rest)

    case_folder(**TWO_UNITS)
    cap = "set = { bid_limits = true, energy_bid_cap = 60 }\nmarkups.share = 1"
    (tmp_path / "s.toml").write_text('case = "case"\ngrid.load_scale = [0.5, 1]\n' + cap)
    arguments = ("sweep", tmp_path / "s.toml", "--out", tmp_path / "out", "--executor", "inline")
    with monkeypatch.context() as patch:
        patch.setattr(task, "run_day", stumble)
        ran = command(*arguments)

    assert ran.exit_code == 1
    assert "load-0.5: =The IFM found no schedule." in ran.stdout
    assert "load-1: Raised bids are held at the cap of $60/MWh: DEAR." in ran.stdout
    lines = (tmp_path / "out" / "comparison.csv").read_text().splitlines()
    assert lines[1].startswith("load-0.5,failed,'=The IFM found no schedule.,")
    assert lines[2].startswith("load-1,succeeded,")
    again = command(*arguments)
    assert again.exit_code == 0
    assert "kept  load-1\n" in again.stderr


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("case = ", (), "it is not valid TOML"),
        ("grid.load_scale = [1]", (), "case: it is missing"),
        ('case = "nowhere"\ngrid.load_scale = [1]', (), "nowhere"),
        ('case = "case"\nthrough = "rtd"', (), "through: it cannot be 'rtd'"),
        ('case = "case"\nsolver = "abacus"\ngrid.load_scale = [1]', (), "s.toml, solver"),
        ('case = "case"\ngrid.outages = [{ resource = "DEER" }]', (), "Did you mean 'DEAR'?"),
        ('case = "case"\ngrid.load_scale = [1]', ("--format", "xls"), "--format"),
        ('case = "case"\ngrid.load_scale = [1]', ("--ray-address", "head"), "not HOST:PORT"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(command, case_folder, tmp_path, text, flags, message):
    case_folder(**TWO_UNITS)
    (tmp_path / "s.toml").write_text(text)
    ran = command("sweep", tmp_path / "s.toml", "--out", tmp_path / "out", *flags)
    assert (ran.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert message in ran.stderr


@pytest.mark.parametrize("file", ["notes.txt", "load-1/notes.txt", "sweep.json"])
def test_a_users_files_are_never_at_risk(sweep, tmp_path, file):
    mine = tmp_path / "out" / file
    mine.parent.mkdir(parents=True)
    if "/" in file:
        heading = {"format": 1, "gridclear": "0.1.0", "scenarios": {}}
        (tmp_path / "out" / "sweep.json").write_text(json.dumps(heading))
    mine.write_text("{}")
    with pytest.raises(gridclear.InputError, match="Name a new or empty folder"):
        sweep(grid={"load_scale": [1]})
    assert mine.read_text() == "{}"
