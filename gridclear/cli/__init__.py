"""The `gridclear` command."""

from gridclear.cli.commands import app
from gridclear.cli.interrupts import interruptible


def main() -> None:
    with interruptible():
        app(prog_name="gridclear")
