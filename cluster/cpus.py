"""How many CPUs this process may use, which in a container is fewer than it can see."""

import os
from pathlib import Path

import psutil

CGROUP = Path("/sys/fs/cgroup")
# The files that hold the quota and its period, in cgroup v2 and in v1.
QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))


def allowed_cpus(cgroup: Path = CGROUP) -> int:
    process = psutil.Process()
    cpus = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1
    for files in QUOTA_FILES:
        try:
            quota, period = map(int, " ".join((cgroup / f).read_text() for f in files).split())
        except (OSError, ValueError):
            continue  # Another version of cgroups, or a quota of "max".
        if quota > 0:
            cpus = min(cpus, max(1, quota // period))
    return cpus
