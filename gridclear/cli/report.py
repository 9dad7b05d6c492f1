"""The `report` command."""


def report() -> None:
    """Write a run's or a sweep's report, as one HTML file."""
