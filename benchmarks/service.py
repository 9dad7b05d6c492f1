"""The real `gridclear serve`: how fast it answers while it solves, and its memory over time."""

import os
import re
import secrets
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from itertools import cycle, islice
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil

import gridclear
from benchmarks.measure import GRIDCLEAR, header, row, tree_gb
from cluster.cpus import allowed_cpus
from market.case.load import make_case
from market.demo import demo_draft

SMALL_CASE = Path(__file__).parents[1] / "examples" / "day-ahead" / "three-bus"
READERS = 20
# Whole demo days for each CPU: more than can end while the readers are timed.
DAYS_QUEUED = 10
SAMPLES = 10


@dataclass(frozen=True)
class Service:
    url: str
    key: str
    pid: int
    client: gridclear.Client


@contextmanager
def _serve(work: Path) -> Iterator[Service]:
    key = secrets.token_urlsafe()
    command = [*GRIDCLEAR, "serve", "--port", "0", "--data", str(work / "data")]
    # Its own store, whatever one the caller's environment names.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("GRIDCLEAR_")}
    environment["GRIDCLEAR_ADMIN_KEY"] = key
    with (
        (work / "log").open("w") as log,
        subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=log, text=True
        ) as process,
    ):
        try:
            assert process.stdout is not None
            (url,) = re.findall(r"http://[\d.]+:\d+", process.stdout.readline())
            with gridclear.Client(url, key) as client:
                yield Service(url, key, process.pid, client)
        finally:
            process.terminate()


def read_latency(work: Path, seconds: float = 30) -> None:
    """The readers share one key, and each asks again as soon as it has its answer."""
    with _serve(work) as service:
        client = service.client
        case = client.upload_case(make_case(demo_draft()))
        run = f"/v1/runs/{client.wait_for_run(client.start_run(case.id).id).id}"
        reads = {
            "A run's status": run,
            "The IFM's prices, as JSON": f"{run}/tables/lmps?market=ifm",
            "An hour's schedules, as CSV": f"{run}/tables/schedules?hour=18&format=csv",
            "100 statement lines": f"{run}/tables/statement_lines?limit=100&offset=500",
        }
        for _ in range(DAYS_QUEUED * allowed_cpus()):
            client.start_run(case.id)
        while len(client.runs(status="running")) < allowed_cpus():
            time.sleep(0.2)
        took = _read_together(service, reads, seconds)
        solving = len(client.runs(status="running"))
    header("Read", "Requests", "Median ms", "p99 ms", "Slowest ms")
    for name, times_s in {**took, "All": np.concatenate(list(took.values()))}.items():
        row(name, len(times_s), *(f"{1000 * s:.0f}" for s in np.percentile(times_s, (50, 99, 100))))
    print(f"\n{READERS} readers for {seconds:g} s, with {solving} runs solving at the end.")


def _read_together(
    service: Service, reads: dict[str, str], seconds: float
) -> dict[str, list[float]]:
    took: dict[str, list[float]] = defaultdict(list)
    until = time.monotonic() + seconds

    def read(reader: int) -> None:
        # The plainest client, since the readers share the CPUs with what they measure.
        with closing(HTTPConnection(urlsplit(service.url).netloc)) as connection:
            for name, path in islice(cycle(reads.items()), reader, None):
                if (started := time.monotonic()) > until:
                    return
                connection.request("GET", path, headers={"Authorization": f"Bearer {service.key}"})
                response = connection.getresponse()
                body = response.read()
                if response.status != 200:
                    raise RuntimeError(f"{path}: {body!r}")
                took[name].append(time.monotonic() - started)

    with ThreadPoolExecutor(READERS) as readers:
        list(readers.map(read, range(READERS)))
    return took


def memory(work: Path, runs: int = 500) -> None:
    """Each run is of a case uploaded for it, and has a table read."""
    with _serve(work) as service:
        client, started, batch = service.client, time.monotonic(), runs // SAMPLES
        header("Runs", "Seconds", "Gateway MB", "With Ray, GB")
        for done in range(batch, runs + 1, batch):
            cases = [client.upload_case(SMALL_CASE) for _ in range(batch)]
            for run in [client.start_run(case.id, through="day-ahead") for case in cases]:
                client.table(client.wait_for_run(run.id).id, "lmps")
            gateway_mb = psutil.Process(service.pid).memory_info().rss / 1e6
            seconds = time.monotonic() - started
            row(done, f"{seconds:.0f}", f"{gateway_mb:.0f}", f"{tree_gb(service.pid):.2f}")
