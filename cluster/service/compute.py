"""Where attempts run, as the runner sees it."""

import socket
import threading
import time
from collections.abc import Callable
from typing import Protocol

from cluster.cpus import allowed_cpus
from cluster.executor import InlineExecutor
from cluster.service.attempt import Attempt, Ending
from cluster.store.leases import Pool

CLOSING_S = 15
# Given an attempt's name and how it ended: once for each `start`, from any thread.
OnEnding = Callable[[str, Ending], None]


class Compute(Protocol):
    @property
    def pool(self) -> Pool | None:
        """The CPUs on offer, or None while no work can be taken."""

    def start(self, attempt: Attempt) -> None: ...

    def stop(self, name: str) -> None:
        """Hasten the end of an attempt that is no longer wanted."""

    def ask_for(self, cpus: int) -> None:
        """Say how many CPUs the queue could use, for the sake of a cluster that can grow."""

    def close(self) -> None: ...


def this_machine(cpus: int | None) -> Pool:
    """Gateways in one container share its CPUs, even if each has a Ray of its own."""
    return Pool(f"host:{socket.gethostname()}", min(cpus or allowed_cpus(), allowed_cpus()))


class InlineCompute:
    """Threads of this process. An unwanted one stops when it next reports progress."""

    def __init__(self, on_ending: OnEnding, cpus: int | None) -> None:
        self.pool = this_machine(cpus)
        self._on_ending = on_ending
        self._threads: list[threading.Thread] = []

    def start(self, attempt: Attempt) -> None:
        thread = threading.Thread(target=self._run, args=(attempt,), daemon=True)
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        thread.start()

    def stop(self, name: str) -> None:
        """A thread cannot be killed."""

    def ask_for(self, cpus: int) -> None:
        """A machine cannot grow."""

    def close(self) -> None:
        deadline = time.monotonic() + CLOSING_S
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _run(self, attempt: Attempt) -> None:
        self._on_ending(attempt.name, attempt(InlineExecutor()))
