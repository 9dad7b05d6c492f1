"""What happens on the day, when the market learns of it (RT-3), and what the meters read."""

import numpy as np
import pytest

from tests.market.real_time.days import column, instructions, lmp, mw, run


def committed_unit(min_down_h=0, startup_minutes=0, **more):
    return run(
        resources=f"""
            resource,sc,kind,location,pmin_mw,pmax_mw,initial_mw,min_down_h,startup_minutes
            G,S,generator,A,30,200,120,{min_down_h},{startup_minutes}
            DEAR,S,generator,A,0,200,0,,
            L,B,load,A,,,,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,30,200,20\nDEAR,0,200,50",
        self_schedules="resource,mw\nL,120",
        **more,
    )


def test_a_trip_is_unknown_to_the_runs_that_began_before_it():
    """At 00:10. RTD learns of it for 00:20 and the FMM for 00:45; the meter shows it at once."""
    results = committed_unit(forced_outages="resource,hour,interval\nG,1,3")
    assert mw(results, "rtd", "G") == [120] * 4 + [0] * 8
    assert mw(results, "fmm", "G") == [120] * 3 + [0]
    assert lmp(results, "rtd") == [20] * 4 + [50] * 8
    assert column(results, "meters", "mwh", resource="G") == [10] * 2 + [0] * 10
    assert instructions(results) == []


@pytest.mark.long
def test_a_partial_outage_is_a_derate():
    """RT-14: from 00:00 to 00:30."""
    results = committed_unit(forced_outages="resource,hour,minutes,pmax_mw\nG,1,30,60")
    assert mw(results, "rtd", "G") == [120] * 2 + [60] * 4 + [120] * 6
    assert column(results, "meters", "mwh", resource="G")[:8] == [5] * 6 + [7.5, 10]


@pytest.mark.long
def test_an_outage_over_before_any_run_can_act_shows_only_in_the_meter():
    results = committed_unit(forced_outages="resource,hour,interval,minutes\nG,1,3,10")
    assert mw(results, "rtd", "G") == [120] * 12
    assert column(results, "meters", "mwh", resource="G") == [10] * 2 + [0] * 2 + [10] * 8


@pytest.mark.parametrize("rest", [{"min_down_h": 1}, {"startup_minutes": 60}])
@pytest.mark.long
def test_a_trip_that_no_fmm_interval_covers_still_needs_its_time_to_restart(rest):
    """RT-16: out from 00:00 to 00:20, stopped by RTD at 00:10, and so not back before 01:10."""
    results = committed_unit(**rest, hours=2, forced_outages="resource,hour,minutes\nG,1,20")
    targets, quarters = mw(results, "rtd", "G"), mw(results, "fmm", "G")
    assert targets[:14] == [120] * 2 + [0] * 12
    assert quarters[:5] == [120, 120, 0, 0, 0]
    assert (targets[18:], quarters[6:]) == ([120] * 6, [120] * 2)


@pytest.mark.long
def test_a_line_outage_congests_the_line_that_is_left():
    results = run(
        buses="bus\nNORTH\nSOUTH",
        branches="""
            branch,from_bus,to_bus,x_pu,limit_mw
            EAST,NORTH,SOUTH,0.1,100
            WEST,NORTH,SOUTH,0.1,100""",
        resources="""
            resource,sc,kind,location,pmax_mw
            N,S,generator,NORTH,500
            S,S,generator,SOUTH,200
            L,B,load,SOUTH,""",
        energy_bids="resource,from_mw,to_mw,price\nN,0,500,20\nS,0,200,60",
        self_schedules="resource,mw\nL,150",
        forced_outages="branch,hour,minutes\nWEST,1,45",
    )
    assert mw(results, "rtd", "N") == [150] * 2 + [100] * 7 + [150] * 3
    assert lmp(results, "fmm", "SOUTH") == [20, 20, 60, 20]


@pytest.mark.long
def test_a_load_cut_off_by_a_line_outage_is_not_served_and_takes_the_nearest_price():
    """RT-38."""
    results = run(
        buses="bus\nA\nEND",
        branches="branch,from_bus,to_bus,x_pu\nSPUR,A,END,0.1",
        resources="""
            resource,sc,kind,location,pmax_mw
            G,S,generator,A,200
            TOWN,B,load,A,
            FARM,C,load,END,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20\nG,100,200,40",
        self_schedules="resource,mw\nTOWN,90\nFARM,24",
        forced_outages="branch,hour,interval\nSPUR,1,3",
    )
    assert mw(results, "rtd", "G") == [114] * 4 + [90] * 8
    assert lmp(results, "rtd", "END") == [40] * 4 + [20] * 8
    assert column(results, "shortages", "mw", market="rtd", kind="disconnected") == [24] * 8
    assert column(results, "meters", "mwh", resource="FARM") == [-2] * 4 + [0] * 8


