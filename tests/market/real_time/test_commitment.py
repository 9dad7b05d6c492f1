"""Starts and stops in real time. BASE gives 100 MW at $20, and DEAR the rest at $200."""

import pytest

import gridclear
from tests.market.real_time.days import column, instructions, mw, run


def peak(busy_hours, hours=4, load_mw=150, **unit):
    """CT, with these characteristics, is wanted in the hours in which demand passes 100 MW."""
    unit = {"pmin_mw": 20, "pmax_mw": 60, "startup_usd": 100, "min_load_usd_per_h": 800} | unit
    blanks = "," * (len(unit) - 2)
    return {
        "hours": hours,
        "resources": f"""
            resource,sc,kind,location,{",".join(unit)}
            CT,P,generator,A,{",".join(map(str, unit.values()))}
            BASE,S,generator,A,0,100{blanks}
            DEAR,S,generator,A,0,100{blanks}
            L,B,load,A,,{blanks}""",
        "energy_bids": """
            resource,from_mw,to_mw,price
            BASE,0,100,20
            CT,20,60,40
            DEAR,0,100,200""",
        "self_schedules": "resource,mw\nL,90",
        "forecasts": "location,market,hour,mw\n"
        + "\n".join(f"A,real_time,{hour},{load_mw}" for hour in busy_hours),
    }


@pytest.mark.long
def test_a_start_binds_only_in_the_last_run_that_can_give_its_notice():
    """Example 1 (RT-9): the run 52.5 minutes ahead binds 40 minutes' notice, and leaves 30."""
    slow, quick = (run(**peak([2], hours=2, startup_minutes=notice)) for notice in (40, 30))
    assert instructions(slow) == [("CT", "start", "01:00", "rtuc", "00:07:30")]
    assert instructions(quick) == [("CT", "start", "01:00", "rtuc", "00:22:30")]
    assert mw(slow, "fmm", "CT") == [0] * 4 + [50] * 4


@pytest.mark.long
def test_stuc_starts_a_unit_too_slow_for_rtuc_and_later_runs_keep_the_start():
    """RT-8: the run at 01:00 could not give 150 minutes. STUC publishes no prices."""
    results = run(**peak([4], startup_minutes=150))
    assert instructions(results) == [("CT", "start", "03:00", "stuc", "00:00:00")]
    assert mw(results, "rtd", "CT") == [0] * 36 + [50] * 12
    assert column(results, "lmps", "lmp", market="stuc") == []


@pytest.mark.long
def test_stuc_knows_only_its_own_hours_bids():
    """RT-8: CT bids in hour 4 alone, and by the time that bid is in it is too late to start."""
    case = peak([4], startup_minutes=150)
    case["energy_bids"] = """
        resource,hour,from_mw,to_mw,price
        BASE,,0,100,20
        CT,4,20,60,40
        DEAR,,0,100,200"""
    results = run(**case)
    assert instructions(results) == []
    assert mw(results, "rtd", "DEAR")[36:] == [50] * 12


@pytest.mark.long
def test_no_unit_is_started_sooner_than_its_notice_allows():
    """RT-16, RT-17: the first STUC runs at 23:00 the evening before, so 150 minutes is 01:30."""
    results = run(**peak([1, 2], hours=2, startup_minutes=150))
    assert instructions(results) == [("CT", "start", "01:30", "stuc", "23:00:00")]


@pytest.mark.long
def test_a_start_jumps_to_pmin_and_a_stop_ramps_down_to_it():
    """RT-18: 10 MW an interval. Each path is worth the mean of its two ends."""
    results = run(**peak([2], hours=3, load_mw=140, ramp_mw_per_min=2, min_load_usd_per_h=3000))
    assert [told[1:3] for told in instructions(results)] == [("start", "01:00"), ("stop", "02:00")]
    assert mw(results, "rtd", "CT") == [0] * 12 + [30] + [40] * 9 + [30, 20] + [0] * 12
    mwh = column(results, "meters", "expected_mwh", resource="CT")
    assert [round(12 * mwh[n]) for n in (11, 12, 13, 23, 24)] == [0, 25, 35, 25, 0]


@pytest.mark.long
def test_a_unit_stops_on_time_from_a_raised_lower_limit():
    """RT-18: it may not go under 35 MW in its last hour."""
    case = peak([1], hours=2, ramp_mw_per_min=2, min_load_usd_per_h=3000)
    results = run(**case, resource_limits="resource,hour,pmin_mw\nCT,1,35")
    assert mw(results, "rtd", "CT")[10:14] == [45, 35, 0, 0]


