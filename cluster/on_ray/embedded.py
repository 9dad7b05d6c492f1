"""The one way in which Gridclear starts a Ray: on loopback only, and leaving nothing behind.

Left to itself, Ray listens on the host's network address and asks cloud metadata addresses
where it is, even with usage statistics off.
"""

import atexit
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from cluster.cpus import allowed_cpus

LOOPBACK = {
    # Despite its name, this keeps Ray on loopback on Linux too.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_USAGE_STATS_ENABLED": "0",
    # Or a stray call after the connection has closed would start a Ray in the default way.
    "RAY_ENABLE_AUTO_CONNECT": "0",
}
SUPERVISOR = Path(__file__).with_name("supervisor.py")
LOG_FILE = "supervisor.log"
# Ray's sockets lie 80 characters below this folder, and a socket's path may have 103.
LONGEST_TEMP_ROOT = 14


@dataclass(frozen=True)
class EmbeddedRay:
    home: Path
    # What a process needs in its environment, before it imports Ray, to connect.
    variables: Mapping[str, str]
    supervisor: subprocess.Popen[str]
    end: Callable[[], None]

    def wait_for_address(self) -> str:
        assert self.supervisor.stdout is not None
        if address := str(self.supervisor.stdout.readline()).strip():
            return address
        last_words = (self.home / LOG_FILE).read_text(errors="replace").strip().split("\n")[-1]
        raise ConnectionError(f"Ray did not start ({last_words}). Try the inline executor.")


@contextmanager
def embedded_ray(
    cpus: int | None = None, *, token: str | None = None, port: int = 0, as_head: bool = True
) -> Iterator[EmbeddedRay]:
    """Start a Ray in the background, without waiting for it, and end it with the block.

    Unless `as_head`, it is one more node of the embedded Ray that has this `port` and `token`.
    """
    short_enough = len(tempfile.gettempdir()) <= LONGEST_TEMP_ROOT or os.name != "posix"
    home = Path(tempfile.mkdtemp(prefix="gridclear-", dir=None if short_enough else "/tmp"))
    supervisor = None

    def end() -> None:
        if supervisor is not None:
            _dismiss(supervisor)
        # Only now: a Ray that finds its bootstrap file gone asks the metadata addresses.
        shutil.rmtree(home, ignore_errors=True)

    atexit.register(end)
    try:
        (home / "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
        token = token or secrets.token_hex(32)
        variables = {**LOOPBACK, "RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": token}
        role = "head" if as_head else "node"
        supervisor = _supervise(home, variables, [role, str(cpus or allowed_cpus()), str(port)])
        yield EmbeddedRay(home, variables, supervisor, end)
    finally:
        end()
        atexit.unregister(end)


def without_ray_settings(environment: Mapping[str, str]) -> dict[str, str]:
    """The user's settings are for their own cluster, and could point ours off this host."""
    return {name: value for name, value in environment.items() if not name.startswith("RAY_")}


def import_path() -> str:
    """A PYTHONPATH with which another process imports what this one does, from any folder."""
    return os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path)


def _supervise(home: Path, variables: Mapping[str, str], role: list[str]) -> subprocess.Popen[str]:
    environment = {
        **without_ray_settings(os.environ),
        **variables,
        # SIGTERM is for the supervisor to answer.
        "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1",
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "RAY_TMPDIR"), str(home)),
        # Some of what workers import may be in the user's home.
        "PYTHONPATH": import_path(),
    }
    with (home / LOG_FILE).open("w") as log:
        return subprocess.Popen(
            [sys.executable, "-P", SUPERVISOR, home, *role],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            cwd=home,
            env=environment,
            # Ctrl-C reaches only this process, which then ends the others in order.
            process_group=0,
        )


def _dismiss(supervisor: subprocess.Popen[str]) -> None:
    supervisor.terminate()
    supervisor.wait()
    for pipe in (supervisor.stdin, supervisor.stdout):
        assert pipe is not None
        pipe.close()
