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
from contextlib import suppress
from pathlib import Path
from typing import NoReturn, TextIO

import psutil

PR_SET_CHILD_SUBREAPER = 36
# Pages are taken only as they are used, and anything more spills to disk.
OBJECT_STORE_BYTES = 512 << 20


def supervise(home: Path, cpus: int) -> None:
    if sys.platform == "linux":
        # A worker whose raylet has died becomes our child, and so can still be found.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    owner = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    signal.signal(signal.SIGTERM, lambda *_: _end(home))
    threading.Thread(target=_start, args=(cpus, owner), daemon=True).start()
    sys.stdin.read()
    _end(home)


def _start(cpus: int, owner: TextIO) -> None:
    with owner:
        try:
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
            print(ray.get_runtime_context().gcs_address, file=owner)
        except Exception:
            traceback.print_exc()
    # Linux ends Ray's processes with the thread that started them.
    threading.Event().wait()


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
    supervise(Path(sys.argv[1]), int(sys.argv[2]))
