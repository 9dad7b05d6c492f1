"""Hourly blocks from HASP. G gives 100 MW at $20, and 100 more at $60."""

import pytest

from tests.market.real_time.days import column, lmp, mw, run

G = "resource,market,from_mw,to_mw,price\nG,,0,100,20\nG,,100,200,60\n"
LAST_QUARTER_LOW = "location,market,interval,mw\nA,real_time,,150\n" + "\n".join(
    f"A,real_time,{interval},110" for interval in (10, 11, 12)
)


def with_import(dynamic=False, **more):
    case = {
        "interties": "intertie,bus,import_limit_mw\nTIE,A,80",
        "resources": f"""
            resource,sc,kind,location,pmax_mw,ramp_mw_per_min,initial_mw,dynamic
            G,S,generator,A,200,,,
            IMP,T,import,TIE,100,{100 if dynamic else 0.5},0,{dynamic}
            L,B,load,A,,,,""",
        "energy_bids": G + "IMP,real_time,0,40,35",
        "self_schedules": "resource,mw\nL,90",
        "forecasts": LAST_QUARTER_LOW,
    }
    return run(**case | more)


def test_a_block_is_flat_for_the_hour_whatever_its_ramp_and_sets_no_later_price():
    """RT-6, RT-36: it saves $25 in three quarters and loses $15 in one. RT-7, PRC-6: the mean."""
    results = with_import()
    assert mw(results, "hasp", "IMP") == [40]
    assert (mw(results, "fmm", "IMP"), mw(results, "rtd", "IMP")) == ([40] * 4, [40] * 12)
    assert lmp(results, "fmm") == [60, 60, 60, 20]
    assert lmp(results, "hasp") == [50]
    assert column(results, "meters", "expected_mwh", resource="IMP") == [3.333] * 12


@pytest.mark.long
def test_a_dynamic_import_follows_the_dispatch_and_sets_its_price():
    """RT-36."""
    results = with_import(dynamic=True)
    assert mw(results, "rtd", "IMP") == [40] * 9 + [10] * 3
    assert lmp(results, "rtd") == [60] * 9 + [35] * 3


@pytest.mark.long
def test_hasp_publishes_the_mean_shadow_price_of_an_intertie():
    """RT-7: 80 MW come in at $10, against prices of $60, $60, $60 and $20."""
    results = with_import(
        energy_bids=G + "IMP,real_time,0,100,10",
        forecasts=LAST_QUARTER_LOW.replace("150", "190"),
    )
    assert column(results, "constraints", "shadow_price", market="hasp") == [40]


@pytest.mark.long
def test_a_block_keeps_its_day_ahead_and_hasp_reserves_in_every_fmm():
    """RT-6, RT-22: 20 MW of spin from the day-ahead, and 10 more from HASP."""
    results = with_import(
        as_requirements="product,market,mw\nspin,day_ahead,20\nspin,real_time,30",
        as_bids="resource,product,mw,price\nIMP,spin,30,2\nG,spin,30,9",
        resources="""
            resource,sc,kind,location,pmax_mw
            G,S,generator,A,200
            IMP,T,import,TIE,100
            L,B,load,A,""",
        energy_bids=G + "IMP,,0,40,35\nIMP,,40,100,90",
    )
    assert column(results, "as_awards", "carried_mw", market="fmm", resource="IMP") == [20] * 4
    assert column(results, "as_awards", "mw", market="fmm", resource="IMP") == [10] * 4
    assert column(results, "as_awards", "mw", market="fmm", resource="G") == [0] * 4
    assert mw(results, "rtd", "IMP") == [40] * 12


def with_export(load_mw, **more):
    case = {
        "resources": """
            resource,sc,kind,location,pmax_mw
            G,S,generator,A,200
            EXP,T,export,A,50
            L,B,load,A,""",
        "energy_bids": G + "EXP,day_ahead,0,50,40",
        "self_schedules": "resource,mw\nL,40",
        "forecasts": f"location,market,mw\nA,real_time,{load_mw}",
    }
    return run(**case | more)


@pytest.mark.long
def test_a_day_ahead_export_holds_until_load_would_go_unserved():
    """RT-34."""
    assert mw(with_export(140), "rtd", "EXP") == [-50] * 12
    short = with_export(180)
    assert mw(short, "rtd", "EXP") == [-20] * 12
    assert lmp(short, "hasp") == [1000]


@pytest.mark.long
def test_real_time_takes_an_exports_priced_bid_but_no_bid_from_load():
    """RT-1, RT-6: the export buys only what G can give at $20."""
    results = with_export(70, energy_bids=G + "EXP,real_time,0,50,40\nL,real_time,0,70,10")
    assert mw(results, "rtd", "EXP") == [-30] * 12
    assert mw(results, "rtd", "G") == [100] * 12
    status = results["bid_status"].query("market == 'real_time' and resource == 'L'")
    assert status[["status", "rule"]].to_numpy().tolist() == [["rejected", "RT-1"]]
