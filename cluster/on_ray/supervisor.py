"""The parent of an embedded Ray's processes. Only `embedded_ray` may run it: see there.

It prints Ray's address. On SIGTERM, or when its input closes because its owner has died, it
ends every process under it and removes Ray's folder.
"""

import ctypes
import os
import shutil
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NoReturn, TextIO

import psutil

PR_SET_CHILD_SUBREAPER = 36
# Pages are taken only as they are used, and anything more spills to disk.
OBJECT_STORE_BYTES = 512 << 20


def supervise(home: Path, start: Callable[[], str]) -> None:
    if sys.platform == "linux":
        # A worker whose raylet has died becomes our child, and so can still be found.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    owner = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    signal.signal(signal.SIGTERM, lambda *_: _end(home))
    threading.Thread(target=_start, args=(start, owner), daemon=True).start()
    sys.stdin.read()
    _end(home)


def _start(start: Callable[[], str], owner: TextIO) -> None:
    with owner:
        try:
            print(start(), file=owner)
        except Exception:
            traceback.print_exc()
    # Linux ends Ray's processes with the thread that started them.
    threading.Event().wait()


def _head(cpus: int, port: int) -> str:
    os.environ["RAY_GCS_SERVER_PORT"] = str(port)
    import ray

    # A head that `ray start` or `ray.cluster_utils` starts tells Ray's makers that usage
    # statistics are off. One that `ray.init` starts does not.
    ray.init(
        "local",
        num_cpus=cpus,
        num_gpus=0,
        object_store_memory=OBJECT_STORE_BYTES,
        include_dashboard=False,
        log_to_driver=False,
    )
    return str(ray.get_runtime_context().gcs_address)


def _node(cpus: int, port: int) -> str:
    """Only a head reports usage, so a further node has nothing to tell anybody."""
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    address = f"127.0.0.1:{port}"
    settings = RayParams(
        gcs_address=address,
        num_cpus=cpus,
        num_gpus=0,
        object_store_memory=OBJECT_STORE_BYTES,
        temp_dir=str(Path.cwd() / "ray"),
        include_log_monitor=False,  # type: ignore[arg-type]
        node_manager_port=0,
        dashboard_agent_listen_port=0,
    )
    Node(settings, shutdown_at_exit=False, spawn_reaper=False)
    return address


def _end(home: Path) -> NoReturn:
    """Ray holds nothing worth saving, so there is no need to wait for it to wind down."""
    while processes := psutil.Process().children(recursive=True):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(processes, timeout=0.05)
    shutil.rmtree(home, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    folder, role, *numbers = sys.argv[1:]
    supervise(Path(folder), partial(_head if role == "head" else _node, *map(int, numbers)))
