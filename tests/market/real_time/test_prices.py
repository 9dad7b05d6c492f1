"""Uneconomic adjustment, relaxed limits and the prices that they leave."""

import pytest

from tests.market.real_time.days import column, lmp, mw, run

NORTH_AND_SOUTH = {
    "buses": "bus\nNORTH\nSOUTH",
    "branches": "branch,from_bus,to_bus,x_pu,limit_mw\nLINE,NORTH,SOUTH,0.1,100",
}


def surplus(load_mw, rules=None):
    results = run(
        rules=rules,
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,must_run
            A,S,generator,A,50,150,true
            B,S,generator,A,60,100,
            C,S,generator,A,100,150,
            D,S,generator,A,0,80,
            L,T,load,A,,,""",
        energy_bids="resource,from_mw,to_mw,price\nA,50,150,10",
        self_schedules="""
            resource,market,mw,priority
            B,,100,
            C,day_ahead,150,
            D,,80,etc
            L,,400,""",
        forecasts=f"location,market,mw\nA,real_time,{load_mw}",
    )
    assert lmp(results, "rtd") == [-30] * 12
    assert lmp(results, "fmm") == [-30] * 4
    return results, [mw(results, "rtd", unit)[0] for unit in "ABCD"]


@pytest.mark.long
def test_self_schedules_are_cut_in_order_once_bids_run_out():
    """Example 5 (RT-33, RT-34, RT-35)."""
    results, targets = surplus(330)
    assert targets == [50, 60, 140, 80]
    assert column(results, "shortages", "mw", market="rtd", name="C") == [10] * 12


@pytest.mark.long
def test_the_order_of_cuts_is_a_setting():
    """RT-34: the contract goes first."""
    assert surplus(330, {"rt_etc_penalty": 300})[1] == [50, 100, 150, 30]


def test_no_cut_goes_under_minimum_load():
    """RT-33: the three minimums make 210 MW."""
    results, targets = surplus(200)
    assert targets == [50, 60, 100, 0]
    assert column(results, "shortages", "mw", market="rtd", kind="oversupply") == [10] * 12


@pytest.mark.long
def test_one_class_shares_a_cut_pro_rata():
    """RT-34: 30 MW of 150."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw
            BIG,S,generator,A,100
            SMALL,S,generator,A,100
            L,B,load,A,""",
        self_schedules="resource,mw\nBIG,100\nSMALL,50\nL,150",
        forecasts="location,market,mw\nA,real_time,120",
    )
    assert (mw(results, "rtd", "BIG"), mw(results, "rtd", "SMALL")) == ([80] * 12, [40] * 12)
    assert mw(results, "fmm", "BIG") == [80] * 4


@pytest.mark.long
def test_a_relaxed_limit_prices_at_the_cap():
    """Example 5 of the prices (PRC-26, RT-35)."""
    results = run(
        **NORTH_AND_SOUTH,
        resources="""
            resource,sc,kind,location,pmax_mw
            N,S,generator,NORTH,500
            S,S,generator,SOUTH,50
            L,B,load,SOUTH,""",
        energy_bids="resource,from_mw,to_mw,price\nN,0,500,20\nS,0,50,60",
        self_schedules="resource,mw\nL,140",
        forecasts="location,market,mw\nSOUTH,real_time,180",
    )
    assert (mw(results, "rtd", "N"), mw(results, "rtd", "S")) == ([130] * 12, [50] * 12)
    assert column(results, "constraints", "relaxed_mw", market="rtd") == [30] * 12
    assert column(results, "constraints", "shadow_price", market="rtd") == [1000] * 12
    assert (lmp(results, "rtd", "NORTH"), lmp(results, "rtd", "SOUTH")) == ([20] * 12, [1020] * 12)


@pytest.mark.long
def test_rtd_relaxes_a_limit_that_the_fmm_pays_to_relieve():
    """RT-35, PRC-26: a third of each MW moved relieves L12, so relief costs 3 x $600."""
    results = run(
        rules={"mitigation": False},
        buses="bus\n1\n2\n3",
        branches="""
            branch,from_bus,to_bus,x_pu,limit_mw
            L12,1,2,0.1,40
            L13,1,3,0.1,
            L23,2,3,0.1,""",
        resources="""
            resource,sc,kind,location,pmax_mw
            FAR,S,generator,1,500
            NEAR,S,generator,3,100
            L,B,load,3,""",
        energy_bids="resource,from_mw,to_mw,price\nFAR,0,500,20\nNEAR,0,100,620",
        self_schedules="resource,mw\nL,150",
    )
    assert mw(results, "fmm", "NEAR") == [30] * 4
    assert mw(results, "rtd", "NEAR") == [0] * 12
    assert column(results, "constraints", "relaxed_mw", market="rtd") == [10] * 12


@pytest.mark.long
def test_a_lap_prices_and_meters_by_its_weights():
    """PRC-12, RT-36: three quarters of the load is behind the limit."""
    results = run(
        **NORTH_AND_SOUTH,
        aggregates="""
            aggregate,kind,bus,weight
            LAP,default_lap,NORTH,1
            LAP,default_lap,SOUTH,3""",
        resources="""
            resource,sc,kind,location,pmax_mw
            N,S,generator,NORTH,500
            S,S,generator,SOUTH,200
            BIG,B,load,LAP,
            SMALL,C,load,LAP,""",
        energy_bids="resource,from_mw,to_mw,price\nN,0,500,20\nS,0,200,60",
        self_schedules="resource,mw\nBIG,80\nSMALL,40",
        forecasts="location,market,mw\nLAP,real_time,180",
    )
    assert lmp(results, "rtd", "LAP") == [50] * 12
    assert column(results, "lmps", "congestion", market="rtd", location="NORTH") == [-30] * 12
    assert column(results, "meters", "mwh", resource="BIG") == [-10] * 12
    assert column(results, "meters", "mwh", resource="SMALL") == [-5] * 12


@pytest.mark.parametrize(("preset", "price"), [("caiso", 1000), ("textbook", 100_000)])
@pytest.mark.long
def test_unserved_load_prices_at_the_cap_or_at_the_textbook_slack(preset, price):
    """PRC-29."""
    results = run(
        rules={"preset": preset},
        resources="""
            resource,sc,kind,location,pmax_mw
            G,S,generator,A,100
            L,B,load,A,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20",
        self_schedules="resource,mw\nL,90",
        forecasts="location,market,hour,interval,mw\nA,real_time,1,12,108",
    )
    assert lmp(results, "rtd") == [20] * 11 + [price]
    assert column(results, "shortages", "mw", market="rtd", kind="energy") == [8]
    assert mw(results, "fmm", "G") == [90, 90, 90, 96]


