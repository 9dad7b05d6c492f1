"""Five-minute targets: look-ahead, ramps and the change of hour."""

import pytest

from tests.market.real_time.days import column, lmp, mw, run

SLOW_AND_DEAR = {
    "resources": """
        resource,sc,kind,location,pmax_mw,ramp_mw_per_min,initial_mw
        SLOW,S,generator,A,200,2,0
        FAST,S,generator,A,100,,100
        L,B,load,A,,,""",
    "energy_bids": """
        resource,from_mw,to_mw,price
        SLOW,0,200,50
        FAST,0,100,20""",
    "self_schedules": "resource,mw\nL,100",
    "forecasts": "location,market,hour,interval,mw\nA,real_time,1,12,130",
}


def test_a_unit_moves_against_the_present_need_to_be_ready_for_a_later_one():
    """RT-10: 30 MW at 10 MW an interval. RT-36: held by its ramp, SLOW sets no price on the way."""
    results = run(**SLOW_AND_DEAR)
    assert mw(results, "rtd", "SLOW") == [0] * 9 + [10, 20, 30]
    assert mw(results, "rtd", "FAST") == [100] * 9 + [90, 80, 100]
    assert lmp(results, "rtd")[9:11] == [20, 20]


@pytest.mark.long
def test_with_no_look_ahead_the_same_need_is_a_shortage():
    """PRC-29: it prices at the cap."""
    results = run(**SLOW_AND_DEAR, rules={"dispatch_intervals": 1})
    assert mw(results, "rtd", "SLOW")[-2:] == [0, 10]
    assert column(results, "shortages", "mw", market="rtd", kind="energy") == [20]
    assert lmp(results, "rtd")[-1] == 1000


@pytest.mark.long
def test_the_fmm_clears_the_quarters_mean_and_rtd_each_five_minutes():
    """RT-5, PRC-6: 90, 90 and 114 MW make 98, which the cheap unit covers."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw
            CHEAP,S,generator,A,100
            DEAR,S,generator,A,100
            L,B,load,A,""",
        energy_bids="resource,from_mw,to_mw,price\nCHEAP,0,100,20\nDEAR,0,100,50",
        self_schedules="resource,mw\nL,90",
        forecasts="location,market,hour,interval,mw\nA,real_time,1,6,114",
    )
    assert mw(results, "fmm", "CHEAP") == [90, 98, 90, 90]
    assert lmp(results, "fmm") == [20] * 4
    assert lmp(results, "rtd") == [20] * 5 + [50] + [20] * 6


