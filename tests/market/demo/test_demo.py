"""The demo shows what its manual entry says that it does."""

import pytest

import gridclear
from market.case.load import make_case
from market.demo import demo_draft
from tests.market.explain.days import worst_miss

NOON = 13
PEAK = 20


@pytest.fixture(scope="module")
def results():
    return gridclear.run(make_case(demo_draft()), through="day-ahead", executor="inline")


def ifm(results, table):
    return results[table].query("market == 'ifm'")


@pytest.mark.long
def test_midday_solar_congests_a_tie_and_parts_the_prices(results):
    binding = ifm(results, "constraints").query(f"hour == {NOON} and shadow_price > 1")
    lmps = ifm(results, "lmps").query(f"hour == {NOON}").set_index("location")["lmp"]
    assert "Nettlewash-Wrenport" in set(binding["constraint"])
    assert lmps["coast_lap"] > lmps["desert_hub"] + 10


def test_a_contingency_binds_at_the_harbor(results):
    binding = ifm(results, "constraints").query(f"hour == {PEAK} and shadow_price > 1")
    harbor_lines = {"loss_of_Wrenport-Driftmoor", "loss_of_Zephyrine-Saltspire"}
    assert harbor_lines & set(binding["contingency"])


def test_the_harbor_peaker_is_mitigated_to_its_default_bid(results):
    first_segment = results["mitigated_bids"].query(f"hour == {PEAK} and submitted_price == 180")
    assert first_segment["resource"].tolist() == ["gullhaven_ct"]
    # DA-8: 11,000 Btu/kWh at $5/MMBtu, $4 of VOM, and 10% on top.
    assert first_segment["price"].tolist() == pytest.approx([1.1 * (11 * 5 + 4)])


def test_other_plants_ramp_up_as_the_sun_sets(results):
    mw = ifm(results, "schedules").pivot(index="hour", columns="resource", values="mw")
    rise_mw = mw.loc[PEAK] - mw.loc[NOON]
    lmps = ifm(results, "lmps").query("location == 'desert_lap'").set_index("hour")["lmp"]
    assert rise_mw.filter(like="_solar").sum() < -1000
    assert rise_mw.filter(regex="_cc|_ct|_steam|_hydro").sum() > 1000
    assert lmps[PEAK] > lmps[NOON] + 20


def test_nothing_is_short_relaxed_or_invalid(results):
    assert results["shortages"].empty
    assert not results["constraints"]["relaxed_mw"].any()
    assert set(results["bid_status"]["status"]) <= {"valid", "generated"}
    assert results.summary["warnings"] == []


@pytest.mark.long
def test_the_day_passes_the_independent_checker(results):
    assert gridclear.verify(results).failures == ()


def test_the_plant_the_battery_and_the_trader_take_part(results):
    rows = ifm(results, "schedules").set_index(["resource", "hour"])
    assert [rows.loc[("junipa_cc", hour), "configuration"] for hour in (NOON, PEAK)] == [
        "1x1",
        "2x1",
    ]
    assert (
        rows.loc[("larkmesa_battery", NOON), "mw"] < 0 < rows.loc[("larkmesa_battery", PEAK), "mw"]
    )
    lines = results["statement_lines"]
    assert {"SET-7", "SET-13"} <= set(lines.loc[lines["party"] == "canyon_capital", "rule"])


def test_the_parts_of_every_price_add_up_to_it(results):
    miss, limits = worst_miss(results)
    assert miss < 1e-5 and limits > 10
