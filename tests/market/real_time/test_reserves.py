"""Reserves and flexible ramping in real time."""

import pytest

from tests.market.real_time.days import column, lmp, mw, run

TWO_UNITS = {
    "resources": """
        resource,sc,kind,location,pmax_mw
        G,S,generator,A,100
        DEAR,S,generator,A,50
        L,B,load,A,""",
    "energy_bids": "resource,from_mw,to_mw,price\nG,0,100,20\nDEAR,0,50,50",
    "self_schedules": "resource,mw\nL,60",
}


def demand(*mw_by_interval):
    rows = [f"A,real_time,{n},{each}" for n, each in enumerate(mw_by_interval, 1)]
    return "\n".join(["location,market,interval,mw", *rows])


def awards(results, name, resource, product):
    return column(results, "as_awards", name, market="fmm", resource=resource, product=product)


def test_only_a_raised_requirement_is_bought():
    """RT-22, RT-5: G's dearer day-ahead award stands."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,market,mw\nspin,day_ahead,20\nspin,real_time,30",
        as_bids="resource,market,product,mw,price\nG,,spin,40,9\nDEAR,real_time,spin,40,4",
    )
    assert awards(results, "carried_mw", "G", "spin") == [20] * 4
    assert awards(results, "mw", "G", "spin") == [0] * 4
    assert awards(results, "mw", "DEAR", "spin") == [10] * 4
    assert awards(results, "price", "DEAR", "spin") == [4] * 4


@pytest.mark.long
def test_an_award_lost_to_an_outage_is_bought_again():
    """RT-22: the first FMM to know of a trip at 00:00 is for 00:30."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,mw\nspin,20",
        as_bids="resource,product,mw,price\nG,spin,40,9\nDEAR,spin,40,4",
        forced_outages="resource,hour\nDEAR,1",
    )
    assert awards(results, "carried_mw", "DEAR", "spin") == [20, 20, 0, 0]
    assert awards(results, "mw", "G", "spin") == [0, 0, 20, 20]


@pytest.mark.long
def test_regulation_up_is_never_dispatched_and_unflagged_spin_is_on_its_bid():
    """RT-23: regulation is 90 to 100 MW, and spin 70 to 90."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,mw\nreg_up,10\nspin,20",
        as_bids="resource,product,mw,price\nG,reg_up,10,5\nG,spin,20,2",
        forecasts=demand(85, 110),
    )
    assert mw(results, "rtd", "G")[:3] == [85, 90, 60]
    assert lmp(results, "rtd")[:3] == [20, 50, 20]


@pytest.mark.long
def test_a_regulating_unit_keeps_to_its_range_with_room_both_ways():
    """RT-14, RT-23, RT-33: from 30 + 15 to 80 - 10 MW, whatever the surplus."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw,reg_min_mw,reg_max_mw
            G,S,generator,A,100,30,80
            DEAR,S,generator,A,50,,
            L,B,load,A,,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20\nDEAR,0,50,50",
        self_schedules="resource,mw\nL,60",
        as_requirements="product,mw\nreg_up,10\nreg_down,15",
        as_bids="resource,product,mw,price\nG,reg_up,10,5\nG,reg_down,15,5",
        forecasts=demand(90, 40),
    )
    assert mw(results, "rtd", "G")[:3] == [70, 45, 60]
    assert lmp(results, "rtd")[:3] == [50, -30, 20]


@pytest.mark.long
def test_contingency_only_reserve_waits_until_bids_run_out_and_then_prices_at_the_cap():
    """RT-24 (b), RT-34: G holds back 80 to 100 MW."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,mw\nspin,20",
        as_bids="resource,product,mw,price,contingency_only\nG,spin,20,2,true",
        forecasts=demand(90, 140),
    )
    assert mw(results, "rtd", "G")[:3] == [80, 90, 60]
    assert lmp(results, "rtd")[:3] == [50, 1000, 20]
    assert column(results, "shortages", "mw", market="rtd") == []


@pytest.mark.long
def test_spin_bought_in_real_time_is_contingency_only():
    """RT-22."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,market,mw\nspin,real_time,20",
        as_bids="resource,product,mw,price\nG,spin,20,2",
        forecasts=demand(90),
    )
    assert mw(results, "rtd", "G")[0] == 80


@pytest.mark.long
def test_self_provided_spin_is_dispatched_like_bought_spin_unless_flagged():
    """RT-23, RT-24."""
    for flag, target_mw in (("true", 80), ("false", 90)):
        results = run(
            **TWO_UNITS | {"self_schedules": "resource,mw\nL,60\nG,10"},
            as_requirements="product,mw\nspin,20",
            as_bids=f"""
                resource,market,product,mw,self_provided,contingency_only
                G,day_ahead,spin,20,true,{flag}""",
            forecasts=demand(90),
        )
        assert mw(results, "rtd", "G")[0] == target_mw


@pytest.mark.long
def test_after_an_outage_contingency_only_reserve_runs_on_its_own_bid():
    """RT-24 (a): the runs that begin from 00:02:30 to 00:27:30 are within the half hour."""
    results = run(
        **TWO_UNITS,
        rules={"contingency_release_minutes": 30},
        as_requirements="product,mw\nspin,20",
        as_bids="resource,product,mw,price,contingency_only\nG,spin,20,2,true",
        forecasts="location,market,mw\nA,real_time,90",
        forced_outages="resource,hour,pmax_mw\nDEAR,1,30",
    )
    assert mw(results, "rtd", "G") == [80] * 2 + [90] * 6 + [80] * 4
    assert lmp(results, "rtd") == [50] * 2 + [20] * 6 + [50] * 4


