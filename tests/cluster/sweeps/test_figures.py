"""The comparison's figures, on markets that can be cleared on paper."""

import pytest

import gridclear
from cluster.sweeps.figures import comparison_figures
from tests.cases import case_of


def figures(through, **tables):
    results = gridclear.run(case_of(**tables), through=through, gap=0, executor="inline")
    return comparison_figures(results)


def has(found, **expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.01)


def test_curtailment_rent_and_the_value_of_demand_in_both_markets():
    found = figures(
        "real-time",
        buses="bus\nA\nB",
        branches="branch,from_bus,to_bus,x_pu,limit_mw\nAB,A,B,0.1,60",
        resources="""
            resource,sc,kind,location,technology,pmax_mw
            WIND,GREEN,generator,A,wind,100
            GAS,GENCO,generator,B,steam,300
            TOWN,CITY,load,B,,
        """,
        resource_limits="resource,market,pmax_mw\nWIND,day_ahead,90\nWIND,real_time,72",
        energy_bids="resource,from_mw,to_mw,price\nWIND,0,100,5\nGAS,0,300,40\nTOWN,100,120,70",
        self_schedules="resource,mw\nTOWN,100",
        forecasts="location,mw\nB,120",
    )
    # The line takes 60 MW of wind, and gas gives the other 60 of the 120 that clear.
    has(found, cost_usd=2700, objective_usd=2700 - 20 * 70, load_mwh=120, load_price=40)
    has(found, lowest_price=5, highest_price=40, congestion_rent_usd=60 * 35, curtailed_mwh=30)
    has(found, rt_load_price=40, rt_lowest_price=5, rt_curtailed_mwh=12, rt_shortage_mwh=0)
    # With no CRRs, the rent goes back to demand (SET-16).
    has(found, load_pays_usd=120 * 40 - 60 * 35, uplift_usd=0, bids_left_out=0)


@pytest.mark.long
def test_uplift_is_part_of_what_load_pays():
    found = figures(
        "day-ahead",
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,startup_usd,min_load_usd_per_h
            G,GENCO,generator,A,50,200,500,2000
            TOWN,CITY,load,A,,,,
        """,
        energy_bids="resource,from_mw,to_mw,price\nG,50,200,30",
        self_schedules="resource,mw\nTOWN,100",
    )
    has(found, cost_usd=500 + 2000 + 50 * 30, uplift_usd=4000 - 3000, load_pays_usd=4000)
    assert found["rt_load_price"] is None


def test_a_shortage_is_counted_and_its_penalty_is_no_cost():
    found = figures(
        "ifm",
        resources="""
            resource,sc,kind,location,pmax_mw
            G,GENCO,generator,A,80
            GREEDY,GENCO,generator,A,80
            TOWN,CITY,load,A,
        """,
        energy_bids="resource,from_mw,to_mw,price\nG,0,80,30\nGREEDY,0,80,5000",
        self_schedules="resource,mw\nTOWN,100",
        as_requirements="product,mw\nspin,15",
    )
    has(found, cost_usd=2400, shortage_mwh=20, reserve_shortage_mwh=15, bids_left_out=1)
    assert found["load_pays_usd"] is None
