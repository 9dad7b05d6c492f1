import numpy as np
import pytest

from market.bids.day_ahead import clean_day_ahead_bids
from tests.market.bids.submitting import (
    characteristics,
    csv,
    day_ahead,
    market_of,
    resource,
    rows,
    verdicts,
)

UNIT = resource(pmin_mw=50, pmax_mw=300, min_load_btu_per_kwh=11000, min_up_h=4)
TIERS = csv(
    "resource,down_minutes,startup_fuel_mmbtu,startup_minutes",
    "G,0,100,30",
    "G,240,200,60",
    "G,720,300,90",
)
RAMPS = csv(
    "resource,from_mw,to_mw,mw_per_min,min_mw_per_min",
    "G,50,100,1,0.5",
    "G,100,200,3,1",
    "G,200,300,2,1",
)


def tiers(found):
    return rows(found.startup_tiers, "down_minutes", "startup_usd", "startup_minutes")


def ramps(found):
    return rows(found.ramp_curves, "from_mw", "to_mw", "up_mw_per_min", "down_mw_per_min")


def commitment(columns, *lines):
    return csv(f"resource,{columns}", *(f"G,{line}" for line in lines))


def ramp_bid(*lines):
    return commitment("from_mw,to_mw,mw_per_min", *lines)


def test_proxy_commitment_costs_overwrite_submitted_ones():
    """BID-1, BID-4, BID-28, BID-29, and the rulebook's third example."""
    bid = commitment(
        "down_minutes,startup_usd,min_load_usd_per_h", "0,400,9", "240,1000,", "720,1500,"
    )
    found, bids = clean_day_ahead_bids(market_of(UNIT, startup_tiers=TIERS, commitment_bids=bid))
    assert tiers(found) == [(0, 500, 30), (240, 1000, 60), (720, 1500, 90)]
    assert found.resources["min_load_usd_per_h"].tolist() == [2850]
    assert rows(bids.status, "hour", "status", "rule", "message") == [
        (
            0,
            "modified",
            "BID-28",
            "The start-up cost of $400.00 is replaced by the elected $500.00",
        ),
        (
            0,
            "modified",
            "BID-29",
            "The minimum load cost of $9.00 is replaced by the elected $2,850.00",
        ),
    ]


@pytest.mark.parametrize(
    ("election", "startup_usd", "min_load_usd"),
    [("", 700, 900), ("registered", 700, 900), ("proxy", 300, 1850)],
)
def test_one_election_covers_both_costs(election, startup_usd, min_load_usd):
    """BID-3. A turbine's proxy costs are 100 x $3, and 50 x (11 x $3 + $4)."""
    dollars = {"startup_usd": 700, "min_load_usd_per_h": 900, "cost_election": election}
    fuel = {"startup_fuel_mmbtu": 100, "fuel_usd_per_mmbtu": 3, "technology": "combustion_turbine"}
    found = characteristics(UNIT | dollars | fuel)
    assert tiers(found) == [(0, startup_usd, 0)]
    assert found.resources["min_load_usd_per_h"].tolist() == [min_load_usd]


@pytest.mark.parametrize(
    ("figures", "committable"),
    [
        ({}, False),
        ({"pmin_mw": 1}, True),
        ({"startup_usd": 1}, True),
        ({"startup_minutes": 1}, True),
        ({"min_load_usd_per_h": 1}, True),
        ({"min_down_h": 1}, True),
        ({"kind": "load", "pmin_mw": 1}, False),
    ],
)
def test_a_unit_with_no_minimum_cost_or_time_is_always_available(figures, committable):
    found = characteristics(resource(**figures))
    assert found.resources["committable"].tolist() == [committable]
    assert len(found.startup_tiers) == committable


def test_only_a_resource_specific_import_has_commitment_costs():
    costly = resource(kind="import", pmin_mw=10, startup_usd=100, min_load_usd_per_h=50)
    found, bids = clean_day_ahead_bids(market_of(costly))
    assert (tiers(found), verdicts(bids, "commitment")) == ([(0, 0, 0)], [("modified", "BID-17")])
    assert found.resources["min_load_usd_per_h"].tolist() == [0]
    assert tiers(characteristics(costly | {"resource_specific": True})) == [(0, 100, 0)]
    bids = day_ahead(resource(kind="import"), commitment_bids=commitment("startup_usd", "5"))
    assert verdicts(bids, "commitment") == [("invalid", "BID-17")]


