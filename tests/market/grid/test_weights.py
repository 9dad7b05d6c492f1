"""Weights that move. A full line holds bus N at $20 and bus S at $50."""

from datetime import date

import pytest

import gridclear
from market.grid.weights import term_weights
from tests.market.clearing import clear, generator, line, load, market
from tests.market.real_time.days import column
from tests.tampering import shifted

SPLIT = (
    generator("NORTH", (0, 900, 20), at="N"),
    generator("SOUTH", (0, 900, 50), at="S"),
    line("N", "S", limit_mw=10),
)
LAP = "aggregate,kind,bus,weight\nLAP,default_lap,N,1\nLAP,default_lap,S,1"


@pytest.fixture(scope="module")
def estimated():
    """A Wednesday. The Saturday is of another type, and 100 MW of Tuesday's settle by node."""
    return clear(
        *SPLIT,
        load("TOWN", 200, at="LAP"),
        aggregates=LAP,
        load_estimates="""
            bus,day,minute,mw,nodal_mw
            N,2026-07-11,30,100,
            N,2026-07-13,30,30,
            S,2026-07-13,30,70,
            N,2026-07-14,30,120,100
            S,2026-07-14,30,80,
            N,,10,10,
            S,,10,90,
        """,
        rules={"estimate_life_minutes": 20},
        through="real-time",
    )


def test_the_library_blends_similar_days_in_order(estimated):
    """PRC-36: N has 0.3 x 0.3 + 0.7 x 0.5 = 0.44, and then 0.3 x 0.2 + 0.7 x 0.44 = 0.368."""
    assert estimated.column("weights", "factor", "bus") == {"N": 0.368, "S": 0.632}
    assert estimated.lmp()["LAP"] == pytest.approx(0.368 * 20 + 0.632 * 50)
    assert estimated.mw()["NORTH"] == pytest.approx(0.368 * 200 + 10)


@pytest.mark.long
def test_real_time_uses_the_last_estimate_until_it_is_too_old(estimated):
    """PRC-37: the runs of intervals 5 to 8 start at 00:12:30 to 00:27:30."""
    results = estimated.results
    sources = column(results, "weights", "source", market="rtd", bus="N")
    assert sources == ["library"] * 4 + ["estimate"] * 4 + ["library"] * 4
    lmps = column(results, "lmps", "lmp", market="rtd", location="LAP")
    assert lmps == [38.96] * 4 + [47] * 4 + [38.96] * 4
    assert gridclear.verify(results).failures == ()


@pytest.mark.long
def test_verify_notices_a_wrong_weight():
    factors = "aggregate,bus,weight\nLAP,N,1\nLAP,S,3"
    day = clear(*SPLIT, load("TOWN", 200, at="LAP"), aggregates=LAP, distribution_factors=factors)
    spoilt = shifted(day.results, "weights", "bus == 'N'", factor=0.01)
    (failure,) = gridclear.verify(spoilt).failures
    assert "LAP at N" in failure


def test_a_custom_lap_is_the_plain_mean_of_its_buses():
    """PRC-11. Its own factor, 0.01, is under the threshold, which a default LAP's price obeys."""
    day = clear(
        *SPLIT,
        load("TOWN", 200, at="S"),
        aggregates="""
            aggregate,kind,bus,weight
            OWN,custom_lap,N,1
            OWN,custom_lap,S,99
            LAP,default_lap,N,1
            LAP,default_lap,S,99
        """,
    )
    assert (day.lmp()["OWN"], day.lmp()["LAP"]) == (49.7, 50)


@pytest.mark.long
def test_a_custom_lap_settles_real_time_by_its_meters():
    """PRC-11: 12 MWh above the schedule, at 0.25 x $20 + 0.75 x $50 and not the run's $35."""
    results = clear(
        *SPLIT,
        load("TOWN", 200, at="OWN"),
        aggregates="aggregate,kind,bus,weight\nOWN,custom_lap,N,1\nOWN,custom_lap,S,1",
        forecasts="location,market,mw\nOWN,real_time,212",
        lap_meters="aggregate,bus,mwh\nOWN,N,53\nOWN,S,159",
        through="real-time",
    ).results
    usd = column(results, "statement_lines", "amount_usd", rule="SET-24", resource="TOWN")
    assert sum(usd) == pytest.approx(12 * 42.5)
    assert gridclear.verify(results).failures == ()


@pytest.mark.long
def test_bid_factors_are_rescaled_after_an_outage():
    """BID-15: 0.2, 0.3 and 0.5 become 0.4 and 0.6 once bus C is cut off."""
    day = clear(
        generator("RIVER", (0, 200, 20), at="DAMS"),
        load("TOWN", 100, at="B"),
        line("A", "B"),
        line("C", "B"),
        hours=2,
        aggregates="aggregate,kind,bus,weight\nDAMS,plant,A,1\nDAMS,plant,B,1\nDAMS,plant,C,1",
        distribution_factors="aggregate,bus,weight\nDAMS,A,0.2\nDAMS,B,0.3\nDAMS,C,0.5",
        branch_outages="branch,hour\nCB,2",
    )
    assert day.flows() == {"AB": [20, 40], "CB": [50, 0]}


HUB = {
    "aggregates": "aggregate,kind,bus,weight\nHUB,hub,N,1\nHUB,hub,S,1",
    "distribution_factors": """
        aggregate,bus,season,time_of_use,weight
        HUB,N,3,,100
        HUB,N,3,off_peak,100
        HUB,S,3,off_peak,400
    """,
}


@pytest.mark.parametrize(("month", "lmp"), [(7, 0.2 * 20 + 0.8 * 50), (12, 35)])
def test_a_hub_has_the_weights_of_its_season(month, lmp):
    """PRC-13"""
    day = clear(*SPLIT, load("TOWN", 200, at="S"), trading_day=date(2026, month, 15), **HUB)
    assert day.lmp()["HUB"] == pytest.approx(lmp)


def test_a_crr_term_has_the_weights_of_its_time_of_use():
    """PRC-13"""
    case = market(*SPLIT, **HUB)
    assert term_weights(case, 3, "on_peak").toarray()[:, -1].tolist() == [1, 0]
    assert term_weights(case, 3, "off_peak").toarray()[:, -1].tolist() == [0.2, 0.8]