@pytest.mark.long
def test_a_loads_non_spin_award_stands():
    """RT-22: only the 5 MW that real time adds are bought."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,market,mw\nnon_spin,day_ahead,20\nnon_spin,real_time,25",
        as_bids="resource,market,product,mw,price\nL,day_ahead,non_spin,20,1\nG,,non_spin,30,6",
    )
    assert awards(results, "carried_mw", "L", "non_spin") == [20] * 4
    assert awards(results, "mw", "G", "non_spin") == [5] * 4


@pytest.mark.long
def test_a_requirement_that_a_load_more_than_meets_has_no_price():
    """RT-22, PRC-16: the load holds 20 MW, and real time needs 6."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,market,mw\nnon_spin,day_ahead,20\nnon_spin,real_time,6",
        as_bids="resource,market,product,mw,price\nL,day_ahead,non_spin,20,1\nG,,non_spin,30,6",
    )
    assert column(results, "as_prices", "price", market="fmm", product="non_spin") == [0] * 4
    assert (
        column(results, "as_prices", "requirement_mw", market="fmm", product="non_spin") == [6] * 4
    )


@pytest.mark.long
def test_a_loads_non_spin_counts_in_the_row_that_it_shares_with_spin():
    """RT-22, PRC-18: nobody offers the 15 MW of spin, but 20 MW of non-spin meet the row of 20."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,mw\nspin,15\nnon_spin,5",
        as_bids="resource,market,product,mw,price\nL,day_ahead,non_spin,20,1",
    )
    assert column(results, "shortages", "kind", market="fmm") == ["spin"] * 4


@pytest.mark.long
def test_an_energy_bid_offers_certified_reserve_at_no_price():
    """RT-2."""
    results = run(
        **TWO_UNITS,
        as_certificates="resource,product,mw\nDEAR,spin,30",
        as_requirements="product,market,mw\nspin,real_time,20",
    )
    assert awards(results, "mw", "DEAR", "spin") == [20] * 4
    assert awards(results, "price", "DEAR", "spin") == [0] * 4


@pytest.mark.long
def test_flexible_ramping_up_prices_at_the_energy_given_up_for_it():
    """RT-26, PRC-45: DEAR ramps 15 MW in a quarter, so G keeps 15 free; in RTD, 5 and 5."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw,ramp_mw_per_min
            G,S,generator,A,100,
            DEAR,S,generator,A,100,1
            L,B,load,A,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20\nDEAR,0,100,50",
        self_schedules="resource,mw\nL,120",
        flex_requirements="direction,mw\nup,30",
    )
    assert (mw(results, "fmm", "G"), mw(results, "rtd", "G")) == ([85] * 4, [95] * 12)
    assert column(results, "flex_prices", "price", market="fmm", direction="up") == [30] * 4
    assert column(results, "flex_prices", "price", market="rtd", direction="up") == [30] * 12


@pytest.mark.long
def test_flexible_ramping_down_comes_only_from_priced_output():
    """RT-26: G has 20 MW above its self-schedule, and the rest is short."""
    results = run(
        **TWO_UNITS | {"self_schedules": "resource,mw\nL,60\nG,40"},
        flex_requirements="direction,mw\ndown,30",
    )
    assert column(results, "shortages", "mw", market="fmm", kind="flex_down") == [10] * 4
    assert column(results, "flex_prices", "price", market="fmm", direction="down") == [152] * 4


@pytest.mark.long
def test_flexible_ramping_does_not_overlap_reserves():
    """RT-26, PRC-45: of 90 MW spare, 20 are spin."""
    results = run(
        **TWO_UNITS,
        as_requirements="product,mw\nspin,20",
        as_bids="resource,product,mw,price\nG,spin,20,2",
        flex_requirements="direction,mw\nup,100",
        rules={"rtd_flex_share": 1},
    )
    assert column(results, "shortages", "mw", kind="flex_up") == [30] * 16


@pytest.mark.long
def test_rtd_takes_flexible_ramping_only_from_those_that_rtuc_chose():
    """RT-26: the FMM chose G alone, which must back off for PEAK when demand jumps."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw
            G,S,generator,A,100
            PEAK,S,generator,A,50
            L,B,load,A,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20\nPEAK,0,50,50",
        self_schedules="resource,mw\nL,50",
        flex_requirements="direction,mw\nup,30",
        forecasts=demand(98),
    )
    assert set(column(results, "flex_awards", "resource")) == {"G"}
    assert mw(results, "rtd", "G")[0] == 90


@pytest.mark.long
def test_an_offline_unit_holds_no_flexible_ramping():
    """RT-26: spare offline non-spin is no ramp, and a start costs more than the shortage."""
    results = run(
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,startup_usd,startup_minutes
            G,S,generator,A,0,100,,
            QUICK,S,generator,A,10,50,90000,5
            L,B,load,A,,,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20\nQUICK,10,50,50",
        self_schedules="resource,mw\nL,100",
        as_bids="resource,product,mw,price\nQUICK,non_spin,40,1",
        as_requirements="product,mw\nnon_spin,10",
        flex_requirements="direction,mw\nup,20",
    )
    assert column(results, "shortages", "mw", market="fmm", kind="flex_up") == [20] * 4
