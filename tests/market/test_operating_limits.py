"""Ramp derates, energy limits, forbidden regions and RA duties, through every market."""

import pytest

from tests.market.clearing import clear, forecast, generator, load, resource
from tests.market.real_time.days import mw

DEAR = generator("DEAR", (0, 500, 90))
UNIT = generator("G", (0, 300, 10), initial_mw=50, ramp_mw_per_min=5)
DERATE = "resource,hour,from_mw,to_mw,mw_per_min\n"


@pytest.mark.parametrize(
    ("tables", "expected_mw"),
    [
        ({"ramp_derates": DERATE + "G,,,,1"}, 110),
        # 10 minutes to 100 MW, 40 to 120 and 10 more at the full rate.
        ({"ramp_derates": DERATE + "G,,100,120,0.5"}, 170),
        # 10 minutes to 60 MW, 10 across the region at the full rate, and 40 more.
        (
            {
                "ramp_derates": DERATE + "G,,,,1",
                "forbidden_regions": "resource,from_mw,to_mw\nG,60,110",
            },
            150,
        ),
        ({"rmr_contracts": "resource,condition,proxy_price,ramp_mw_per_min\nG,1,10,2"}, 170),
    ],
)
def test_a_derate_or_an_rmr_contract_sets_the_ramp_rate(tables, expected_mw):
    """BID-26."""
    assert clear(UNIT, DEAR, load("L", 300), **tables).mw()["G"] == expected_mw


@pytest.mark.long
def test_a_derate_of_one_hour_holds_in_real_time():
    """BID-26."""
    day = clear(UNIT, DEAR, load("L", 300), ramp_derates=DERATE + "G,1,,,1", through="real-time")
    assert day.mw()["G"] == 300
    assert mw(day.results, "rtd", "G") == list(range(55, 115, 5))


@pytest.mark.long
def test_an_energy_limit_and_a_forbidden_region_hold_in_every_market():
    """RA-19, DA-14, DA-21, RT-15, RT-16. G may not stay between 40 and 100 MW."""
    limited = generator("U", (0, 100, 5), ra_mw=100, use_limited=True, max_daily_mwh=30)
    units = limited, generator("G", (0, 200, 10), ra_mw=200), generator("D", (0, 99, 90), ra_mw=99)
    regions = "resource,from_mw,to_mw\nG,40,100"
    rules = {"mitigation": True}
    day = clear(*units, load("L", 90), forbidden_regions=regions, rules=rules, through="real-time")
    for name in ("ifm", "ruc", "fmm", "rtd"):
        output = day.rows("schedules", name).groupby("resource")["mw"]
        assert output.mean()["U"] <= 30.001
        assert not output.get_group("G").between(40.001, 99.999).any()
    assert day.mw() == {"D": 20, "G": 40, "L": -90, "U": 30}


def test_ruc_never_commits_hydro_and_no_bid_is_inserted_for_it():
    """RA-19."""
    hydro = generator("H", (10, 40, 95), pmax_mw=100, technology="hydro", ra_mw=100)
    unit = generator("G", (0, 200, 10), ruc=(200, 5))
    day = clear(hydro, unit, load("L", 50), forecast(120), through="day-ahead")
    assert day.ruc("capacity_mw") == {"G": 70, "H": 0}
    assert day.results["energy_offers"].query("resource == 'H'")["to_mw"].max() == 40


@pytest.mark.long
def test_ruc_takes_one_hour_of_an_ra_block_which_real_time_can_then_dispatch():
    """RA-21. The block is too dear for the IFM, and hour 2's forecast needs 30 MW of it."""
    block = resource("import", "I", (0, 50, 60, None, "day"), ra_mw=50)
    unit = generator("G", (0, 100, 10), ra_mw=100)
    day = clear(block, unit, load("L", 100), forecast([100, 130]), hours=2, through="real-time")
    assert (day.mw()["I"], day.mw("ruc")["I"]) == ([0, 0], [0, 30])
    assert mw(day.results, "fmm", "I")[4:] == [30] * 4
