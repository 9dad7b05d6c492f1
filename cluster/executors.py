"""Choosing an executor by name."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from cluster.executor import Executor, InlineExecutor
from cluster.on_ray.executor import RayExecutor
from cluster.plan import ExecutorName


@contextmanager
def open_executor(name: ExecutorName, ray_address: str | None = None) -> Iterator[Executor]:
    """Whatever the executor starts ends with the block."""
    with ExitStack() as cleanup:
        yield RayExecutor(cleanup, ray_address) if name == "ray" else InlineExecutor()
