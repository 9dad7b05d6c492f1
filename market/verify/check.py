"""The outcome of one check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    name: str
    compared: int
    failures: tuple[str, ...]
