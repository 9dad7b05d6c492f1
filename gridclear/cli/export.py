"""The `export` command."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from gridclear.cli.options import exit_status
from gridclear.cli.terminal import console, count, say, show_table
from market.faults import InputError


def export(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="DIR", help="The results of one day or of several.", show_default=False
        ),
    ],
    layout: Annotated[str, typer.Option("--as", metavar="oasis|gridstatus", help="The layout.")],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="FOLDER", help="Where to write, if not DIR/oasis or DIR/gridstatus."
        ),
    ] = None,
) -> None:
    """Write a run's prices as OASIS or gridstatus lay them out."""
    with exit_status():
        from gridclear.exporting import LAYOUTS, report_parts, write_export

        try:
            parts = report_parts(folder, layout)
        except InputError as error:
            if layout in LAYOUTS:
                raise
            raise InputError(replace(fault, file="--as") for fault in error.faults) from None
        out = out or folder / layout
        counts = write_export(parts, layout, out)
        screen = console()
        say(screen, f"Wrote {count(len(counts), 'report')} to {out}", "bold")
        files = [(f"{name}.csv", f"{rows:,}") for name, rows in counts.items()]
        show_table(screen, ["File", ">Rows"], files)
