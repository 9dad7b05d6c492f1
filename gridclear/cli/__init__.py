"""The `gridclear` command."""

from gridclear.cli.interrupts import interruptible


def main() -> None:
    with interruptible():
        from gridclear.cli.commands import app

        app(prog_name="gridclear")
