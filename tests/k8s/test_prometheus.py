"""A real Prometheus, with our alerts loaded, scrapes a gateway during a run."""

import re
import subprocess
import threading
from contextlib import contextmanager
from dataclasses import dataclass

import httpx
import pytest
import yaml

from cluster.service.runs import run
from tests.api.gateway import PATIENCE_S, open_gateway
from tests.k8s.manifests import MONITORING, ROOT, program
from tests.k8s.queries import ALERTS, QUERIES
from tests.servers import eventually, free_port

GROUPING = re.compile(r"\bby \(([^)]*)\)")
# A name that is no function and no operator is a metric.
SELECTOR = re.compile(r"\b(?!and\b)[a-z_]+\b(?!\s*\()(?:\{[^}]*\})?")

pytestmark = pytest.mark.long


@dataclass
class Prometheus:
    http: httpx.Client

    def get(self, path, **parameters):
        answer = self.http.get(f"/api/v1/{path}", params=parameters).json()
        assert answer["status"] == "success", (parameters, answer)
        return answer["data"]

    def query(self, expression):
        return self.get("query", query=expression)["result"]


@contextmanager
def scraping(gateway, folder):
    target = {"targets": [gateway.url.removeprefix("http://")]}
    settings = {
        "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
        "rule_files": [str(MONITORING / "alerts.yaml")],
        "scrape_configs": [{"job_name": "gridclear-gateway", "static_configs": [target]}],
    }
    (folder / "prometheus.yml").write_text(yaml.safe_dump(settings))
    options = ["--config.file=prometheus.yml", "--storage.tsdb.path=series"]
    address = f"127.0.0.1:{free_port()}"
    command = [program("prometheus"), *options, f"--web.listen-address={address}"]
    with (
        subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as server,
        httpx.Client(base_url=f"http://{address}", timeout=PATIENCE_S, trust_env=False) as http,
    ):
        try:
            eventually(lambda: http.get("/-/ready").is_success, despite=httpx.ConnectError)
            yield Prometheus(http)
        finally:
            server.kill()


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory, three_bus):
    """It has seen a run while it was running, and then after it succeeded."""
    folder, seen = tmp_path_factory.mktemp("prometheus"), threading.Event()

    def run_once_seen(context, payload):
        seen.wait(PATIENCE_S)
        return run(context, payload)

    with (
        open_gateway(folder / "data", kinds={"run": run_once_seen}) as gateway,
        scraping(gateway, folder) as prometheus,
    ):
        client = gateway.client("analyst")
        started = client.start_run(client.upload_case(three_bus).id, through="day-ahead")
        try:
            eventually(lambda: prometheus.query('gridclear_jobs_running{kind="run"} == 1'))
        finally:
            seen.set()
        client.wait_for_run(started.id, timeout_s=PATIENCE_S)
        eventually(lambda: prometheus.query("gridclear_jobs_finished_total == 1"))
        yield prometheus


@pytest.mark.parametrize(
    "series",
    [
        'gridclear_solve_seconds_count{market="ifm"}',
        'gridclear_jobs_finished_total{kind="run", status="succeeded"}',
        'gridclear_settlements_total{work="study", closing="closed"}',
    ],
)
def test_increase_sees_the_very_first_event(prometheus, series):
    assert eventually(lambda: prometheus.query(f"{series} == 1"))
    assert prometheus.query(f"increase({series}[1h]) > 0")


def test_every_query_parses_and_selects_series_that_exist(prometheus):
    for query in QUERIES:
        prometheus.query(query)
        selectors = SELECTOR.findall(GROUPING.sub("", query))
        assert selectors, query
        labels = set()
        for selector in selectors:
            found = prometheus.query(selector)
            assert found, f"{selector} matches nothing"
            labels.update(*(series["metric"] for series in found))
        assert set(re.findall(r"\w+", " ".join(GROUPING.findall(query)))) <= labels, query


def test_a_sound_run_raises_no_alert_about_markets(prometheus):
    groups = {group["name"]: group["rules"] for group in prometheus.get("rules")["groups"]}
    assert {rule["name"] for rules in groups.values() for rule in rules} == set(ALERTS)
    for rule in groups["gridclear-markets"]:
        assert prometheus.query(rule["query"]) == []


def test_the_manual_lists_every_metric(prometheus):
    served = {name for name in prometheus.get("metadata") if name.startswith("gridclear_")}
    manual = (ROOT / "docs" / "monitoring.md").read_text()
    assert set(re.findall(r"^\| `(gridclear_\w+)`", manual, re.MULTILINE)) == served
