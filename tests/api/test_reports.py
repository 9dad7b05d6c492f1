"""The routes of reports, and what each key may see in them."""

import pytest

from tests.api.gateway import problem
from tests.api.market import SOUTHCO_SECRETS, finished_run, upload
from tests.api.report.reports import text_of, without_scripts

pytestmark = pytest.mark.long


def test_an_sc_s_report_has_public_prices_and_no_byte_of_another_s(gateway):
    path = f"/v1/runs/{finished_run(gateway, through='day-ahead').id}/report"
    whole = gateway.http("analyst").get(path)
    assert whole.headers["content-type"] == "text/html; charset=utf-8"
    assert "sandbox allow-scripts" in whole.headers["content-security-policy"]
    # A bid that sets no price, the load's MW, the rent of 200 MW, and the operator's workings.
    secrets = ("SOUTHCO", "CITYCO", "876.54", "277", "4,368", "Solve times")
    for secret in secrets:
        assert secret in whole.text

    own = without_scripts(gateway.http(sc="NORTHCO").get(path).text)
    # The policy's digests are the same in every report.
    own = own[own.index("<body>") :]
    assert "$43.21" in own and "the results of NORTHCO" in own
    for secret in (*secrets, *SOUTHCO_SECRETS, "CITY_LOAD"):
        assert secret not in own
    assert "876.54" in gateway.http(sc="SOUTHCO").get(path).text


def test_a_run_that_is_not_published_has_no_report_for_an_sc(gateway):
    run = finished_run(gateway, "analyst", through="ifm")
    problem(gateway.http(sc="NORTHCO").get(f"/v1/runs/{run.id}/report"), 404)
    problem(gateway.http(None).get(f"/v1/runs/{run.id}/report"), 401)


def test_a_sweep_s_report_is_for_the_staff(gateway):
    http = gateway.http("analyst")
    body = {"case_id": upload(http).json()["id"], "through": "ifm", "scenarios": [{"name": "base"}]}
    started = http.post("/v1/sweeps", json=body)
    assert started.status_code == 202, started.text
    sweep_id = started.json()["id"]
    gateway.client("analyst").wait_for_sweep(sweep_id, timeout_s=300)
    # 200 MW at $21.37, 77 MW at $43.21, and spinning reserve: 5 MW at $2 and 15 MW at $3.
    assert "Lowest bid cost $7,656 base" in text_of(http.get(f"/v1/sweeps/{sweep_id}/report").text)
    problem(gateway.http(sc="NORTHCO").get(f"/v1/sweeps/{sweep_id}/report"), 403)
