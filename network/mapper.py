"""How the lower packages fan work out without knowing who runs it."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")


class Mapper(Protocol):
    """Apply a picklable function to each job, and return the answers in order."""

    def __call__(self, work: Callable[[Job], Done], jobs: Sequence[Job]) -> list[Done]: ...


def map_in_turn(work: Callable[[Job], Done], jobs: Sequence[Job]) -> list[Done]:
    return [work(job) for job in jobs]
