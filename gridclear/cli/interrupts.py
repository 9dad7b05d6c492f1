"""Ctrl-C and SIGTERM end a command promptly and quietly, even in the middle of a solve."""

import atexit
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM)
SIGNAL_EXIT_STATUS = 128
GRACE_S = 1.5
SHOW_CURSOR = "\x1b[?25h\n"


class Interrupted(BaseException):
    """As KeyboardInterrupt, but typer and the solvers let it pass."""


@contextmanager
def interruptible() -> Iterator[None]:
    """Unwind on the first signal, and let no later one cut the clean-up short."""
    noticed = threading.Event()

    def unwind(number: int, _: FrameType | None) -> None:
        if not noticed.is_set():
            noticed.set()
            raise Interrupted(number)

    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(reader, noticed), daemon=True).start()
    for number in ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, unwind)
    try:
        yield
    except Interrupted as interruption:
        print("Interrupted.", file=sys.stderr)
        sys.exit(SIGNAL_EXIT_STATUS + interruption.args[0])


def _watch(signals: socket.socket, noticed: threading.Event) -> None:
    """Python runs a handler only between instructions, and one call to HiGHS can take minutes."""
    while (number := signals.recv(1)[0]) not in ENDING_SIGNALS:
        pass
    time.sleep(GRACE_S)
    if not noticed.is_set():
        noticed.set()
        atexit._run_exitfuncs()
        cursor = SHOW_CURSOR if os.isatty(2) else ""
        os.write(2, f"{cursor}Interrupted.\n".encode())
        os._exit(SIGNAL_EXIT_STATUS + number)
