"""However a run ends, it leaves no process, no folder and no traceback."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import gridclear
from cluster.on_ray import embedded

# One call into C that outlasts the test, as a long solve would.
STUCK_IN_A_SOLVE = """
import hashlib, sys
from cluster.on_ray.embedded import embedded_ray
from gridclear.cli.interrupts import interruptible
with interruptible(), embedded_ray():
    print("Solving", file=sys.stderr, flush=True)
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)
"""


@pytest.fixture
def launch(tmp_path):
    """Starts Python, waits for a line of its progress, and notes what it has started by then."""
    (tmp_path / "home").mkdir()
    launched = []

    def start(arguments, until):
        process = subprocess.Popen(
            [sys.executable, *arguments],
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"HOME": str(tmp_path / "home")},
            process_group=0,
        )
        launched.append(process)
        assert any(until in line for line in process.stderr)
        family = psutil.Process(process.pid).children(recursive=True)
        return process, family, Path(family[0].cwd())

    yield start
    for process in launched:
        process.kill()
        process.communicate()
    assert not any((tmp_path / "home").iterdir())


@pytest.fixture
def long_run(three_bus, tmp_path):
    return ["-m", "gridclear", "run", three_bus, "--days", "5", "--out", tmp_path / "out"]


def alive(processes):
    return [each for each in processes if each.is_running() and each.status() != "zombie"]


@pytest.mark.long
@pytest.mark.parametrize(
    ("number", "until"), [(signal.SIGINT, "Validating bids"), (signal.SIGTERM, "Mitigating")]
)
def test_a_signal_as_ray_starts_or_works_leaves_nothing(launch, long_run, number, until):
    process, family, ray_home = launch(long_run, until)
    os.killpg(process.pid, number)
    said = process.stderr.read()

    assert process.wait() == 128 + number
    assert [line for line in said.splitlines() if not line.startswith("2026-")] == ["Interrupted."]
    assert not alive(family)
    assert not ray_home.exists()


@pytest.mark.long
def test_ctrl_c_does_not_wait_for_a_solve(launch):
    process, family, ray_home = launch(["-c", STUCK_IN_A_SOLVE], "Solving")
    time.sleep(0.5)
    process.send_signal(signal.SIGINT)

    assert process.wait(timeout=60) == 130
    assert process.stderr.read() == "Interrupted.\n"
    assert not alive(family)
    assert not ray_home.exists()


@pytest.mark.long
def test_ray_does_not_outlive_a_killed_owner(launch):
    process, family, ray_home = launch(["-c", STUCK_IN_A_SOLVE], "Solving")
    process.kill()
    deadline_s = time.monotonic() + 60
    while alive(family) and time.monotonic() < deadline_s:
        time.sleep(0.1)

    assert not alive(family)
    assert not ray_home.exists()


@pytest.mark.long
def test_a_run_leaves_the_callers_process_as_it_was(three_bus, tmp_path, monkeypatch):
    (tmp_path / "market.py").write_text("raise SystemExit('This is not the package.')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RAY_AUTH_MODE", "disabled")

    def surroundings():
        children = psutil.Process().children(recursive=True)
        return dict(os.environ), Path.cwd(), signal.getsignal(signal.SIGTERM), children

    before = surroundings()
    results = gridclear.run(three_bus, through="ifm")
    assert list(results.summary["markets"]) == ["ccr", "acr", "ifm"]
    assert surroundings() == before


def test_a_ray_that_cannot_start_says_why(three_bus, tmp_path, monkeypatch):
    (tmp_path / "broken.py").write_text("raise SystemExit('no shared memory')")
    monkeypatch.setattr(embedded, "SUPERVISOR", tmp_path / "broken.py")
    with pytest.raises(ConnectionError, match=r"no shared memory.*inline"):
        gridclear.run(three_bus)


def test_bad_input_and_a_lone_ifm_start_no_ray(three_bus, monkeypatch):
    monkeypatch.setattr(embedded, "_supervise", lambda *_: pytest.fail("Ray was started."))
    with pytest.raises(gridclear.InputError):
        gridclear.run(three_bus, settings={"losses": "some"})
    assert len(gridclear.run(three_bus, settings={"preset": "textbook"})["lmps"]) == 3
