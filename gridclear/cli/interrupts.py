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
# How long the main thread has to notice a signal (Ray looks once a second), and then to clean up.
NOTICE_S = 2
CLEAN_UP_S = 20
SHOW_CURSOR = "\x1b[?25h\n"


@contextmanager
def interruptible() -> Iterator[None]:
    """Unwind on the first signal, and let no later one cut the clean-up short."""
    received: list[int] = []

    def unwind(number: int, _: FrameType | None) -> None:
        received.append(number)
        if len(received) == 1:
            raise KeyboardInterrupt

    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(reader, received), daemon=True).start()
    for number in ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, unwind)
    try:
        yield
    except BaseException as ending:
        # On its way out, a library may have made something else of the interrupt. But for
        # `serve` a signal is the proper end, and it exits with 0.
        if not received or (isinstance(ending, SystemExit) and not ending.code):
            raise
        print("Interrupted.", file=sys.stderr)
        sys.exit(SIGNAL_EXIT_STATUS + received[0])


def _watch(signals: socket.socket, received: list[int]) -> None:
    """Python runs a handler only between instructions, and one call to HiGHS can take minutes."""
    while (number := signals.recv(1)[0]) not in ENDING_SIGNALS:
        pass
    time.sleep(NOTICE_S)
    if received:
        time.sleep(CLEAN_UP_S)
    received.append(number)
    atexit._run_exitfuncs()
    os.write(2, f"{SHOW_CURSOR if os.isatty(2) else ''}Interrupted.\n".encode())
    os._exit(SIGNAL_EXIT_STATUS + number)
