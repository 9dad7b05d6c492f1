"""RT-29. A Pyomo hook that no schedule can keep makes a run fail."""

import pytest
from pyomo.environ import Constraint

import gridclear
from tests.market.clearing import generator, load, market, resource
from tests.market.plants.building import combined_cycle
from tests.market.real_time.days import column, lmp, mw, run

# Day-ahead, G serves 90 MW at $20. Real time needs 150 MW, and DEAR prices it at $50.
CASE = {
    "resources": """
        resource,sc,kind,location,pmax_mw
        G,S,generator,A,100
        DEAR,S,generator,A,100
        L,B,load,A,""",
    "energy_bids": "resource,from_mw,to_mw,price\nG,0,100,20\nDEAR,0,100,50",
    "self_schedules": "resource,mw\nL,90",
    "forecasts": "location,market,mw\nA,real_time,150",
}


def failing(*markets, intervals=range(1, 99)):
    """The runs of these markets whose horizon has one of these lengths."""

    def hook(market, model):
        if market in markets and max(t for _, t in model.output_mw) in intervals:
            model.impossible = Constraint(expr=model.output_mw["G", 1] <= -1)

    return hook


def failed(results, market):
    assert any("RT-29" in warning for warning in results.summary["warnings"])
    assert results.summary["trial_balance_usd"] == 0
    return [status == "fallback" for status in column(results, "solves", "status", market=market)]


@pytest.mark.long
def test_a_failed_dispatch_repeats_the_last_prices_and_follows_the_fmm():
    """The runs for 00:15 and 00:20 fail. Their quarter's mean demand is 110 MW."""
    forecasts = """
        location,market,interval,mw
        A,real_time,,150
        A,real_time,4,90
        A,real_time,5,90"""
    results = run(
        **CASE | {"forecasts": forecasts},
        pyomo_hook=failing("rtd", intervals=[9, 8]),
    )
    assert failed(results, "rtd") == [False] * 3 + [True] * 2 + [False] * 7
    assert lmp(results, "rtd") == [50] * 12
    assert mw(results, "rtd", "DEAR") == [50] * 3 + [10] * 2 + [50] * 7


@pytest.mark.long
def test_a_failed_rtuc_takes_the_advice_of_the_run_before():
    """The run for 00:30 follows a STUC, and takes HASP's energy, reserves and prices."""
    results = run(
        **CASE,
        hours=2,
        as_requirements="product,market,mw\nspin,real_time,20",
        as_bids="resource,product,mw,price\nDEAR,spin,30,4",
        flex_requirements="direction,mw\nup,15",
        pyomo_hook=failing("fmm", intervals=[6]),
    )
    assert failed(results, "fmm") == [False] * 2 + [True] + [False] * 5
    assert (mw(results, "fmm", "DEAR"), lmp(results, "fmm")) == ([50] * 8, [50] * 8)
    assert column(results, "as_awards", "mw", market="fmm") == [20] * 8
    assert column(results, "as_awards", "price", market="fmm") == [4] * 8
    assert column(results, "shortages", "mw") == []


def test_with_no_advice_a_failed_rtuc_takes_the_day_ahead():
    results = run(**CASE, pyomo_hook=failing("hasp", "stuc", "fmm"))
    assert failed(results, "fmm") + failed(results, "stuc") == [True] * 5
    assert (mw(results, "fmm", "G"), lmp(results, "fmm")) == ([90] * 4, [20] * 4)
    assert (mw(results, "rtd", "DEAR"), lmp(results, "rtd")) == ([50] * 12, [50] * 12)


@pytest.mark.long
def test_a_failed_hasp_holds_interties_at_the_day_ahead():
    """It would have taken 40 MW from IMP."""
    results = run(
        **CASE
        | {
            "resources": CASE["resources"] + "\n        IMP,T,import,A,40",
            "energy_bids": CASE["energy_bids"] + "\nIMP,0,10,5\nIMP,10,40,30",
        },
        pyomo_hook=failing("hasp"),
    )
    assert failed(results, "hasp") == [True]
    assert (mw(results, "hasp", "IMP"), mw(results, "rtd", "IMP")) == ([10], [10] * 12)
    assert mw(results, "fmm", "DEAR") == [40] * 4


@pytest.mark.long
def test_failed_mitigation_leaves_the_bids_as_submitted():
    """DEAR is behind the limit, and would have been held to $30."""
    results = run(
        resources="""
            resource,sc,kind,location,pmax_mw
            G,S,generator,FAR,200
            DEAR,S,generator,A,100
            L,B,load,A,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,200,20\nDEAR,0,100,50",
        self_schedules="resource,mw\nL,90",
        forecasts="location,market,mw\nA,real_time,150",
        buses="bus\nA\nFAR",
        branches="branch,from_bus,to_bus,x_pu,limit_mw\nLINE,FAR,A,0.1,95",
        default_energy_bids="resource,from_mw,to_mw,price\nDEAR,0,100,30",
        pyomo_hook=failing("ccr", intervals=[4]),
    )
    assert failed(results, "mpm") == [True]
    assert lmp(results, "rtd") == [50] * 12


@pytest.mark.long
def test_a_fallback_keeps_a_plant_in_one_configuration_and_storage_within_its_charge():
    """RT-16, RT-19. The store has 4 MWh to give, whatever its self-schedule."""
    sizes = {"pmin_mw": -12, "pmax_mw": 12, "max_mwh": 12, "initial_mwh": 4}
    case = market(
        combined_cycle(initial_mw=150, min_up_h=4, initial_h=1),
        resource("storage", "B", schedule=12, **sizes),
        generator("G", (0, 100, 50)),
        load("L", 180),
    )
    results = gridclear.run(case, executor="inline", pyomo_hook=failing("hasp", "fmm", "rtd"))
    assert all(failed(results, "rtd"))
    assert (
        column(results, "schedules", "configuration", market="rtd", resource="CC") == ["1x1"] * 12
    )
    assert sum(mw(results, "rtd", "B")) == 4 * 12
