"""The process that connects a runner to Ray. A driver dies with its head; a gateway must not.

Messages are pickled tuples. It reads (a method of `JobTasks`, its arguments), and writes
("cpus", the head's id, CPUs) every second, and ("ended", name, pickle) or ("crashed", name, why)
for each task. It exits when its input closes or its Ray is gone, and Ray then ends its tasks.
"""

import os
import pickle
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue
from typing import IO, Any, NoReturn

from cluster.on_ray.connection import connect_to_embedded, join, knock
from cluster.on_ray.embedded import embedded_ray

CHECK_EVERY_S = 1.0

Message = tuple[Any, ...]


def send(pipe: IO[bytes], message: Message) -> None:
    """One that nobody reads is dropped: each side learns of the other's end from its own input."""
    with suppress(OSError, ValueError):
        pipe.write(pickle.dumps(message))
        pipe.flush()


def receive(pipe: IO[bytes]) -> Iterator[Message]:
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)


class Driver:
    def __init__(self) -> None:
        self._runner = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        self._orders: SimpleQueue[Message] = SimpleQueue()
        self._end_ray: Callable[[], None] = lambda: None
        self._exiting = threading.Lock()

    def drive(self, cpus: int, address: str | None) -> None:
        """Join `address`, or start an embedded Ray of so many CPUs."""
        threading.Thread(target=self._listen, daemon=True).start()
        with ExitStack() as connection, self._fatal():
            if address is None:
                embedded = connection.enter_context(embedded_ray(cpus))
                self._end_ray = embedded.end
            connection.enter_context(join(address) if address else connect_to_embedded(embedded))
            # Not before: Ray must be imported with the settings of the connection.
            import ray

            from cluster.on_ray.job_tasks import JobTasks

            tasks = JobTasks(lambda *message: send(self._runner, message))
            head = ray.get_runtime_context().gcs_address
            # Ray's own calls would wait a minute for a dead head, so the knock has its own thread.
            for check in (tasks.report_cpus, lambda: knock(head)):
                threading.Thread(target=self._repeat, args=(check,), daemon=True).start()
            while True:
                method, *arguments = self._orders.get()
                getattr(tasks, method)(*arguments)

    def _listen(self) -> None:
        for order in receive(sys.stdin.buffer):
            self._orders.put(order)
        self._exit("Its runner has gone")

    def _repeat(self, check: Callable[[], object]) -> None:
        with self._fatal():
            while True:
                check()
                time.sleep(CHECK_EVERY_S)

    @contextmanager
    def _fatal(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._exit(str(error))

    def _exit(self, reason: str) -> NoReturn:
        """At once: an orderly disconnection waits for a Ray that may be dead."""
        with self._exiting:
            print(reason, file=sys.stderr, flush=True)
            # First, or the runner would hear of dying workers and send their jobs here again.
            with suppress(OSError):
                self._runner.close()
            self._end_ray()
            os._exit(0)


if __name__ == "__main__":
    Driver().drive(int(sys.argv[1]), sys.argv[2] or None)
