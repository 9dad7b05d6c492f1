import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import gridclear
from cluster.progress import Progress
from cluster.service.work import Outcome
from cluster.store.errors import StoreUnavailable
from gridclear.client.connection import poll
from market.faults import Fault, InputError
from tests.api.gateway import PATIENCE_S, open_gateway, problem
from tests.api.market import SOUTHCO_SECRETS, upload

JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    """Its runs stay queued."""
    with open_gateway(tmp_path_factory.mktemp("data"), kinds={}) as opened:
        yield opened


@pytest.fixture(scope="module")
def case_id(gateway):
    return upload(gateway.http()).json()["id"]


def start(http, case_id, key):
    return http.post("/v1/runs", json={"case_id": case_id}, headers={"Idempotency-Key": key})


def test_a_run_is_queued_and_has_no_tables_yet(gateway, case_id):
    http = gateway.http()
    request = {"case_id": case_id, "through": "ifm", "gap": 0, "set": {"losses": True}}
    response = http.post("/v1/runs", json=request)
    run = http.get(response.headers["location"]).json()
    assert (response.status_code, run["id"], run["status"]) == (
        202,
        response.json()["id"],
        "queued",
    )
    assert run["request"].items() >= request.items()
    assert "queued" in problem(http.get(f"/v1/runs/{run['id']}/tables/lmps"), 409)["detail"]
    with pytest.raises(TimeoutError):
        gateway.client().wait_for_run(run["id"], timeout_s=0)


@pytest.mark.long
def test_requests_with_one_idempotency_key_make_one_run(gateway, case_id):
    http = gateway.http()
    with ThreadPoolExecutor(4) as pool:
        (run_id,) = set(pool.map(lambda _: start(http, case_id, "once").json()["id"], range(8)))
    assert [entry.action for entry in gateway.client().audit_log(subject=run_id)] == ["run.start"]
    assert start(gateway.http("analyst"), case_id, "once").json()["id"] != run_id
    problem(start(http, upload(http).json()["id"], "once"), 409)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"solver": "pyomo:glpk"}, "no field 'solver'"),
        ({"through": "rt"}, "through cannot be 'rt'"),
        ({"gap": 1}, "less than 1"),
        ({"time_limit_s": 1e9}, "3600"),
        ({"day": "0001-01-01"}, "1900"),
        ({"set": {"loses": True}}, "Did you mean 'losses'?"),
        ({"set": {"energy_bid_cap": -1}}, "energy_bid_cap cannot be -1"),
        ({"set": {"losses": [True]}}, "set.losses cannot be"),
        ({"set": {f"k{n}": 1 for n in range(201)}}, "at most 200"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_option_is_refused_by_name(gateway, case_id, fields, words):
    details = problem(gateway.http().post("/v1/runs", json={"case_id": case_id, **fields}), 422)
    assert words in details["detail"]
    assert len(details["faults"]) == 1


@pytest.mark.parametrize(
    "body", ["{", "[]", '{"case_id": "\\ud800"}', '{"case_id": "a", "gap": NaN}', '{"\\ud800": 1}']
)
def test_a_malformed_body_is_refused(gateway, body):
    problem(gateway.http().post("/v1/runs", content=body, headers=JSON), 422)


def test_what_does_not_exist_is_not_found(gateway):
    http = gateway.http()
    assert "case" in problem(http.post("/v1/runs", json={"case_id": "../x"}), 404)["detail"]
    assert "run" in problem(http.get("/v1/runs/x"), 404)["detail"]
    problem(http.get("/v2"), 404)
    refused = http.put("/v1/runs")
    problem(refused, 405)
    assert refused.headers["allow"] == "GET, POST"


@pytest.mark.long
def test_an_analyst_cancels_only_its_own_runs(gateway, case_id):
    analyst, operator = gateway.client("analyst"), gateway.client("operator")
    problem(gateway.http("analyst").post(f"/v1/runs/{operator.start_run(case_id).id}/cancel"), 403)
    for canceller in (analyst, operator):
        run = analyst.start_run(case_id)
        assert canceller.cancel_run(run.id).status == "cancelled"
        assert canceller.cancel_run(run.id) == analyst.runs(status="cancelled")[0]
        assert len(gateway.client().audit_log(action="run.cancel", subject=run.id)) == 1
    with pytest.raises(gridclear.SolveError, match="cancelled"):
        analyst.wait_for_run(run.id)


def test_an_sc_sees_only_published_runs(gateway, case_id):
    analyst, operator = gateway.client("analyst"), gateway.client("operator")
    hidden = [analyst.start_run(case_id).id, operator.start_run(case_id, publish=False).id]
    published = operator.start_run(case_id).id
    listed = [run.id for run in gateway.client(sc="NORTHCO").runs()]
    assert published in listed
    http = gateway.http(sc="NORTHCO")
    for run_id in hidden:
        assert run_id not in listed
        for below in ("", "/tables", "/tables/lmps"):
            assert (
                problem(http.get(f"/v1/runs/{run_id}{below}"), 404) == http.get("/v1/runs/x").json()
            )
    publishing = {"case_id": case_id, "publish": True}
    problem(gateway.http("analyst").post("/v1/runs", json=publishing), 403)


@pytest.mark.long
def test_progress_is_shown_and_why_a_run_failed_is_told_only_to_staff(tmp_path):
    fault = Fault("energy_bids.csv", "SOUTH_PEAKER bids 876.54", "Lower it", 4, "price")
    seen = threading.Event()

    def work(context, _) -> Outcome:
        context.progress(Progress(None, "ifm", 0, 3))
        seen.wait(PATIENCE_S)
        raise InputError([fault])

    with open_gateway(tmp_path, kinds={"run": work}) as gateway:
        client = gateway.client()
        run_id = client.start_run(upload(gateway.http()).json()["id"]).id
        run = poll(lambda: client.run(run_id), lambda run: run.progress, PATIENCE_S)
        seen.set()
        assert (run.status, run.progress.step, run.progress.total) == ("running", "ifm", 3)
        with pytest.raises(gridclear.InputError) as raised:
            client.wait_for_run(run_id, timeout_s=PATIENCE_S)
        assert raised.value.faults == (fault,)
        problem(gateway.http().post(f"/v1/runs/{run_id}/cancel"), 409)
        told = gateway.http(sc="NORTHCO").get(f"/v1/runs/{run_id}")
        assert told.json()["status"] == "failed"
        assert not any(secret in told.text for secret in SOUTHCO_SECRETS)


def test_without_its_database_a_gateway_is_alive_but_not_ready(gateway, monkeypatch):
    def unavailable(*_):
        raise StoreUnavailable

    http = gateway.http()
    assert http.get("/readyz").json() == {"status": "ok", "solving": True}
    monkeypatch.setattr(gateway.store.database, "rows", unavailable)
    assert http.get("/healthz").json() == {"status": "ok"}
    for path in ("/readyz", "/v1/runs"):
        response = http.get(path)
        problem(response, 503)
        assert response.headers["retry-after"]


def test_a_fault_in_the_gateway_is_a_problem_that_tells_nothing(gateway, monkeypatch):
    monkeypatch.setattr(gateway.store.cases, "list", lambda **_: {}["SOUTHCO"])
    assert "SOUTHCO" not in str(problem(gateway.http().get("/v1/cases"), 500))
