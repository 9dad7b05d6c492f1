"""What the workflow tells whoever is watching."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

Part = TypeVar("Part")


@dataclass(frozen=True)
class Progress:
    """Sent when a step begins and after each of its parts. It has ended when all are done."""

    trading_day: date
    step: str
    done: int
    total: int


Listener = Callable[[Progress], None]


@dataclass(frozen=True)
class Announcer:
    trading_day: date
    listener: Listener | None

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        self._tell(name, 0, 1)
        yield
        self._tell(name, 1, 1)

    def each(self, name: str, parts: Sequence[Part]) -> Iterator[Part]:
        self._tell(name, 0, len(parts))
        for done, part in enumerate(parts, start=1):
            yield part
            self._tell(name, done, len(parts))

    def _tell(self, name: str, done: int, total: int) -> None:
        if self.listener is not None:
            self.listener(Progress(self.trading_day, name, done, total))
