"""Storage, constrained output generators and hourly demand response, in real time."""

import os

import numpy as np
import pytest

from tests.market.clearing import clear, generator, load, resource
from tests.market.real_time.days import column, lmp, mw

SEEDS = range(int(os.environ.get("GRIDCLEAR_SEEDS", "2")))


def real_time(*parts, **tables):
    return clear(*parts, through="real-time", **tables).results


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS)
def test_storage_keeps_its_energy_balance(seed):
    """PRC-44, RT-16. Prices swing from negative to dear, and the store is small."""
    random = np.random.default_rng(seed)
    efficiency, initial_mwh = random.choice([0.8, 0.9]), random.integers(2, 11)
    sizes = {"pmin_mw": -30, "pmax_mw": 30, "min_mwh": 2, "max_mwh": 10, "initial_mwh": initial_mwh}
    store = resource("storage", "B", (-30, 0, 2), (0, 30, 8), charge_efficiency=efficiency, **sizes)
    demand_mw = random.choice([40, 150, 260], 4).repeat(3)
    forecasts = "location,market,interval,mw\n" + "".join(
        f"A,real_time,{interval},{each}\n" for interval, each in enumerate(demand_mw, 1)
    )
    supply = generator("G", (0, 100, -20), (100, 200, 15), (200, 400, 90))
    results = real_time(supply, store, load("L", 150), forecasts=forecasts)

    output_mw = np.array(mw(results, "rtd", "B"))
    stored_mwh = initial_mwh - np.cumsum(np.where(output_mw < 0, efficiency, 1) * output_mw / 12)
    published = column(results, "schedules", "stored_mwh", market="rtd", resource="B")
    assert published == pytest.approx(stored_mwh, abs=2e-3)
    assert output_mw.any() and (np.abs(stored_mwh - 6) < 4.002).all()
    assert results["shortages"].empty


def test_a_constrained_output_generator_runs_in_full_and_is_priced_as_flexible():
    """PRC-43, RT-37. Only 20 MW of it are needed, so its $60 sets the price."""
    sizes = {"pmin_mw": 49.99, "pmax_mw": 50, "min_load_usd_per_h": 3000}
    cog = resource("generator", "COG", (49.99, 50, 1), constrained_output=True, **sizes)
    results = real_time(generator("G", (0, 100, 30)), cog, load("L", 120))
    assert (mw(results, "rtd", "COG"), mw(results, "rtd", "G")) == ([50] * 12, [70] * 12)
    assert lmp(results, "rtd") == [60] * 12


@pytest.mark.long
def test_hourly_demand_response_holds_one_mw_for_the_hour():
    response = resource("demand_response", "DR", (0, 30, 40), pmax_mw=30, hourly_block=True)
    forecasts = "location,market,interval,mw\nA,real_time,,120\nA,real_time,12,90"
    supply = generator("G", (0, 100, 30), (100, 200, 90))
    results = real_time(supply, response, load("L", 100), forecasts=forecasts)
    assert mw(results, "rtd", "DR") == [20] * 12


@pytest.mark.long
def test_a_constrained_output_generator_that_is_on_but_not_needed_sets_no_price():
    """PRC-43, RT-37. Its minimum run time keeps it at Pmax."""
    sizes = {"pmin_mw": 49.99, "pmax_mw": 50, "min_load_usd_per_h": 3000}
    cog = resource("generator", "COG", initial_mw=50, initial_h=0, min_up_h=2, **sizes)
    results = real_time(generator("G", (0, 100, 30)), cog, load("L", 80))
    assert (mw(results, "rtd", "COG"), lmp(results, "rtd")) == ([50] * 12, [30] * 12)


@pytest.mark.long
def test_dispatch_holds_storage_under_energy_management_to_its_charge():
    """PRC-44. The IFM sells 30 MWh that it does not have; it holds 5."""
    sizes = {"pmin_mw": -30, "pmax_mw": 30, "max_mwh": 10, "initial_mwh": 5}
    store = resource("storage", "B", (-30, 30, 5), energy_managed=True, **sizes)
    results = real_time(generator("G", (0, 200, 30)), store, load("L", 100))
    assert mw(results, "ifm", "B") == [30]
    assert sum(mw(results, "rtd", "B")) / 12 == pytest.approx(5, abs=2e-3)