@pytest.mark.long
def test_a_unit_stays_on_for_its_minimum_run():
    """RT-16."""
    results = run(**peak([1], hours=3, min_up_h=1.5))
    assert mw(results, "fmm", "CT") == [50] * 4 + [20] * 2 + [0] * 6


@pytest.mark.long
def test_a_unit_that_could_not_come_back_in_time_runs_through_a_lull():
    """RT-16, RT-17: an hour's lull is shorter than its down time, or would need a second start."""
    for limit in ({"min_down_h": 1.5}, {"max_daily_starts": 1}):
        online = mw(run(**peak([1, 3], hours=3, **limit)), "fmm", "CT")
        assert online == [50] * 4 + [20] * 4 + [50] * 4


@pytest.mark.long
def test_only_a_run_whose_horizon_could_restart_a_unit_may_stop_it():
    """RT-8, RT-17: three hours' rest is for STUC to decide, and five hours' for nobody."""
    assert instructions(run(**peak([1], hours=2, min_down_h=3)))[1:] == [
        ("CT", "stop", "01:00", "stuc", "00:00:00")
    ]
    assert mw(run(**peak([1], hours=2, min_down_h=5)), "rtd", "CT")[12:] == [20] * 12


def test_a_day_ahead_commitment_is_not_reversed():
    """RT-3, RT-33: CT is not needed after all, and runs at Pmin."""
    case = peak([1], hours=1, load_mw=70) | {"self_schedules": "resource,mw\nL,150"}
    results = run(**case)
    assert mw(results, "rtd", "CT") == [20] * 12
    assert instructions(results) == []


@pytest.mark.long
def test_a_stop_waits_for_a_unit_that_is_found_too_high_and_so_does_its_restart():
    """RT-13, RT-16, RT-18: from 60 MW at 00:55 it is at Pmin by 01:15, and then rests an hour."""
    case = peak([1, 3], hours=3, ramp_mw_per_min=2, min_down_h=1, min_load_usd_per_h=3000)
    results = run(**case, telemetry="resource,hour,interval,mw\nCT,1,12,60")
    assert mw(results, "rtd", "CT")[11:28] == [50, 40, 30, 20] + [0] * 12 + [30]


@pytest.mark.long
def test_with_nothing_changed_nothing_is_started_stopped_or_moved():
    """RT-3. CT runs in hours 2 and 3 of the day-ahead, and the sun is on its schedule."""
    results = run(
        hours=3,
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,startup_usd,min_load_usd_per_h,startup_minutes
            BASE,S,generator,A,0,100,,,
            SUN,S,generator,A,0,200,,,
            CT,P,generator,A,20,60,100,800,30
            SPARE,P,generator,A,20,200,100,3000,100
            L,B,load,A,,,,,""",
        energy_bids="""
            resource,from_mw,to_mw,price
            BASE,0,100,20
            CT,20,60,40
            SPARE,20,200,90""",
        self_schedules="resource,hour,mw\nSUN,,30\nL,1,120\nL,2,170\nL,3,180",
    )
    assert instructions(results) == []
    for unit, hourly_mw in {"BASE": [90, 100, 100], "CT": [0, 40, 50], "SPARE": [0] * 3}.items():
        assert mw(results, "ifm", unit) == hourly_mw
        assert mw(results, "fmm", unit) == [each for each in hourly_mw for _ in range(4)]
        assert mw(results, "rtd", unit) == [each for each in hourly_mw for _ in range(12)]


@pytest.mark.long
def test_a_run_begun_in_hour_23_goes_on_into_the_next_day_and_pays_for_one_start(
    case_folder, tmp_path
):
    """RT-16: four hours from 22:00, with the need on the first day only."""
    case = peak([], hours=None, min_up_h=4, startup_usd=700, min_load_usd_per_h=3000)
    case["forecasts"] = """
        location,date,market,hour,mw
        A,2026-07-15,real_time,23,150
        A,2026-07-15,real_time,24,150"""
    out = tmp_path / "out"
    gridclear.run_days(case_folder(**case), out, 2, executor="inline", gap=0)
    assert gridclear.verify(out).failures == ()
    first, second = (gridclear.read_results(out / day) for day in ("2026-07-15", "2026-07-16"))
    assert mw(first, "rtd", "CT") == [0] * 264 + [50] * 24
    assert mw(second, "rtd", "CT") == [20] * 24 + [0] * 264
    paid = [
        sum(column(day, "commitments", "startup_usd", resource="CT")) for day in (first, second)
    ]
    assert paid == [700, 0]
