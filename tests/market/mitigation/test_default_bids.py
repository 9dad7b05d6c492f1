from datetime import date

import pytest

from market.bids.day_ahead import clean_day_ahead_bids
from market.mitigation.default_bids import default_energy_bids
from tests.market.bids.submitting import csv, market_of, resource, rows

UNIT = resource(pmax_mw=200)
NEGOTIATED = csv("resource,from_mw,to_mw,price", "G,0,200,44")


def heat_rates(first, second):
    return csv("resource,from_mw,to_mw,btu_per_kwh", f"G,0,100,{first}", f"G,100,200,{second}")


def default_bids(*resources, **tables):
    case = market_of(*resources, **tables)
    return default_energy_bids(case, clean_day_ahead_bids(case)[0])


@pytest.mark.parametrize(
    ("figures", "rates", "prices"),
    [
        ({}, (9000, 10500), (51.7, 59.95)),
        ({}, (10500, 9000), (59.95, 59.95)),
        ({"technology": "reciprocating"}, (9000, 10000), (53.9, 59.4)),
        ({"vom_usd_per_mwh": 3, "fuel_usd_per_mmbtu": 1}, (9000, 10000), (13.2, 14.3)),
    ],
)
def test_variable_cost_plus_ten_percent(figures, rates, prices):
    """DA-8; the first is the rulebook's example."""
    found = default_bids(UNIT | figures, heat_rates=heat_rates(*rates))
    assert rows(found, *found) == [("G", 1, 0, 100, prices[0]), ("G", 1, 100, 200, prices[1])]


def test_the_first_option_available_in_the_scs_order_is_taken():
    """DA-7"""
    both = {"heat_rates": heat_rates(9000, 9000), "default_energy_bids": NEGOTIATED}
    negotiator = UNIT | {"default_bid_option": "negotiated"}
    assert rows(default_bids(UNIT, **both), "price") == [(51.7,), (51.7,)]
    assert rows(default_bids(negotiator, **both), "price") == [(44,)]
    assert rows(default_bids(UNIT, default_energy_bids=NEGOTIATED), "price") == [(44,)]
    assert len(default_bids(negotiator, heat_rates=both["heat_rates"])) == 2
    assert default_bids(UNIT).empty


@pytest.mark.parametrize(
    ("day", "seventh_hour"), [(date(2026, 7, 15), 60), (date(2026, 7, 19), 44)]
)
def test_an_on_peak_bid_applies_from_six_but_not_on_sunday(day, seventh_hour):
    given = csv("resource,from_mw,to_mw,price,time_of_use", "G,0,200,44,", "G,0,200,60,on_peak")
    found = default_bids(UNIT, hours=7, trading_day=day, default_energy_bids=given)
    assert found["price"].tolist() == [44] * 6 + [seventh_hour]


def test_demand_has_no_default_bid():
    assert default_bids(UNIT | {"kind": "load"}, default_energy_bids=NEGOTIATED).empty