@pytest.mark.long
def test_wind_and_sun_follow_their_real_time_limits():
    """The wind bids, and so gives more. The sun has no real-time bid, and can only fall short."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw,technology
            WIND,S,generator,A,100,wind
            SUN,S,generator,A,100,solar
            G,S,generator,A,200,
            L,B,load,A,,""",
        resource_limits="""
            resource,market,interval,pmax_mw
            WIND,day_ahead,,40
            WIND,real_time,,70
            SUN,day_ahead,,50
            SUN,real_time,,60
            SUN,real_time,2,20""",
        energy_bids="""
            resource,market,from_mw,to_mw,price
            WIND,,0,100,0
            G,,0,200,30""",
        self_schedules="resource,market,mw\nL,,200\nSUN,day_ahead,50",
    )
    assert mw(results, "rtd", "WIND") == [70] * 12
    assert mw(results, "rtd", "SUN") == [50, 20] + [50] * 10
    assert mw(results, "rtd", "G") == [80, 110] + [80] * 10
    assert column(results, "shortages", "mw") == []


@pytest.mark.long
def test_forecast_error_is_seeded_grows_with_lead_time_and_is_not_metered():
    """5% an hour ahead is 1.77% at RTD's 7.5 minutes, and 3.06% at the FMM's 22.5."""
    results = committed_unit(hours=3, rules={"forecast_error": 0.05})
    for market, spread in (("rtd", 0.0177), ("fmm", 0.0306)):
        error = np.array(mw(results, market, "G")) / 120 - 1
        assert np.sqrt(np.mean(error**2)) == pytest.approx(spread, rel=0.4)
    assert column(results, "meters", "mwh", resource="L") == [-10] * 36

    same, other = (
        mw(committed_unit(rules={"forecast_error": 0.05, "forecast_seed": seed}), "rtd", "G")
        for seed in (0, 1)
    )
    assert same == mw(results, "rtd", "G")[:12] != other


@pytest.mark.long
def test_given_meters_stand_and_never_steer_the_dispatch():
    results = committed_unit(meters="resource,hour,interval,mwh\nG,1,2,7\nL,1,3,11")
    assert column(results, "meters", "mwh", resource="G") == [10, 7] + [10] * 10
    assert column(results, "meters", "mwh", resource="L") == [-10, -10, -11] + [-10] * 9
    assert column(results, "meters", "expected_mwh", resource="G") == [10] * 12
    assert mw(results, "rtd", "G") == [120] * 12


@pytest.mark.long
def test_with_no_meter_a_unit_follows_its_path_and_a_load_the_forecast():
    """G ramps from its initial 120 MW to 144 over the first interval."""
    results = committed_unit(forecasts="location,market,mw\nA,real_time,144")
    assert column(results, "meters", "mwh", resource="G") == [11] + [12] * 11
    assert column(results, "meters", "mwh", resource="L") == [-12] * 12
