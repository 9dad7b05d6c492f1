"""What a plant and a battery take from one day's dispatch into the next (RT-16, RT-19)."""

import pytest

import gridclear
from tests.market.real_time.days import column


@pytest.mark.long
def test_the_second_day_begins_in_the_configuration_and_with_the_charge_that_the_first_left(
    case_folder, tmp_path
):
    """Days of one hour. The battery sells 20 of its 30 MWh on the first, and 10 on the second."""
    case = case_folder(
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,initial_mw,max_mwh,initial_mwh
            CC,S,generator,A,100,400,180,,
            B,T,storage,A,-20,20,,40,30
            L,C,load,A,,,,,""",
        configurations="""
            resource,configuration,pmin_mw,pmax_mw,min_load_usd_per_h,can_start,can_stop
            CC,1x1,100,200,2000,true,true
            CC,2x1,250,400,5500,false,false""",
        transitions="""
            resource,from_configuration,to_configuration,cost_usd
            CC,1x1,2x1,300
            CC,2x1,1x1,0""",
        energy_bids="""
            resource,configuration,from_mw,to_mw,price
            CC,1x1,100,200,20
            CC,2x1,250,400,25
            B,,-20,20,5""",
        self_schedules="resource,mw\nL,300",
    )
    out = tmp_path / "out"
    gridclear.run_days(case, out, 2, executor="inline", gap=0)
    days = [gridclear.read_results(out / day) for day in ("2026-07-15", "2026-07-16")]

    left_mwh = [column(day, "schedules", "stored_mwh", market="rtd", resource="B") for day in days]
    assert [mwh[-1] for mwh in left_mwh] == [10, 0]
    paid = [
        column(day, "commitments", "transition_usd", market="ifm", resource="CC") for day in days
    ]
    assert paid == [[300], [0]]
    assert gridclear.verify(out).failures == ()
