import json
import logging
import subprocess

import pytest
from prometheus_client.parser import text_string_to_metric_families

from cluster.logs import JsonFormatter
from cluster.store.errors import StoreUnavailable
from tests.api.gateway import open_gateway
from tests.k8s.manifests import program
from tests.servers import eventually

ABSENT_ID = "0123456789abcdef01234567"

pytestmark = pytest.mark.long


def samples(gateway, name):
    """The metric's values, by the values of their labels in the order of the labels' names."""
    response = gateway.http(None).get("/metrics").raise_for_status()
    name = f"gridclear_{name}"
    lines = "\n".join(line for line in response.text.splitlines() if line.startswith(name))
    return {
        tuple(value for _, value in sorted(sample.labels.items())): sample.value
        for family in text_string_to_metric_families(lines)
        for sample in family.samples
        if sample.name == name
    }


def test_promtool_finds_no_fault_in_the_metrics(gateway):
    text = gateway.http(None).get("/metrics").text
    command = [program("promtool"), "check", "metrics"]
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_requests_are_counted_by_template_and_nothing_a_caller_sends_is_a_label(gateway):
    before = samples(gateway, "http_requests_total")
    assert before["GET", "/v1/runs/{run_id}", "500"] == 0
    http, stranger = gateway.http(), gateway.http(None)
    for number in range(3):
        http.get(f"/v1/runs/run{number}")
        http.get(f"/nowhere/{number}")
        http.request(f"BREW{'S' * number}", "/v1/runs")
    stranger.get("/v1/runs")
    after = samples(gateway, "http_requests_total")
    added = {labels: count - before.get(labels, 0) for labels, count in after.items()}
    assert {labels: count for labels, count in added.items() if count} == {
        ("GET", "/v1/runs/{run_id}", "404"): 3,
        ("GET", "other", "404"): 3,
        ("other", "/v1/runs", "405"): 3,
        ("GET", "/v1/runs", "401"): 1,
        ("GET", "/metrics", "200"): 1,
    }


def test_a_request_is_logged_with_its_runs_id_and_never_a_key(gateway, caplog):
    caplog.handler.setFormatter(JsonFormatter())
    caplog.set_level(logging.INFO, "api")
    http, secret = gateway.http(), gateway.key()
    http.get(f"/v1/runs/{ABSENT_ID}", params={"key": secret})
    http.get("/v1/runs/a-key-pasted-in-the-wrong-place")
    # Once this is answered, the lines of the two before it are written.
    http.get("/healthz")
    first, second = map(json.loads, caplog.text.splitlines())
    assert (first["route"], first["status"]) == ("/v1/runs/{run_id}", 404)
    assert (first["run_id"], "run_id" in second) == (ABSENT_ID, False)
    assert secret not in caplog.text
    assert "pasted" not in caplog.text


def test_metrics_answer_while_the_database_is_down(gateway, monkeypatch):
    def refuse():
        raise StoreUnavailable

    monkeypatch.setattr(gateway.store.database, "read", refuse)
    assert samples(gateway, "store_up") == {(): 0}
    assert samples(gateway, "queue_depth") == {}


def test_two_gateways_count_each_job_once_between_them(tmp_path, three_bus):
    with open_gateway(tmp_path) as first, open_gateway(tmp_path) as second:

        def total(name, *labels):
            return sum(samples(gateway, name)[labels] for gateway in (first, second))

        case = first.client().upload_case(three_bus)
        for gateway in (first, second, first):
            gateway.client().start_run(case.id, through="ifm")
        eventually(lambda: first.store.jobs.count()["succeeded"] == 3)
        eventually(lambda: total("jobs_finished_total", "run", "succeeded") >= 3)
        assert total("solve_seconds_count", "ifm") == 3


def test_a_waiting_run_shows_in_the_queue(tmp_path, three_bus):
    with open_gateway(tmp_path, kinds={}) as gateway:
        gateway.client().start_run(gateway.client().upload_case(three_bus).id)
        assert samples(gateway, "queue_depth")["run",] == 1
        assert samples(gateway, "jobs_running")["run",] == 0
