"""The `init` command."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from gridclear.cli.options import exit_status
from gridclear.cli.terminal import console, say


def init(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="PATH", help="A new folder, or a new .xlsx file.", show_default=False
        ),
    ],
) -> None:
    """Write a starter case, as a folder or a workbook."""
    with exit_status():
        from gridclear import new_case
        from market.case.starter import copy_starter, starter_draft, starter_notes

        new_case.check_case_place(path)
        if new_case.names_a_workbook(path):
            new_case.save_workbook(starter_draft(), path, starter_notes())
        else:
            new_case.save_folder(copy_starter, path)
        out = console()
        say(out, f"Wrote a starter case to {path}", "bold green")
        say(out, "Three buses and three hours. In the last, a line fills and the prices part.")
        say(out, f"Run it:  gridclear run {shlex.quote(str(path))} --out out/first")