@pytest.mark.long
def test_the_ramp_begins_at_telemetry_and_else_at_the_previous_target():
    """RT-13: G is found at 60 MW, and regains 10 MW an interval. RT-36: DEAR prices meanwhile."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw,ramp_mw_per_min,initial_mw
            G,S,generator,A,200,2,95
            DEAR,S,generator,A,100,,0
            L,B,load,A,,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,200,20\nDEAR,0,100,50",
        self_schedules="resource,mw\nL,95",
        telemetry="resource,hour,interval,mw\nG,1,4,60",
    )
    assert mw(results, "rtd", "G") == [95] * 3 + [70, 80, 90] + [95] * 6
    assert lmp(results, "rtd") == [20] * 3 + [50] * 3 + [20] * 6


@pytest.mark.long
def test_a_unit_walks_its_ramp_curve_and_crosses_a_forbidden_region():
    """Example 3 (RT-14, RT-15). While it crosses, it sets no price."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw,initial_mw
            G,S,generator,A,200,90
            DEAR,S,generator,A,300,160
            L,B,load,A,,""",
        ramp_curves="resource,from_mw,to_mw,mw_per_min\nG,0,100,4\nG,100,200,6",
        forbidden_regions="resource,from_mw,to_mw,transit_minutes\nG,100,130,10",
        energy_bids="resource,from_mw,to_mw,price\nG,0,200,20\nDEAR,0,300,50",
        self_schedules="resource,mw\nL,250",
    )
    assert mw(results, "rtd", "G")[:5] == [107.5, 122.5, 145, 175, 200]
    assert lmp(results, "rtd") == [50] * 12


@pytest.mark.long
def test_no_unit_rests_in_a_forbidden_region():
    """RT-15: with 105 MW to serve, G waits at the region's foot."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw,ramp_mw_per_min,initial_mw
            G,S,generator,A,200,4,100
            DEAR,S,generator,A,300,,5
            L,B,load,A,,,""",
        forbidden_regions="resource,from_mw,to_mw,transit_minutes\nG,100,130,5",
        energy_bids="resource,from_mw,to_mw,price\nG,0,200,20\nDEAR,0,300,50",
        self_schedules="resource,mw\nL,105",
        rules={"dispatch_intervals": 2},
    )
    assert mw(results, "rtd", "G") == [100] * 12
    assert mw(results, "fmm", "G") == [100] * 4


def hour_change(from_mw, to_mw, mw_per_min, more_bids=""):
    """G's targets, with a self-schedule that changes at 01:00."""
    results = run(
        hours=2,
        resources=f"""
            resource,sc,kind,location,pmax_mw,ramp_mw_per_min,initial_mw
            G,S,generator,A,300,{mw_per_min},{from_mw}
            SWING,S,generator,A,500,,
            L,B,load,A,,,""",
        energy_bids=f"resource,market,hour,from_mw,to_mw,price\nSWING,,,0,500,30\n{more_bids}",
        self_schedules=f"""
            resource,market,hour,mw
            L,,,400
            G,,,{from_mw}
            G,real_time,2,{to_mw}""",
    )
    return mw(results, "rtd", "G"), column(results, "meters", "expected_mwh", resource="G")


@pytest.mark.long
def test_a_self_schedule_ramps_across_the_hour_at_its_own_rate():
    """Example 4 (RT-20): 40 minutes, and 5 + 5 MWh more before the hour and less after it."""
    targets, mwh = hour_change(100, 220, 3)
    assert targets == [100] * 8 + [115, 130, 145, 160, 175, 190, 205] + [220] * 9
    assert (round(sum(mwh[:12]), 1), round(sum(mwh[12:]), 1)) == (110, 210)


@pytest.mark.long
def test_a_small_change_takes_the_standard_20_minutes():
    """RT-20."""
    assert hour_change(100, 140, 10)[0] == [100] * 10 + [110, 120, 130] + [140] * 11


@pytest.mark.long
def test_a_change_too_big_for_an_hour_begins_at_half_past_and_ends_late():
    """RT-20: 80 MW at 1 MW/min."""
    assert hour_change(100, 180, 1)[0] == [100] * 6 + list(range(105, 181, 5)) + [180] * 2


@pytest.mark.long
def test_with_a_bid_in_one_hour_the_whole_ramp_lies_in_that_hour():
    """RT-21: G leaves its dear bid as late as 15 MW an interval allows, to be on schedule."""
    targets, _ = hour_change(100, 160, 3, "G,real_time,1,100,300,40")
    assert targets == [100] * 9 + [115, 130, 145] + [160] * 12


@pytest.mark.long
def test_a_daily_energy_limit_holds_across_runs():
    """RT-16: hour 1's extra demand may not take the 60 MWh that hour 2 has scheduled."""
    results = run(
        hours=2,
        resources="""
            resource,sc,kind,location,pmax_mw,max_daily_mwh
            DAM,S,generator,A,100,100
            DEAR,S,generator,A,100,
            L,B,load,A,,""",
        energy_bids="""
            resource,hour,from_mw,to_mw,price
            DAM,,0,100,10
            DEAR,1,0,100,50
            DEAR,2,0,100,80""",
        self_schedules="resource,hour,mw\nL,1,40\nL,2,60",
        forecasts="location,market,hour,mw\nA,real_time,1,90",
    )
    for market, each_hour in (("fmm", 4), ("rtd", 12)):
        targets = mw(results, market, "DAM")
        assert round(sum(targets[:each_hour]) / each_hour, 2) == 40
        assert targets[each_hour:] == [60] * each_hour
