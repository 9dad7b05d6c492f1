"""Tasks and actor calls on a Ray that this process is connected to.

Values travel as pickles of our own. Ray's would give arrays that are read-only and that point
into its shared memory, and then a result could depend on the executor.
"""

import hashlib
import pickle
import secrets
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import ray
from ray import cloudpickle
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from cluster.on_ray.actors import NetworkModel, ResourceState

RESTARTS = 10


def _call(*pickles: bytes) -> bytes:
    work, *arguments = map(pickle.loads, pickles)
    return pickle.dumps(work(*arguments))


_task: Any = ray.remote(_call)


class Remote:
    """One run's tasks and its two actors, each of which starts when it is first needed."""

    def __init__(self, store: Path) -> None:
        self._store = store
        self._run = secrets.token_hex(8)
        self._actors: dict[type, Any] = {}
        self._grid_version: str | None = None

    def map(self, work: Callable[..., Any], jobs: Sequence[object], *shared: object) -> list[Any]:
        """`work(*shared, job)` for each job, where `shared` are references to pickles."""
        packed = ray.put(cloudpickle.dumps(work))  # type: ignore[no-untyped-call]
        tasks = [_task.remote(packed, *shared, pickle.dumps(job)) for job in jobs]
        try:
            return [pickle.loads(fetch(task)) for task in tasks]
        except BaseException:
            # On a cluster that outlives this run, the other solves would go on.
            for task in ray.wait(tasks, num_returns=len(tasks), timeout=0)[1]:
                ray.cancel(task, force=True)
            raise

    def share_grid(self, grid: object) -> object:
        """A reference to the grid, from the actor. It takes the place of this run's last one."""
        packed = pickle.dumps(grid)
        version = hashlib.sha256(packed).hexdigest()
        network = self.actor(NetworkModel)
        if version != self._grid_version:
            fetch(network.publish.remote(version, packed))
            if self._grid_version is not None:
                fetch(network.retire.remote(self._grid_version))
            self._grid_version = version
        return network.grid.remote(version)

    def hold_state(self, state: object) -> None:
        fetch(self.actor(ResourceState).hold.remote(self._run, pickle.dumps(state)))

    def state(self) -> object:
        return pickle.loads(fetch(self.actor(ResourceState).state.remote(self._run)))

    def actor(self, kind: type) -> Any:
        if kind not in self._actors:
            self._actors[kind] = start_actor(kind, self._store, RESTARTS)
        return self._actors[kind]

    def close(self) -> None:
        for actor in self._actors.values():
            ray.kill(actor)


def start_actor(kind: type, store: Path | None, restarts: int) -> Any:
    """On this node: the store is a folder here, and elsewhere it would keep an idle node up."""
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), False)
    remote: Any = ray.remote(kind)
    return remote.options(
        num_cpus=0,
        max_restarts=restarts,
        max_task_retries=-1,
        scheduling_strategy=here,
        enable_task_events=False,
    ).remote(store)


def fetch(reference: Any) -> Any:
    """The value, or the task's own error as it was raised there."""
    try:
        return ray.get(reference)
    except RayError as error:
        cause: BaseException = error
        while isinstance(cause, RayTaskError):
            cause = cause.cause
        if isinstance(cause, RayError):
            reason = str(cause).strip().splitlines()[0]
            raise ConnectionError(f"Ray could not finish the work: {reason}") from error
        raise cause from error
