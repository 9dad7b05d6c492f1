"""Time a command as a user would see it, with the memory of every process that it starts."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

# Between samples, and how many times as long as a sample took.
SAMPLE_S, SAMPLE_SPACING = 0.2, 30
GRIDCLEAR = (sys.executable, "-m", "gridclear")


@dataclass(frozen=True)
class Measured:
    seconds: float
    # Seconds since the start, and the memory of the whole process tree then, in GB.
    samples: list[tuple[float, float]]

    @property
    def peak_gb(self) -> float:
        return max((gb for _, gb in self.samples), default=0.0)


def measure(command: Sequence[str | Path]) -> Measured:
    """Raises if the command fails. What it prints is dropped, but for its errors."""
    started, samples = time.monotonic(), []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        while child.poll() is None:
            asked = time.monotonic()
            samples.append((asked - started, tree_gb(child.pid)))
            with suppress(subprocess.TimeoutExpired):
                child.wait(max(SAMPLE_S, SAMPLE_SPACING * (time.monotonic() - asked)))
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return Measured(time.monotonic() - started, samples)


def tree_gb(pid: int) -> float:
    """Shared pages count once. That is slow to ask, so a lone process gives its resident size."""
    total = 0
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        if not (children := root.children(recursive=True)):
            return root.memory_info().rss / 1e9
        for process in (root, *children):
            with suppress(psutil.Error):
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.rss)
    return total / 1e9


def summary(out: Path) -> dict[str, Any]:
    found: dict[str, Any] = json.loads((out / "summary.json").read_text())
    return found


def verified(out: Path) -> str:
    check = subprocess.run([*GRIDCLEAR, "verify", out], stdout=subprocess.DEVNULL, check=False)
    return "NO" if check.returncode else "yes"


def public_data() -> Path | None:
    if folder := os.environ.get("GRIDCLEAR_DATA"):
        return Path(folder)
    print("Skipped: GRIDCLEAR_DATA does not name the folder of public data.")
    return None


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    print("|" + "---|" * len(titles))
