"""Choosing an executor by name."""

from collections.abc import Iterator
from contextlib import contextmanager

from cluster.executor import Executor, InlineExecutor
from cluster.plan import ExecutorName


@contextmanager
def open_executor(name: ExecutorName, ray_address: str | None) -> Iterator[Executor]:
    yield InlineExecutor()
