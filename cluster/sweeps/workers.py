"""Who runs a sweep's scenarios: this process, or a Ray task each."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

from cluster.on_ray.connection import connect_to_embedded, is_connected, join
from cluster.on_ray.embedded import embedded_ray
from cluster.plan import ExecutorName
from cluster.sweeps.task import Delivery, Order, run_scenario
from market.case.draft import Draft

Assignments = Iterable[tuple[Draft, Order]]
# It takes assignments only as it has room for them, and delivers each as it ends.
Workers = Callable[[Assignments], Iterator[tuple[Order, Delivery]]]


@contextmanager
def open_workers(name: ExecutorName, ray_address: str | None) -> Iterator[Workers]:
    """An address is joined at once. An embedded Ray starts only when there is work."""
    with ExitStack() as cleanup:
        if ray_address is not None and not is_connected():
            cleanup.enter_context(join(ray_address))
        yield partial(_on_ray, cleanup) if name == "ray" else _in_turn


def _in_turn(assignments: Assignments) -> Iterator[tuple[Order, Delivery]]:
    return ((order, run_scenario(base, order)) for base, order in assignments)


def _on_ray(cleanup: ExitStack, assignments: Assignments) -> Iterator[tuple[Order, Delivery]]:
    if not is_connected():
        cleanup.enter_context(connect_to_embedded(cleanup.enter_context(embedded_ray())))
    # Not before: Ray must be imported with the settings of the connection.
    from cluster.sweeps.ray_tasks import RayTasks

    tasks = RayTasks()
    cleanup.callback(tasks.cancel)
    return tasks.run(assignments)
