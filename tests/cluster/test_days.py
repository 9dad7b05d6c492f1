import json
from contextlib import suppress

import pandas as pd
import pytest

import gridclear

DAYS = ["2026-07-15", "2026-07-16", "2026-07-17"]

pytestmark = pytest.mark.long


def late_start(hours=3):
    """SLOW is needed only in the last two hours of the first day, and must then run for four."""
    return {
        "hours": hours,
        "rules": {"mitigation": False},
        "resources": """
            resource,sc,kind,location,pmin_mw,pmax_mw,min_up_h,startup_usd,min_load_usd_per_h
            BASE,GEN,generator,A,0,100,,,
            SLOW,PEAK,generator,A,20,80,4,500,1000
            D,CITY,load,A,,,,,
        """,
        "energy_bids": "resource,from_mw,to_mw,price\nBASE,0,100,20\nSLOW,20,80,50",
        "self_schedules": f"""
            resource,date,hour,mw
            D,,,90
            D,2026-07-15,,90
            D,2026-07-15,{hours - 1},150
            D,2026-07-15,{hours},150
        """,
    }


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(case_folder, out):
    """Runs days until told to stop, and returns those that were solved."""
    case = case_folder(**late_start())

    def run_days(days, stop_on=None, **options):
        solved = []

        def watch(event):
            if event.step == "ifm" and event.done == 0:
                if str(event.trading_day) == stop_on:
                    raise KeyboardInterrupt
                solved.append(str(event.trading_day))

        options = {"through": "ifm", "gap": 0, "executor": "inline", "progress": watch} | options
        with suppress(KeyboardInterrupt):
            gridclear.run_days(case, out, days, **options)
        return solved

    return run_days


def summary_of(out):
    return json.loads((out / "summary.json").read_text())


def day_folders(out):
    return sorted(path.name for path in out.iterdir() if path.is_dir())


@pytest.mark.parametrize(("through", "hours"), [("day-ahead", 24), ("real-time", 3)])
def test_a_late_start_runs_on_past_midnight_and_is_paid_once(case_folder, out, through, hours):
    gridclear.run_days(case_folder(**late_start(hours)), out, 2, through=through, executor="inline")

    days = [gridclear.read_results(out / day) for day in DAYS[:2]]
    slow = [day["commitments"].query("market == 'ifm' and resource == 'SLOW'") for day in days]
    online_hours = [list(rows.loc[rows["online"], "hour"]) for rows in slow]
    assert online_hours == [[hours - 1, hours], [1, 2]]
    paid_usd = [day["cost_recovery"]["startup_usd"].sum() for day in days]
    assert paid_usd == pytest.approx([500, 0])
    assert gridclear.verify(out).failures == ()


def test_the_summary_adds_up_the_days(run, out):
    run(2)
    summary = summary_of(out)
    first_usd = 90 * 20 + 2 * (100 * 20 + 1000 + 30 * 50) + 500
    second_usd = 2 * (70 * 20 + 1000) + 90 * 20

    assert summary["status"] == "succeeded"
    assert [day["trading_day"] for day in summary["days"]] == DAYS[:2]
    assert summary["markets"]["ifm"]["objective_usd"] == pytest.approx(first_usd + second_usd)
    assert summary["markets"]["ifm"]["solves"] == 2


def test_an_interrupted_run_resumes_from_its_last_finished_day(run, out):
    assert run(2, stop_on=DAYS[1]) == DAYS[:1]
    assert summary_of(out)["status"] == "unfinished"
    assert "only 1 of 2" in gridclear.verify(out).failures[0]

    assert run(2) == DAYS[1:2]
    assert summary_of(out)["status"] == "succeeded"
    resumed = gridclear.load_case(out / DAYS[1] / "case")["resources"].set_index("resource")
    assert list(resumed.loc["SLOW", ["initial_mw", "initial_h"]]) == [50, 2]


def test_other_settings_reuse_nothing(run):
    run(1)
    assert run(1, settings={"losses": False}) == DAYS[:1]


def test_a_changed_case_or_result_is_run_again(run, out, tmp_path):
    run(2)
    bids = tmp_path / "case" / "energy_bids.csv"
    bids.write_text(bids.read_text().replace(",50", ",55"))
    assert run(2) == DAYS[:2]

    (out / DAYS[1] / "lmps.csv").write_text("")
    assert run(2) == DAYS[1:2]


def test_the_days_of_another_run_go_and_the_users_files_stay(run, out):
    run(3)
    for day in DAYS[:2]:
        (out / day / "notes.txt").write_text(day)
    assert run(2) == []
    assert day_folders(out) == DAYS[:2]

    assert run(2, gap=0.01) == DAYS[:2]
    assert [path.read_text() for path in sorted(out.glob("*/notes.txt"))] == DAYS[:2]


def test_a_fault_in_the_last_day_is_found_before_the_first_is_run(run, out, tmp_path):
    with (tmp_path / "case" / "self_schedules.csv").open("w") as schedules:
        schedules.write(f"resource,date,mw\nD,,90\nD,{DAYS[2]},lots\n")
    with pytest.raises(gridclear.InputError, match="row 3, column mw"):
        run(3)
    assert not out.exists()


def test_verify_fails_a_day_that_does_not_start_where_the_last_ended(run, out):
    run(2)
    path = out / DAYS[1] / "case" / "resources.csv"
    resources = pd.read_csv(path)
    resources.loc[resources["resource"] == "SLOW", "initial_h"] = 3
    resources.to_csv(path, index=False)

    failures = gridclear.verify(out).failures
    assert any(
        "SLOW begins with initial_h 3, but ended the day before with 2" in f for f in failures
    )


def test_the_command_runs_days_and_names_them_when_one_is_wanted(command, case_folder, out):
    flags = ("--days", 2, "--through", "ifm", "--executor", "inline")
    done = command("run", case_folder(**late_start()), "--out", out, *flags)

    assert f"Trading days {DAYS[0]} to {DAYS[1]}" in done.stdout
    with pytest.raises(gridclear.InputError, match=DAYS[1]):
        gridclear.read_results(out)
