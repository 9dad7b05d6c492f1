"""The steps that come before the load of a LAP is cut (DA-19)."""

from functools import partial

import pytest

import gridclear
from tests.market import clearing
from tests.market.clearing import generator, line, load, required

clear = partial(clearing.clear, rules={"mitigation": True})
NORTH = generator("North", (0, 500, 20), at="N", spin=(50, 5))


def pocket(load_mw, bid=((0, 50, 60),), ra_mw=50, competitive=False, **tables):
    """The line and South's energy carry 230 MW. South self-provides 20 more as spin."""
    return clear(
        line("N", "S", limit_mw=200, competitive=competitive),
        NORTH,
        generator("South", *bid, at="S", pmax_mw=50, ra_mw=ra_mw, spin=(20, None)),
        required(spin=20),
        load("L", load_mw, at="S"),
        paths="constraint,relaxable_mw\nNS,15",
        **tables,
    )


def steps(day):
    return day.column("load_relief", "mw", "step", "acr")


@pytest.mark.parametrize(
    ("load_mw", "taken", "served_mw"),
    [
        (240, {"release_reserve": 10}, 240),
        (260, {"release_reserve": 20, "relax_limit": 10}, 260),
        (270, {"release_reserve": 20, "relax_limit": 15, "cut_load": 5}, 265),
    ],
)
def test_each_step_takes_only_what_the_earlier_ones_leave(load_mw, taken, served_mw):
    day = pocket(load_mw)
    assert (steps(day), day.mw()["L"]) == (taken, -served_mw)
    assert day.reserves()["North", "spin"] == taken["release_reserve"]
    assert ("DA-19" in day.warnings) == ("cut_load" in taken)
    assert gridclear.verify(day.results).failures == ()


@pytest.mark.long
def test_a_competitive_limit_gets_no_relief():
    day = pocket(270, competitive=True)
    assert day.results["load_relief"].empty
    assert day.mw()["North"] == 200


@pytest.mark.parametrize(
    ("contract", "released"), [("", {}), ("South,1,70", {"release_reserve": 10})]
)
@pytest.mark.long
def test_without_ra_only_an_rmr_unit_is_released(contract, released):
    day = pocket(240, ra_mw=0, rmr_contracts=f"resource,condition,proxy_price\n{contract}")
    assert steps(day) == released


@pytest.mark.parametrize(
    ("bid", "default_price", "price"),
    [
        ([(0, 30, 15), (30, 50, 35)], 44, 35),
        ([(0, 30, 15)], 44, 44),
        ([(0, 30, 15)], 10, 15),
    ],
)
@pytest.mark.long
def test_released_energy_is_at_its_bid_or_its_default_bid_but_not_under_the_ccr_price(
    bid, default_price, price
):
    """The CCR clears South's first 30 MW, at $15."""
    default_bid = f"resource,from_mw,to_mw,price\nSouth,0,50,{default_price}"
    day = pocket(240, bid, default_energy_bids=default_bid)
    offers = day.rows("energy_offers", "day_ahead").query("resource == 'South' and to_mw > 30")
    assert (day.mw()["South"], offers["price"].tolist()) == (40, [price])


def test_load_is_cut_at_the_bus_where_it_does_most():
    """NA carries 2/3 of A's 120 MW and 1/3 of B's. 30 MW at A do what 40 of the LAP would."""
    day = clear(
        line("N", "A", limit_mw=100),
        line("N", "B"),
        line("A", "B"),
        NORTH,
        load("L", 240, at="LAP"),
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,A,1\nLAP,default_lap,B,1",
    )
    assert day.column("load_relief", "mw", "bus", "acr") == {"A": 30}