@pytest.mark.long
def test_the_hour_is_mitigated_above_its_least_competitive_quarter():
    """Example 2 (RT-11, DA-6). The CCR takes 100, 100, 150 and 200 MW from G.

    The line makes the ACR take 120 MW in the first two quarters.
    """
    results = run(
        **NORTH_AND_SOUTH,
        resources="""
            resource,sc,kind,location,pmax_mw
            N,S,generator,NORTH,150
            G,S,generator,SOUTH,200
            L,B,load,SOUTH,
            M,B,load,NORTH,""",
        energy_bids="""
            resource,from_mw,to_mw,price
            N,0,150,40
            G,0,100,30
            G,100,150,80
            G,150,200,120""",
        default_energy_bids="""
            resource,from_mw,to_mw,price
            G,0,100,25
            G,100,150,45
            G,150,200,70""",
        self_schedules="resource,mw\nL,150",
        forecasts="location,market,interval,mw\nSOUTH,real_time,,220\n"
        + "\n".join(f"NORTH,real_time,{n},{80 if n < 10 else 130}" for n in range(7, 13)),
    )
    assert column(results, "mitigated_bids", "price", market="hasp") == [30, 45, 70]
    assert column(results, "mitigated_bids", "price", market="ifm") == []
    assert lmp(results, "fmm", "SOUTH")[:2] == [45, 45]
    assert lmp(results, "rtd", "SOUTH")[:6] == [45] * 6
