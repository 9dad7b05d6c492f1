"""The `export` command."""


def export() -> None:
    """Write a run's prices as OASIS or gridstatus lay them out."""
