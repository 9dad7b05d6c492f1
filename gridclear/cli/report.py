"""The `report` command."""

from pathlib import Path
from typing import Annotated

import typer

import gridclear
from gridclear.cli.options import exit_status
from gridclear.cli.terminal import console, say


def report(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="DIR",
            help="The results of a run, a sweep or a CRR process.",
            show_default=False,
        ),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="In place of DIR/report.html.")
    ] = None,
) -> None:
    """Write a run's or a sweep's report, as one HTML file."""
    with exit_status():
        show_report(gridclear.report(folder, out))


def show_report(path: Path) -> None:
    say(console(), f"The report is {path}. Open it in a browser.", "bold green")
