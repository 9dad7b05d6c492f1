import json
import re

import pandas as pd
import pytest

import gridclear
from docs.reference import DOCS
from tests.api.gateway import PATIENCE_S, problem
from tests.cluster.live.days import curve, small_case

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def operator(gateway):
    return gateway.client("operator")


@pytest.fixture(scope="module")
def case_id(operator):
    return operator.upload_case(small_case()).id


@pytest.fixture(scope="module")
def idle_day(operator, case_id):
    return operator.open_market(case_id).id


def test_the_manuals_three_scs_bid_and_read_their_statements(
    gateway, monkeypatch, capsys, tmp_path
):
    page = (DOCS / "live-market.md").read_text(encoding="utf-8")
    code, printed = re.findall(r"```\w+\n(.*?)```", page, flags=re.DOTALL)
    monkeypatch.setenv("GRIDCLEAR_URL", gateway.url)
    monkeypatch.setenv("GRIDCLEAR_KEY", gateway.key())
    monkeypatch.chdir(DOCS.parent)
    names = {}
    exec(code, names)
    assert capsys.readouterr().out == printed

    operator, day = names["operator"], names["day"]
    (tmp_path / "day.zip").write_bytes(operator.download_market_case(day))
    run = gridclear.run(tmp_path / "day.zip", through="real-time", executor="inline")
    lines = operator.market_table(day, "statement_lines")
    pd.testing.assert_frame_equal(lines, run["statement_lines"], check_exact=True)
    assert operator.market(day).summary["trial_balance_usd"] == 0
    assert names["north"].market(day).summary is None
    assert {step.status for step in operator.market_steps(day)} == {"done"}
    for client in ("operator", "north", "south", "city"):
        names[client].close()


def test_anothers_resource_is_as_unknown_as_one_that_does_not_exist(gateway, operator, case_id):
    path, north = f"/v1/markets/{operator.open_market(case_id).id}/bids", gateway.http(sc="NORTH")

    def refusals(name):
        bid = north.post(path, json={"market": "day_ahead", **curve(name, 20)})
        cancel = north.delete(path, params={"market": "day_ahead", "resource": name})
        return [str(problem(answer, 422)).replace(name, "?") for answer in (bid, cancel)]

    assert refusals("peaker") == refusals("peakes")
    assert "peaker" not in str(refusals("peakes"))


def test_an_sc_reads_only_its_own_bids_and_inputs(gateway, operator, case_id):
    day = operator.open_market(case_id, keep_bids=False).id
    north, south = gateway.client(sc="NORTH"), gateway.client(sc="SOUTH")
    frame = small_case()["energy_bids"].iloc[:1]
    assert north.submit_bids(day, "day_ahead", energy_bids=frame).position == 1
    assert north.bids(day, "day_ahead").tables["energy_bids"][0]["price"] == 20
    assert [(each.resource, each.hour) for each in north.market_input(day, 1).slots] == [
        ("dam", None)
    ]
    operator.post_inputs(day, resource_limits="resource,pmax_mw\ndam,90")

    assert [each.kind for each in operator.market_inputs(day)] == ["submission", "posting"]
    assert south.market_inputs(day) == []
    for stranger in (south, gateway.client(sc="NOBODY")):
        assert stranger.bids(day, "day_ahead").tables == {}
    for position in (1, 2, 3):
        problem(gateway.http(sc="SOUTH").get(f"/v1/markets/{day}/inputs/{position}"), 404)
    assert north.cancel_bid(day, "day_ahead", "dam").status == "cancelled"
    assert north.bids(day, "day_ahead").tables == {}


def test_the_operator_steps_from_event_to_event(gateway, operator, case_id):
    day = operator.open_market(case_id).id
    assert operator.market(day).day_ahead_open
    assert operator.advance_clock(day).now.isoformat() == "2026-07-14T10:00:01-07:00"
    operator.wait_for_market(day, timeout_s=PATIENCE_S)
    assert operator.market_table(day, "lmps").empty
    late = {"market": "day_ahead", **curve("dam", 20)}
    problem(gateway.http(sc="NORTH").post(f"/v1/markets/{day}/bids", json=late), 409)

    published = operator.advance_clock(day)
    assert (published.now.hour, published.real_time_open) == (13, [1])
    assert operator.market_table(day, "lmps", market="ifm")["lmp"].tolist() == [50]
    back = {"to": "2026-07-14T12:00:00"}
    problem(gateway.http("operator").post(f"/v1/markets/{day}/clock", json=back), 409)
    assert operator.abandon_market(day).status == "abandoned"
    assert len(operator.market_table(day, "lmps", market="ifm")) == 1


def test_a_sped_up_clock_runs_the_day_by_itself(operator, case_id):
    day = operator.open_market(case_id, speed=100_000).id
    settled = operator.wait_for_market(day, settled=True, timeout_s=PATIENCE_S)
    assert (settled.status, settled.now) == ("settled", settled.settles_at)
    assert len(operator.market_table(day, "lmps", market="rtd")) == 12


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("inputs", {}),
        ("inputs", {"forecasts": [{"location": "A", "mw": 1, "MW": 2, "": "x"}]}),
        ("inputs", {"forecasts": [{"location": "A\0", "hour": 10**30, "mw": "inf"}]}),
        ("inputs", {"forecasts": [{"location": "\ud800", "mw": 1}]}),
        ("inputs", {"forecasts": "location,mw\n\ud800,1"}),
        ("inputs", {"forecasts": [{"\ud800": 1}]}),
        ("inputs", {"meters": [{"resource": ["dam"], "mwh": True}]}),
        ("inputs", {"telemetry": 'resource,hour\n"dam,1'}),
        ("inputs", {"withdraw": True, "derates": [{str(n): 1} for n in range(60)]}),
        ("clock", {}),
        ("clock", {"to": "9999-12-31T23:59:59-12:00"}),
        ("clock", {"speed": -1}),
    ],
)
def test_bad_input_is_refused_and_not_logged(gateway, operator, idle_day, route, body):
    path, headers = f"/v1/markets/{idle_day}/{route}", {"Content-Type": "application/json"}
    answer = gateway.http("operator").post(path, content=json.dumps(body), headers=headers)
    assert problem(answer, 422)["faults"]
    assert operator.market_inputs(idle_day) == []