@pytest.mark.parametrize(("preset", "cost_usd"), [("caiso", 0), ("textbook", -5)])
def test_the_tariff_has_no_negative_minimum_load_cost(preset, cost_usd):
    found = characteristics(resource(min_load_usd_per_h=-5), rules={"preset": preset})
    assert found.resources["min_load_usd_per_h"].tolist() == [cost_usd]


def test_shorter_times_may_be_bid_and_a_fourth_pair_closes_the_curve():
    """BID-27, RA-15"""
    bid = commitment(
        "down_minutes,startup_minutes,min_up_h", "0,20,2", "240,60,", "720,80,", "999,80,"
    )
    found = characteristics(UNIT, startup_tiers=TIERS, commitment_bids=bid)
    assert found.startup_tiers["startup_minutes"].tolist() == [20, 60, 80]
    assert found.resources["min_up_h"].tolist() == [2]


@pytest.mark.parametrize(
    ("bid", "verdict"),
    [
        (("down_minutes,startup_minutes", "240,20", "720,30"), ("rejected", "BID-27")),
        (("down_minutes,startup_minutes", "0,20", "240,20", "720,30"), ("rejected", "BID-27")),
        (("down_minutes,startup_minutes", "0,20", "200,25", "720,30"), ("invalid", "BID-27")),
        (("down_minutes,startup_minutes", "0,20"), ("invalid", "BID-27")),
        (("down_minutes,startup_minutes", "0,31", "240,60", "720,90"), ("invalid", "BID-27")),
        (("down_minutes,startup_usd", "0,9", "240,8", "720,10"), ("rejected", "BID-28")),
        (("min_load_usd_per_h", "-1"), ("rejected", "BID-29")),
        (("min_down_h", "-1"), ("rejected", "BID-27")),
        (("min_up_h", "5"), ("invalid", "RA-15")),
    ],
)
def test_a_faulty_commitment_bid_leaves_the_registered_figures(bid, verdict):
    case = market_of(UNIT, startup_tiers=TIERS, commitment_bids=commitment(*bid))
    found, bids = clean_day_ahead_bids(case)
    assert verdicts(bids, "commitment") == [verdict]
    assert found.startup_tiers["startup_minutes"].tolist() == [30, 60, 90]
    assert rows(found.resources, "min_up_h", "min_down_h") == [(4, 0)]


def test_with_no_ramp_bid_the_registered_rates_hold():
    """BID-25"""
    registered = characteristics(UNIT, ramp_curves=RAMPS)
    assert ramps(registered) == [(50, 100, 1, 1), (100, 200, 3, 3), (200, 300, 2, 2)]
    assert ramps(characteristics(resource(ramp_mw_per_min=2))) == [(0, np.inf, 2, 2)]
    assert ramps(characteristics(UNIT | {"ramp_down_mw_per_min": 4})) == [(50, 300, np.inf, 4)]
    assert ramps(characteristics(UNIT)) == []


def test_a_ramp_bid_slows_the_unit_and_its_reserves():
    found, bids = clean_day_ahead_bids(
        market_of(
            UNIT,
            ramp_curves=RAMPS,
            ramp_bids=ramp_bid("50,100,0.5", "100,200,2", "200,300,2"),
            as_bids=csv("resource,product,mw,price", "G,spin,30,1"),
        )
    )
    assert ramps(found) == [(50, 100, 0.5, 0.5), (100, 200, 2, 2), (200, 300, 2, 2)]
    assert bids.reserves["mw"].tolist() == [20]


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        (["50,100,1", "100,200,0", "200,300,2"], "rejected"),
        (["50,100,1", "200,300,2"], "rejected"),
        ([f"{mw},{mw + 50},1" for mw in range(50, 300, 50)], "rejected"),
        (["50,100,1", "100,200,3"], "invalid"),
        (["50,150,1", "150,200,1", "200,300,1"], "invalid"),
        (["50,100,1", "100,200,3.5", "200,300,2"], "invalid"),
        (["50,100,0.4", "100,200,3", "200,300,2"], "invalid"),
    ],
)
def test_a_faulty_ramp_bid_leaves_the_registered_rates(lines, status):
    found, bids = clean_day_ahead_bids(
        market_of(UNIT, ramp_curves=RAMPS, ramp_bids=ramp_bid(*lines))
    )
    assert verdicts(bids, "ramp") == [(status, "BID-25")]
    assert found.ramp_curves["up_mw_per_min"].tolist() == [1, 3, 2]
