"""Reliability must-run units (DA-4, DA-5, DA-22, RT-12). examples/market-power has one more."""

from functools import partial

import pytest

from market.day_ahead.mitigation import acr_waits
from market.day_ahead.opening import open_day
from market.faults import InputError
from tests.market import clearing
from tests.market.clearing import forecast, generator, line, load, market, resource
from tests.market.plants.building import plant

clear = partial(clearing.clear, rules={"mitigation": True})
POCKET = line("N", "S", limit_mw=200), generator("North", (0, 300, 20), at="N", ra_mw=300)


def contract(condition, proxy_price=70, name="Old", **terms):
    row = {"resource": name, "condition": condition, "proxy_price": proxy_price}
    return {"rmr_contracts": [row | terms]}


def curve(day):
    return day.rows("mitigated_bids")[["hour", "to_mw", "price"]].to_numpy().tolist()


def called(day, market="ifm"):
    return day.rows("rmr_dispatches", market)[["hour", "requirement_mw"]].to_numpy().tolist()


@pytest.mark.parametrize(("proxy_price", "prices"), [(25, (30, 60)), (70, (70, 70))])
def test_condition_1_is_held_to_its_proxy_above_the_ccr_and_to_its_default_bid_above_mndc(
    proxy_price, prices
):
    """DA-4. The CCR takes 70 MW at $30, and the ACR 170. In hour 2 its own bid returns."""
    day = clear(
        *POCKET,
        generator("Old", (0, 100, 30), (100, 200, 120), at="S"),
        contract(1, proxy_price, mndc_mw=150),
        load("L", [370, 150], at="S"),
        default_energy_bids="resource,from_mw,to_mw,price\nOld,0,200,60",
        hours=2,
    )
    within, above = prices
    steps = [[1, 100, 30], [1, 150, within], [1, 200, above]]
    assert curve(day) == [step for step in steps if step[1] != 150 or within != above]
    assert (called(day), day.lmp()["S"]) == ([[1, 170]], [above, 20])


@pytest.mark.long
def test_condition_2_enters_the_ifm_only_where_it_is_called_and_at_its_bid_if_lower():
    """DA-5. The forecast does not need it in hour 2, so demand is cut before it runs."""
    old = generator("Old", (0, 100, 5), at="S")
    demand = load("L", 280, at="S"), forecast([260, 190], at="S")
    day = clear(*POCKET, old, contract(2), *demand, hours=2)
    assert (day.mw("ccr")["Old"], called(day)) == ([0, 0], [[1, 60]])
    assert (day.mw()["Old"], day.mw()["L"]) == ([100, 0], [-280, -200])


@pytest.mark.parametrize(
    ("condition", "bid", "waits"), [(1, [(0, 9, 5)], True), (1, [], False), (2, [(0, 9, 5)], False)]
)
def test_the_acr_waits_only_for_a_condition_1_unit_that_bid(condition, bid, waits):
    case = market(generator("Old", *bid, pmax_mw=9), contract(condition))
    assert acr_waits(open_day(case)) is waits


@pytest.mark.long
def test_ruc_commits_the_whole_requirement_and_pays_nothing_for_it():
    """DA-22, DA-25. The proxy bid is by heat rate: 10 x $5 + $2. A charging battery is left be."""
    old = generator("Old", at="S", pmin_mw=20, pmax_mw=100, fuel_usd_per_mmbtu=5, startup_usd=999)
    battery = resource("storage", "B", at="N", schedule=-5, pmin_mw=-5, pmax_mw=5, max_mwh=9)
    day = clear(
        *POCKET,
        *(old, battery, contract(2, None), load("L", 150, at="S"), forecast(260, at="S")),
        heat_rates="resource,from_mw,to_mw,btu_per_kwh\nOld,20,100,10000",
        through="day-ahead",
    )
    assert (curve(day), day.mw()["Old"], day.mw("ruc")["Old"]) == ([[1, 100, 52]], 0, 60)
    assert (day.ruc("capacity_mw")["Old"], day.ruc("award_mw")["Old"]) == (60, 0)
    assert day.mw("ruc")["B"] == -5


@pytest.mark.long
def test_a_multi_stage_plant_meets_its_requirement_in_a_configuration_that_can():
    """DA-22, DA-32."""
    moves = {("small", "large"): {}, ("large", "small"): {}}
    stages = plant({"small": (10, 40, 200), "large": (50, 100, 210)}, moves, location="S")
    demand = load("L", 220, at="S"), forecast(280, at="S")
    day = clear(*POCKET, stages, contract(1, name="CC"), *demand, through="day-ahead")
    assert (called(day), day.mw("ruc")["CC"], day.ruc("award_mw")["CC"]) == ([[1, 80]], 80, 0)


def test_a_dispatch_notice_calls_a_unit_with_mitigation_off():
    old = generator("Old", pmax_mw=100, schedule=30, priority="rmr")
    day = clearing.clear(generator("G", (0, 100, 10)), old, contract(2), load("L", 80))
    assert (called(day), day.mw()["Old"]) == ([[1, 30]], 30)


@pytest.mark.long
def test_real_time_calls_and_starts_a_unit_that_the_day_ahead_market_did_not():
    """RT-12. It has one output and no bid."""
    old = generator("Old", at="S", pmin_mw=50, pmax_mw=50, min_load_usd_per_h=3000)
    later = {"forecasts": [{"location": "S", "market": "real_time", "mw": 240}]}
    day = clear(*POCKET, old, contract(2), load("L", 150, at="S"), later, through="real-time")
    assert (called(day), called(day, "hasp")) == ([], [[1, 50]])
    assert set(day.rows("schedules", "rtd").query("resource == 'Old'")["mw"]) == {50}


def test_a_faulty_contract_is_refused_by_row_and_column():
    with pytest.raises(InputError) as refusal:
        market(
            *(generator(name, (0, 100, 5)) for name in "XYZ"),
            load("L", 10),
            contract(1, name="L", mndc_mw=1),
            contract(1, name="X", mndc_mw=101),
            contract(2, None, name="Y"),
            contract(1, name="Z", legacy_option="a"),
        )
    found = {(fault.file, fault.row, fault.column) for fault in refusal.value.faults}
    columns = ("resource", "mndc_mw", "proxy_price", "legacy_option")
    assert found == {("rmr_contracts.csv", row, column) for row, column in enumerate(columns, 2)}
