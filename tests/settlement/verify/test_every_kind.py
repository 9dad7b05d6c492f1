"""A day with every kind of resource, cleared by the engine, settled, and checked."""

from dataclasses import replace
from functools import cache

import pytest

import gridclear
from network.mapper import map_in_turn
from settlement.day import settle_day
from settlement.verify import CHECKS, REAL_TIME_CHECKS, check_ledger
from settlement.verify.ledger import Ledger
from tests.cases import case_of
from tests.settlement.random_days import with_meter_noise
from tests.settlement.results import Statement
from tests.tampering import failures, rewritten, shifted, with_table


@cache
def every_kind():
    """Load jumps in hour 2, by more than the day-ahead market saw, and DEAR is derated."""
    case = case_of(
        2,
        buses="bus,zone\nA,north\nB,south",
        branches="branch,from_bus,to_bus,x_pu,r_pu,limit_mw\nAB,A,B,0.1,0.002,380",
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,min_load_usd_per_h,max_mwh,shutdown_usd,constrained_output
            CC,STEAM,generator,A,100,400,,,,
            DEAR,STEAM,generator,B,0,300,,,,
            MUST,LOCAL,generator,B,0,20,,,,
            BLOCK,LOCAL,generator,B,0,15,900,,,true
            CELL,STORE,storage,A,-30,30,,60,,
            PUMP,STORE,pump,A,20,20,-700,,40,
            SHED,CITY,demand_response,B,0,10,,,,
            UP,TRADER,virtual_supply,B,,,,,,
            DOWN,FUND,virtual_demand,A,,,,,,
            TOWN,CITY,load,B,,,,,,
            FARM,COOP,load,A,,,,,,""",
        configurations="""
            resource,configuration,pmin_mw,pmax_mw,min_load_usd_per_h,startup_usd,can_start
            CC,1x1,100,250,2500,1000,true
            CC,2x1,280,400,7000,,false""",
        transitions="resource,from_configuration,to_configuration,cost_usd\nCC,1x1,2x1,300\nCC,2x1,1x1,50",
        energy_bids="""
            resource,configuration,from_mw,to_mw,price
            CC,1x1,100,250,20
            CC,2x1,280,400,25
            DEAR,,0,300,80
            MUST,,0,20,30
            CELL,,-30,0,28
            CELL,,0,30,45
            SHED,,0,10,70
            UP,,0,15,50
            DOWN,,0,10,90""",
        self_schedules="resource,hour,mw\nTOWN,1,120\nTOWN,2,480\nFARM,,30",
        forecasts="location,hour,mw\nB,1,125\nB,2,540\nA,,30",
        as_requirements="product,mw\nreg_up,10",
        as_bids="resource,product,mw,price,mileage_price\nDEAR,reg_up,30,8,0.5",
        ruc_bids="resource,configuration,mw,price\nDEAR,,300,4\nCC,1x1,150,9\nCC,2x1,120,9\nMUST,,20,9",
        forced_outages="resource,hour,interval,minutes,pmax_mw\nDEAR,2,7,15,60",
        regulation_signals="""
            resource,product,hour,mileage_mw,set_points_mw,deviations_mw
            DEAR,reg_up,1,4,900,90
            DEAR,reg_up,2,6,,""",
        response_meters="resource,consumption_mwh,baseline_mwh\nSHED,2,2.7",
        rmr_contracts="resource,condition,proxy_price,availability_usd,area\nMUST,1,30,5000,south",
    )
    return gridclear.run(case, executor="inline")


@pytest.mark.long
def test_the_ledger_closes_and_passes_its_checks():
    statement = Statement(every_kind().tables)
    assert {"SET-7", "SET-12", "SET-41", "SET-50"} <= set(statement.lines["rule"])
    assert statement.account("CC", "ifm")["transition"] == 300
    assert not failures(check_ledger, every_kind())


@pytest.mark.long
def test_it_still_does_with_noisy_meters_and_an_sc_to_a_batch():
    results = every_kind()
    tables = with_meter_noise(results.tables, seed=1)
    settled = settle_day(results.case, tables, map_in_turn, batch_resources=1).tables
    assert not Statement(settled).lines.empty
    assert not failures(check_ledger, replace(results, tables={**tables, **settled}))


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("virtual awards are paid the spread", "rule == 'SET-7' and minutes == 60"),
        ("virtual awards are paid the spread", "rule == 'SET-7' and minutes == 5"),
        ("mileage is paid its price", "rule == 'SET-41' and resource == 'DEAR'"),
        ("mileage is paid its price", "rule == 'SET-41' and party == 'COOP'"),
        ("missing RUC capacity is charged back", "rule == 'SET-12' and resource == 'DEAR'"),
        ("RMR units are paid their contract", "rule == 'SET-50' and resource == 'MUST'"),
        ("RMR units are paid their contract", "rule == 'SET-50' and party == 'CITY'"),
        ("imbalance energy is paid its LMP", "rule == 'SET-22' and resource == 'SHED'"),
    ],
)
def test_a_changed_line_is_noticed_by_its_own_check(name, query):
    spoiled = shifted(every_kind(), "statement_lines", query, quantity=1.0, amount_usd=1.0)
    check = dict(CHECKS + REAL_TIME_CHECKS)[name]
    assert any(found.failures for found in check(Ledger(spoiled.case, spoiled.tables, "real-time")))


def test_a_hidden_shortfall_and_a_transition_paid_twice_are_noticed():
    results = every_kind()
    hidden = with_table(results, "ruc_shortfalls", results["ruc_shortfalls"].iloc[:0])
    twice = rewritten(
        hidden, "cost_recovery", "resource == 'CC' and hour == 1", transition_usd=300.0
    )
    found = failures(check_ledger, twice)
    assert "above its limit" in found["missing RUC capacity is charged back"][0]
    assert "transitions and pump stops are paid once" in found
