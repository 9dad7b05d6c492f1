"""Whole days, cleared by the engine and then settled."""

import pickle
from dataclasses import replace

import pandas as pd
import pytest

import gridclear
from network.mapper import map_in_turn
from settlement.day import settle_day
from settlement.tables import SETTLEMENT_TABLES
from tests.cases import case_of
from tests.settlement.random_days import random_case, with_meter_noise
from tests.settlement.results import Statement

IMBALANCE = ["SET-20", "SET-21", "SET-22", "SET-24", "SET-25", "SET-31"]
OFFSETS = ["SET-27", "SET-28", "SET-29"]
POOLS = [
    (["SET-5", "SET-10", "SET-13", "SET-14", "SET-16"], []),
    (["SET-39", "SET-42", "SET-44", "SET-45"], ["hour"]),
    (["SET-11", "BCR-25", "BCR-27", "BCR-28", "BCR-29"], []),
    (IMBALANCE + OFFSETS, ["hour"]),
    (["SET-47"], ["hour", "interval"]),
    (["SET-48", "SET-49"], []),
    (["SET-51"], []),
    (["SET-58", "SET-59"], ["charge"]),
]
ONE_BUS = """
    resource,sc,kind,location,pmin_mw,pmax_mw,ramp_mw_per_min
    G,GENCO,generator,A,0,250,3
    PEAK,PEAKCO,generator,A,0,300,
    L,CITY,load,A,,,"""


def run(case, **options):
    return gridclear.run(case, executor="inline", **options)


@pytest.fixture(scope="module", params=[0, 5])
def noisy_day(request):
    results = run(random_case(request.param))
    tables = with_meter_noise(results.tables, request.param)
    return results.case, tables, settle_day(results.case, tables, map_in_turn).tables


@pytest.mark.long
def test_each_pool_closes_by_itself_on_a_random_day(noisy_day):
    """SET-4, SET-57."""
    lines = Statement(noisy_day[-1]).lines
    cents = lines.assign(cents=(lines["amount_usd"] * 100).round())
    for rules, period in POOLS:
        pool = cents[cents["rule"].isin(rules)]
        assert pool["cents"].any(), rules
        assert not pool.groupby([pool["rule"].notna(), *period])["cents"].sum().any(), rules


def test_every_metered_mwh_is_settled_once(noisy_day):
    _, tables, settled = noisy_day
    lines = settled["statement_lines"]
    energy = lines[lines["rule"].isin(["SET-5", *IMBALANCE]) & (lines["resource"] != "")]
    settled_mwh = energy.groupby(["resource", "hour"])["quantity"].sum()
    metered_mwh = tables["meters"].groupby(["resource", "hour"])["mwh"].sum()
    assert settled_mwh.sub(metered_mwh, fill_value=0).abs().max() < 1e-4


@pytest.mark.long
def test_neither_batching_nor_row_order_changes_a_result(noisy_day):
    case, tables, settled = noisy_day
    jobs_seen = []

    def elsewhere(work, jobs):
        jobs_seen.append(len(jobs))
        return [pickle.loads(pickle.dumps(work(pickle.loads(pickle.dumps(job))))) for job in jobs]

    def shuffled(tables):
        return {name: rows.sample(frac=1, random_state=1) for name, rows in tables.items()}

    again = settle_day(replace(case, tables=shuffled(case.tables)), shuffled(tables), elsewhere, 1)
    assert jobs_seen == [case["resources"]["sc"].nunique()] * 2
    for name, table in SETTLEMENT_TABLES.items():
        pd.testing.assert_frame_equal(again.tables[name], settled[name], check_exact=True)
        pd.testing.assert_frame_equal(settled[name], table.complete(settled[name]))


@pytest.mark.long
def test_with_nothing_changed_from_the_day_ahead_there_is_no_imbalance():
    case = case_of(
        2,
        buses="bus\nA\nB",
        branches="branch,from_bus,to_bus,x_pu,r_pu,limit_mw\nAB,A,B,0.1,0.01,100",
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,startup_usd
            G,NORTH,generator,A,20,300,1000
            I,TRADER,import,A,0,30,
            H,SOUTH,generator,B,0,300,
            L,CITY,load,B,,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,20,300,20\nI,0,30,10\nH,0,300,50",
        self_schedules="resource,mw\nL,180",
        as_bids="resource,product,mw,price\nH,spin,30,4",
        as_requirements="product,mw\nspin,15",
    )
    statement = Statement(run(case).tables)
    imbalance = statement.lines[statement.lines["rule"].isin([*IMBALANCE, *OFFSETS, "SET-42"])]
    assert not imbalance["amount_usd"].any()
    # Its 20 MW of minimum load cost nothing and earn $20 for two hours.
    assert statement.usd("BCR-25", by="charge_code") == {"6630": -(1000 - 800)}


@pytest.mark.long
def test_the_engine_s_ramp_between_self_schedules_splits_as_the_rulebook_s_does():
    """RT-20, RT-21: 100 to 220 MW at 3 MW a minute."""
    case = case_of(
        2,
        resources=ONE_BUS,
        energy_bids="resource,from_mw,to_mw,price\nPEAK,0,300,48",
        self_schedules="resource,hour,mw\nG,1,100\nG,2,220\nL,,300",
    )
    energy = run(case)["expected_energy"].query("resource == 'G'").groupby("hour").sum()
    assert energy["standard_ramping_mwh"].tolist() == pytest.approx([5, -5])
    assert energy["ramping_deviation_mwh"].tolist() == pytest.approx([5, -5])


@pytest.mark.parametrize("through", ["ifm", "day-ahead", "real-time"])
@pytest.mark.long
def test_short_hours_and_hours_with_no_demand_leave_nothing_to_neutrality(through):
    case = case_of(
        2,
        resources=ONE_BUS,
        energy_bids="resource,from_mw,to_mw,price\nG,0,250,20\nPEAK,0,300,48",
        self_schedules="resource,hour,mw\nL,1,600\nL,2,0",
        as_bids="resource,product,mw,price\nPEAK,spin,30,4",
        as_requirements="product,mw\nspin,15",
    )
    statement = Statement(settle_day(case, run(case, through=through).tables, map_in_turn).tables)
    assert statement.usd("SET-45", hour=2) == {"CITY": 60}
