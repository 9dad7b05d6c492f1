"""The `init` command."""


def init() -> None:
    """Write a starter case, as a folder or a workbook."""
