"""The `explain` commands."""


def explain() -> None:
    """Say why a price, a schedule or a statement line is what it is."""
