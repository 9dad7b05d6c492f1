"""The worked examples that need a cleared market. The others are beside their rules' tests."""

import pytest

from tests.market.clearing import clear, generator, line, load

DEAR = generator("DEAR", (0, 500, 900))


@pytest.mark.parametrize(("offline_minutes", "startup_usd"), [(240, 500), (241, 1000)])
def test_a_colder_start_applies_only_past_its_breakpoint(offline_minutes, startup_usd):
    """BID-4, BID-27, BID-28: the third example of the bid rules."""
    unit = generator(
        "G", (50, 300, 10), min_load_btu_per_kwh=11000, initial_mw=0, initial_h=offline_minutes / 60
    )
    tiers = "resource,down_minutes,startup_fuel_mmbtu\nG,0,100\nG,240,200\nG,720,300"
    day = clear(unit, DEAR, load("L", 50), startup_tiers=tiers)
    assert day.cost_usd() == startup_usd + 2850


@pytest.mark.parametrize("table", ["ramp_curves", "ramp_bids"])
def test_an_hours_ramp_crosses_three_rates(table):
    """BID-25: the fourth example. 20 minutes to 100 MW, 33.33 to 200, and 6.67 at 2 MW a minute."""
    heading = "resource,from_mw,to_mw,mw_per_min\n"
    curves = {
        "ramp_curves": heading + "G,50,100,4\nG,100,200,4\nG,200,300,4",
        table: heading + "G,50,100,1\nG,100,200,3\nG,200,300,2",
    }
    day = clear(generator("G", (50, 300, 10), initial_mw=80), DEAR, load("L", 300), **curves)
    assert day.mw()["G"] == 213.333


def test_an_lmp_is_its_energy_loss_and_congestion_components():
    """PRC-1, PRC-3, PRC-4: the second example of the price rules.

    AB carries 100 MW and 2/3 of a MW from A, which so loses 2 x 0.0225 x 2/3 = 0.03. That MW
    takes 1/3 off CA, whose shadow price is 3 x (40 - 0.60 - 34.40) = $15.
    """
    day = clear(
        line("A", "B", r_pu=0.0225),
        line("C", "A", limit_mw=50),
        line("C", "B"),
        generator("FIXED", schedule=50, pmax_mw=50),
        generator("NEAR", (0, 500, 40), at="B"),
        generator("FAR", (0, 500, 34.4), at="C"),
        load("L", 400, at="B"),
    )
    parts = [day.lmp(part)["A"] for part in ("energy", "loss", "congestion", "lmp")]
    assert parts == pytest.approx([40, -1.2, 5, 43.8], abs=0.005)
