"""Sweeps through the routes and the client."""

import io
from datetime import date

import pandas as pd
import pytest

import gridclear
from cluster.service.kinds import KINDS
from tests.api.gateway import PATIENCE_S, open_gateway, problem

SCENARIOS = {
    "through": "day-ahead",
    "scenarios": [
        {"name": "as-is", "date": date(2026, 7, 16), "set": {"losses": False}},
        {"name": "dear", "load_scale": 1.1, "markups": {"sc": "EAST", "usd_per_mwh": 10}},
    ],
}
QUICK = {"through": "ifm", "grid": {"load_scale": [0.5, 1]}}

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def case_id(gateway, three_bus):
    return gateway.client("analyst").upload_case(three_bus).id


@pytest.fixture(scope="module")
def sweep(gateway, case_id):
    client = gateway.client("analyst")
    started = client.start_sweep(case_id, SCENARIOS, idempotency_key="first")
    return client.wait_for_sweep(started.id, timeout_s=PATIENCE_S)


def test_the_route_gives_what_the_command_does(gateway, sweep, three_bus, tmp_path):
    client = gateway.client("analyst")
    local = gridclear.sweep({"case": three_bus, **SCENARIOS}, tmp_path, executor="inline")
    table = client.comparison(sweep.id)

    assert (sweep.status, sweep.scenarios, sweep.counts.succeeded) == ("succeeded", 2, 2)
    assert table["highest_price"].tolist() == [2 * 50 - 20, 2 * 60 - 20]
    pd.testing.assert_frame_equal(
        table.drop(columns=["seconds", "run_id"]),
        local.table.drop(columns="seconds"),
        check_exact=True,
    )
    run_id = client.comparison(sweep.id, scenario="dear")["run_id"].item()
    assert client.run(run_id).trading_day == date(2026, 7, 15)
    for name in ("lmps", "statement_lines"):
        pd.testing.assert_frame_equal(client.table(run_id, name), local["dear"][name])


def test_the_comparison_comes_as_csv_and_json_too(gateway, sweep):
    http, path = gateway.http("operator"), f"/v1/sweeps/{sweep.id}/comparison"
    rows = http.get(path).json()
    assert [(row["scenario"], row["rt_load_price"]) for row in rows] == [
        ("as-is", None),
        ("dear", None),
    ]
    written = pd.read_csv(io.StringIO(http.get(path, params={"format": "csv"}).text))
    assert written["cost_usd"].tolist() == [row["cost_usd"] for row in rows]


def test_a_repeated_key_gives_the_same_sweep_and_only_for_the_same_request(gateway, case_id, sweep):
    client = gateway.client("analyst")
    assert client.start_sweep(case_id, SCENARIOS, idempotency_key="first") == sweep
    with pytest.raises(gridclear.ServiceError, match="used for another request"):
        client.start_sweep(case_id, QUICK, idempotency_key="first")
    assert client.sweeps() == [sweep]


def test_an_sc_sees_nothing_of_a_sweep(gateway, sweep):
    run_id = gateway.client().comparison(sweep.id)["run_id"][0]
    http = gateway.http(sc="EAST")
    problem(http.get(f"/v1/sweeps/{sweep.id}/comparison"), 403)
    problem(http.get(f"/v1/runs/{run_id}/tables/lmps"), 404)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"case": "/etc"}, "there is no key 'case'"),
        ({"solver": "pyomo:sh"}, "there is no key 'solver'"),
        ({"time_limit_s": 1e9}, "time_limit_s: it cannot be"),
        ({"outages": {"resource": "g1"}}, "there is no resource 'g1'. Did you mean 'G1'?"),
        ({"scenarios": [{"name": "../up"}]}, "cannot be the name"),
        ({"scenarios": [{"name": "a", "set": {"loses": True}}]}, "Did you mean 'losses'?"),
        ({"grid": {"load_scale": [1] * 101, "fuel_scale": [1] * 100}}, "may have 10,000"),
    ],
)
def test_a_bad_definition_is_refused_and_queues_nothing(gateway, case_id, keys, message):
    before = gateway.store.jobs.list()
    response = gateway.http().post("/v1/sweeps", json={"case_id": case_id, **QUICK, **keys})
    assert message in problem(response, 422)["detail"]
    assert len(gateway.store.jobs.list()) == len(before)


@pytest.mark.parametrize(
    "body", ["[]", "null", '{"\\ud800": 1}', '{"case_id": "x", "set": {"\\ud800": NaN}}']
)
def test_json_that_is_no_definition_is_refused(gateway, body):
    headers = {"Content-Type": "application/json"}
    problem(gateway.http().post("/v1/sweeps", content=body, headers=headers), 422)


def test_what_does_not_exist_is_not_found_and_what_has_ended_is_not_cancelled(gateway, sweep):
    http = gateway.http()
    problem(http.post("/v1/sweeps", json={"case_id": "none", **QUICK}), 404)
    problem(http.post("/v1/sweeps/published/cancel"), 404)
    problem(http.post(f"/v1/sweeps/{sweep.id}/cancel"), 409)


def test_a_sweep_is_cancelled_outlives_its_gateway_and_resumes_what_is_left(three_bus, tmp_path):
    (tmp_path / "s.toml").write_text('case = "x"\nthrough = "ifm"\ngrid.load_scale = [0.5, 1]')
    with open_gateway(tmp_path / "data", kinds={}) as idle:
        client = idle.client("operator")
        started = client.start_sweep(client.upload_case(three_bus).id, tmp_path / "s.toml")
        assert (started.status, started.counts.queued) == ("queued", 2)
        problem(idle.http("analyst").post(f"/v1/sweeps/{started.id}/cancel"), 403)
        assert client.cancel_sweep(started.id).status == "cancelled"
        assert client.comparison(started.id)["status"].tolist() == ["cancelled"] * 2

    tried = []

    def fail_once(context, payload):
        tried.append(payload["scenario"])
        if payload["scenario"] == "load-0.5" and tried.count("load-0.5") == 1:
            raise gridclear.SolveError("The IFM found no schedule.")
        return KINDS["scenario"](context, payload)

    with open_gateway(tmp_path / "data", kinds={"scenario": fail_once}) as working:
        client = working.client("operator")
        client.resume_sweep(started.id)
        assert client.wait_for_sweep(started.id, timeout_s=PATIENCE_S).status == "failed"
        assert client.comparison(started.id)["error"].tolist() == ["The IFM found no schedule.", ""]
        client.resume_sweep(started.id)
        assert client.wait_for_sweep(started.id, timeout_s=PATIENCE_S).status == "succeeded"
        assert client.comparison(started.id)["cost_usd"].tolist() == [200 * 20, 11_000]
        assert sorted(tried) == ["load-0.5", "load-0.5", "load-1"]
        actions = [entry.action for entry in working.store.audit.list()]
        counts = [actions.count(f"sweep.{action}") for action in ("start", "cancel", "resume")]
        assert counts == [1, 1, 2]
