"""Explanations over HTTP, and what an SC is not told."""

import pytest

from tests.api.gateway import problem
from tests.api.market import SOUTHCO_SECRETS, finished_run

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def run(gateway):
    return finished_run(gateway, through="day-ahead")


def ask(gateway, run, subject, sc=None, **question):
    return gateway.http(sc=sc).get(f"/v1/runs/{run.id}/explain/{subject}", params=question)


def test_staff_get_the_whole_answer(gateway, run):
    price = gateway.client("analyst").explain_price(run.id, "N", hour=1)
    (limit,) = price.constraints
    assert (limit.limit_mw, limit.shift_factor) == (200, 1)
    assert limit.congestion == pytest.approx(21.37 - 43.21, abs=1e-3)
    assert {each.resource for each in price.marginal} == {"NORTH_GEN", "SOUTH_GEN"}
    unit = gateway.client("analyst").explain_resource(run.id, "SOUTH_PEAKER", hour=1)
    assert (unit.intervals[0].reason, unit.intervals[0].bid_price) == ("priced_out", 876.54)


@pytest.mark.parametrize("sc", ["NORTHCO", "CITYCO"])
@pytest.mark.parametrize("location", ["N", "S"])
def test_a_price_tells_an_sc_nothing_of_another(gateway, run, sc, location):
    response = ask(gateway, run, "price", sc, location=location, hour=1)
    hidden = [*SOUTHCO_SECRETS, "77", *(["NORTH_GEN", "200"] if sc == "CITYCO" else [])]
    assert [secret for secret in hidden if secret.encode() in response.content] == []
    price = response.json()
    (limit,) = price["constraints"]
    assert {name for name, cell in limit.items() if cell is not None} == {
        *("constraint", "contingency", "kind", "shadow_price")
    }
    parts = price["energy"] + price["loss"] + price["unitemised_congestion"]
    assert parts == pytest.approx(price["lmp"])
    assert [m["resource"] for m in price["marginal"]] == ["NORTH_GEN"] * (sc == "NORTHCO")


def test_an_sc_may_ask_about_its_own_resource_alone(gateway, run):
    own = ask(gateway, run, "resource", "NORTHCO", resource="NORTH_GEN", hour=1)
    assert own.json()["intervals"][0]["reason"] == "marginal"
    assert not any(secret.encode() in own.content for secret in SOUTHCO_SECRETS)
    real, unreal = (
        problem(ask(gateway, run, "resource", "NORTHCO", resource=name), 404)["detail"]
        for name in ("SOUTH_PEAKER", "SOUTH_PEAKEX")
    )
    assert real.replace("PEAKER", "PEAKEX") == unreal and "PEAKER" not in unreal


def test_an_sc_may_ask_about_its_own_lines_alone(gateway, run):
    own = gateway.client(sc="NORTHCO").explain_line(run.id, "NORTHCO", rule="SET-5")
    assert (own.quantity, own.amount_usd) == pytest.approx((200, -200 * 21.37), abs=0.01)
    statement = ask(gateway, run, "line", "NORTHCO", party="NORTHCO")
    assert statement.status_code == 200
    assert not any(secret.encode() in statement.content for secret in SOUTHCO_SECRETS)
    real, unreal = (
        problem(ask(gateway, run, "line", "NORTHCO", party=name), 404)["detail"]
        for name in ("SOUTHCO", "MOUTHCO")
    )
    assert real.replace("SOUTHCO", "MOUTHCO") == unreal


def test_the_client_fetches_the_report(gateway, run):
    page = gateway.client(sc="NORTHCO").report(run.id)
    assert page.startswith("<!doctype html>") and "SOUTH_GEN" not in page


def test_an_unpublished_run_is_not_there_for_an_sc(gateway):
    study = finished_run(gateway, "analyst", through="ifm")
    problem(ask(gateway, study, "price", "NORTHCO"), 404)


def test_a_bad_question_is_a_problem(gateway, run):
    assert "Did you mean 'N'?" in problem(ask(gateway, run, "price", location="n"), 404)["detail"]
    assert "Give 1 to 1" in problem(ask(gateway, run, "price", hour=10**30), 422)["detail"]
    problem(ask(gateway, run, "resource"), 422)
