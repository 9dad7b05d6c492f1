"""Whole runs on the default executor: the demo and RTS-GMLC."""

import sys
from pathlib import Path
from statistics import median

import gridclear
from benchmarks.measure import GRIDCLEAR, header, measure, public_data, row, verified
from benchmarks.service import SMALL_CASE

SEASONS = ("2020-01-15", "2020-04-15", "2020-07-15", "2020-10-15")
LIBRARIES = "pandas, pydantic, rich.console, scipy.sparse.csgraph, typer"
WEEK_FROM, WEEK_DAYS = "2020-05-04", 7


def demo(work: Path) -> None:
    header("Executor", "Seconds", "GB", "Verified")
    for executor in ("inline", "ray"):
        took = measure([*GRIDCLEAR, "demo", "--executor", executor, "--out", work / executor])
        row(executor, f"{took.seconds:.0f}", f"{took.peak_gb:.2f}", verified(work / executor))


def start_up(_: Path) -> None:
    header("Command", "Median of 5, s")
    commands = {
        "--help": [*GRIDCLEAR, "--help"],
        "validate": [*GRIDCLEAR, "validate", SMALL_CASE],
        "Importing its libraries alone": [sys.executable, "-c", f"import {LIBRARIES}"],
    }
    for name, command in commands.items():
        row(name, f"{median(measure(command).seconds for _ in range(5)):.2f}")


def rts_day_ahead(work: Path) -> None:
    _seasons(work, "day-ahead")


def rts_whole_day(work: Path) -> None:
    _seasons(work, "real-time")


def _seasons(work: Path, through: str) -> None:
    if (data := public_data()) is None:
        return
    header("Date", "Seconds", "GB", "Widest gap", "Median RTD s", "Neutrality $", "Verified")
    for date in SEASONS:
        out = work / f"{through}-{date}"
        options = ("--date", date, "--through", through, "--gap", "0.01", "--out", out)
        took = measure([*GRIDCLEAR, "run", data / "rts-gmlc", *options])
        results = gridclear.read_results(out)
        solves, lines = results["solves"], results["statement_lines"]
        dispatch_s = solves.loc[solves["market"] == "rtd", "seconds"]
        row(
            date,
            f"{took.seconds:.0f}",
            f"{took.peak_gb:.2f}",
            f"{solves['gap'].max():.2%}",
            f"{dispatch_s.median():.3f}" if len(dispatch_s) else "",
            f"{lines.loc[lines['rule'] == 'SET-57', 'amount_usd'].abs().sum():.2f}",
            verified(out),
        )


def rts_week(work: Path) -> None:
    """Memory should be flat, so each seventh of the run has its own peak."""
    if (data := public_data()) is None:
        return
    out = work / "week"
    options = ("--date", WEEK_FROM, "--days", str(WEEK_DAYS), "--gap", "0.01", "--out", out)
    took = measure([*GRIDCLEAR, "run", data / "rts-gmlc", *options])
    peaks_gb = [
        max(gb for at, gb in took.samples if int(WEEK_DAYS * at / took.seconds) == part)
        for part in range(WEEK_DAYS)
    ]
    header("From", "Seconds", "Peak GB in each seventh of the run", "Verified")
    row(WEEK_FROM, f"{took.seconds:.0f}", ", ".join(f"{gb:.2f}" for gb in peaks_gb), verified(out))
