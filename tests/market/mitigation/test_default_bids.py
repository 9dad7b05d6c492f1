from datetime import date

import pandas as pd
import pytest

from market.mitigation.default_bids import default_bid_rows, default_energy_bids
from market.plants.units import as_units
from tests.market.bids.submitting import csv, market_of, resource, rows

UNIT = resource(pmax_mw=200)
NEGOTIATED = csv("resource,from_mw,to_mw,price", "G,0,200,44")


def heat_rates(first, second):
    return csv("resource,from_mw,to_mw,btu_per_kwh", f"G,0,100,{first}", f"G,100,200,{second}")


def default_bids(*resources, **tables):
    return default_energy_bids(market_of(*resources, **tables), "day_ahead")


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


@pytest.mark.long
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


def history(*hours, ran_on="2026-07-01", **columns):
    """Off-peak hours, from (MW, LMP, mitigated)."""
    given = pd.DataFrame(hours, columns=["mw", "lmp", "mitigated"])
    return given.assign(resource="G", ran_on=ran_on, ran_hour=given.index + 1, **columns)


def published(unit, market="day_ahead", **tables):
    found = default_bid_rows(as_units(market_of(unit, **tables)))
    return found[found["market"] == market]


BY_LMP = UNIT | {"default_bid_option": "lmp"}
FIVE_HOURS = ((50, 20, False), (150, 30, False), (200, 40, False), (200, 50, True), (200, 60, True))


def test_the_lmp_option_averages_each_segments_cheapest_quarter_by_energy():
    """DA-9. Two of five hours for the first segment, and one of the four that reach the second."""
    found = published(BY_LMP, run_history=history(*FIVE_HOURS), heat_rates=heat_rates(9000, 9000))
    first = round((50 * 20 + 100 * 30) / 150, 6)
    assert rows(found, "to_mw", "price", "option") == [(100, first, "lmp"), (200, 30, "lmp")]


@pytest.mark.parametrize(
    ("figures", "hours", "why"),
    [
        ({}, history((100, 20, False), (101, 30, True)), "under 50% of its energy"),
        ({}, history(*FIVE_HOURS, ran_on="2026-04-15"), "no history in the last 90 days"),
        ({}, history(*FIVE_HOURS, market="real_time"), "no history in the last 90 days"),
        ({"reconfigured_on": "2026-04-17"}, history(*FIVE_HOURS), "its registration changed"),
    ],
)
def test_a_closed_lmp_option_gives_way_to_the_next_in_rank(figures, hours, why):
    """DA-7, DA-9."""
    unit = BY_LMP | {"second_bid_option": "negotiated"} | figures
    both = {"heat_rates": heat_rates(9000, 9000), "default_energy_bids": NEGOTIATED}
    found = published(unit, run_history=hours, **both)
    assert rows(found, "price", "option") == [(44, "negotiated")]
    assert why in found["reason"].item()


def year_of(run_h, mitigated_h, column="mitigated"):
    hours = pd.date_range("2026-01-01", periods=run_h, freq="h")
    when = {"ran_on": hours.strftime("%Y-%m-%d"), "ran_hour": hours.hour + 1}
    flags = [hour < mitigated_h for hour in range(run_h)]
    return pd.DataFrame({"resource": "G", **when, "mw": 100, column: flags})


@pytest.mark.parametrize(
    ("figures", "hours", "rules", "prices"),
    [
        ({}, year_of(201, 161), {}, [69.7, 77.95]),
        ({"bid_adder_usd_per_mwh": 8}, year_of(201, 161), {}, [57.7, 65.95]),
        (
            {},
            year_of(201, 201, "out_of_merit"),
            {"market_began_on": date(2026, 4, 1)},
            [69.7, 77.95],
        ),
        ({}, year_of(201, 201, "out_of_merit"), {}, [51.7, 59.95]),
        ({}, year_of(200, 200), {}, [51.7, 59.95]),
        ({}, year_of(205, 164), {}, [51.7, 59.95]),
        ({"must_offer": True}, year_of(201, 201), {}, [51.7, 59.95]),
        ({"accepts_bid_adder": False}, year_of(201, 201), {}, [51.7, 59.95]),
    ],
)
def test_a_frequently_mitigated_unit_has_the_adder_on_capacity_that_is_not_ra(
    figures, hours, rules, prices
):
    """DA-10, DA-11; the first is the rulebook's example. It needs over 200 hours, and over 80%."""
    unit = UNIT | {"ra_mw": 50, "accepts_bid_adder": True} | figures
    found = default_bids(unit, rules=rules, run_history=hours, heat_rates=heat_rates(9000, 10500))
    assert found["price"].tolist() == pytest.approx(prices)
