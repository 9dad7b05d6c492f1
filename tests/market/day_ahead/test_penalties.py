"""What gives way when not everything can be had, and the prices that follow (PRC-24)."""

import pytest

from tests.market.clearing import TEXTBOOK, clear, generator, line, load, resource


def test_a_demand_bid_can_set_the_price():
    """DA-14: the cost is 100 x 20, less 60 x 90 and 40 x 35 of value."""
    day = clear(generator("G", (0, 100, 20)), load("L", None, (0, 60, 90), (60, 150, 35)))
    assert (day.mw()["L"], day.lmp()["A"], day.cost_usd()) == (-100, 35, -4800)


@pytest.mark.parametrize("cap", [1000, 750])
def test_a_short_market_cuts_demand_pro_rata_and_prices_at_the_cap(cap):
    """PRC-28, DA-18."""
    parts = generator("G", (0, 300, 20)), load("Big", 300), load("Small", 100)
    day = clear(*parts, rules={"energy_bid_cap": cap})
    assert day.shortages() == {("self_schedule", "Big"): 75, ("self_schedule", "Small"): 25}
    assert day.lmp() == {"A": cap}


def test_the_dearest_bid_is_used_before_any_self_schedule_is_cut():
    """DA-17."""
    day = clear(
        generator("G", (0, 100, 999)),
        load("Firm", 80),
        load("Bidding", None, (0, 50, 1000)),
    )
    assert day.mw() == {"G": 100, "Firm": -80, "Bidding": -20}


@pytest.mark.parametrize(
    ("demand_mw", "kept_mw"),
    [
        (450, [50, 100, 100, 100, 100]),
        (350, [0, 50, 100, 100, 100]),
        (250, [0, 0, 50, 100, 100]),
        (150, [0, 0, 0, 50, 100]),
        (50, [0, 0, 0, 0, 50]),
    ],
)
def test_supply_is_cut_in_order_of_priority_and_prices_at_the_floor(demand_mw, kept_mw):
    """DA-18, PRC-30."""
    order = ["ordinary", "must_take", "etc", "tor", "rmr"]
    supply = [generator(name, schedule=100, priority=name, pmax_mw=100) for name in order]
    day = clear(*supply, load("L", demand_mw))
    assert [day.mw()[name] for name in order] == kept_mw
    assert day.lmp() == {"A": -30}


def test_a_cut_is_shared_over_the_mw_above_minimum_load():
    """DA-17, DA-18: 40 and 120 MW can be cut, and half of each is."""
    day = clear(
        generator("Steam", schedule=100, pmin_mw=60, pmax_mw=100),
        resource("import", "In", schedule=120, pmax_mw=120),
        load("L", 140),
    )
    assert day.mw() == {"Steam": 80, "In": 60, "L": -140}


def test_minimum_load_is_never_cut_and_the_rest_is_oversupply():
    """DA-17, PRC-30."""
    day = clear(generator("Steam", schedule=100, pmin_mw=60, pmax_mw=100), load("L", 50))
    assert day.shortages() == {("self_schedule", "Steam"): 40, ("oversupply", "A"): 10}
    assert day.lmp() == {"A": -30}


def test_a_cut_for_congestion_falls_only_on_those_who_can_relieve_it():
    day = clear(
        line("N", "S", limit_mw=100),
        generator("N1", schedule=150, pmax_mw=150, at="N"),
        generator("N2", schedule=50, pmax_mw=50, at="N"),
        generator("S1", schedule=50, pmax_mw=50, at="S"),
        generator("S2", (0, 500, 40), at="S"),
        load("L", 300, at="S"),
    )
    assert day.mw() == {"N1": 75, "N2": 25, "S1": 50, "S2": 150, "L": -300}
    assert day.lmp() == {"N": -30, "S": 40}


def pocket(priority):
    return (
        line("N", "S", limit_mw=100),
        generator("North", (0, 500, 20), at="N"),
        generator("South", (0, 50, 60), at="S"),
        load("L", 180, at="S", priority=priority),
    )


def test_ordinary_demand_is_cut_before_a_limit_gives_way():
    """DA-18: 1,800 is less than 5,000."""
    day = clear(*pocket("ordinary"))
    assert day.shortages() == {("self_schedule", "L"): 30}
    assert (day.limits("relaxed_mw"), day.lmp()) == ({"NS": 0}, {"N": 20, "S": 1000})


def test_a_limit_gives_way_before_a_contract_and_prices_at_the_cap():
    """PRC-25, with the figures of the fifth worked example. No LMP is capped (PRC-1)."""
    day = clear(*pocket("etc"))
    assert day.mw() == {"North": 130, "South": 50, "L": -180}
    assert (day.limits("relaxed_mw"), day.limits()) == ({"NS": 30}, {"NS": 1000})
    assert day.lmp() == {"N": 20, "S": 1020}


def test_without_pricing_parameters_the_penalty_is_the_price():
    assert clear(*pocket("etc"), rules={"pricing_parameters": False}).limits() == {"NS": 5000}


@pytest.mark.parametrize(("price", "south_mw", "relaxed_mw"), [(510, 100, 0), (530, 0, 10)])
def test_the_limit_penalty_is_for_each_mw_of_flow_relief(price, south_mw, relaxed_mw):
    """PRC-25: the weak line carries a tenth, so relief costs (price - 20) x 10."""
    day = clear(
        line("N", "S", 0.9, branch="weak", limit_mw=20),
        line("N", "S", 0.1),
        generator("North", (0, 500, 20), at="N"),
        generator("South", (0, 500, price), at="S"),
        load("L", 300, at="S"),
    )
    assert (day.mw()["South"], day.limits("relaxed_mw")["weak"]) == (south_mw, relaxed_mw)


@pytest.mark.parametrize(("demand_mw", "price"), [(150, -30), (250, 20)])
def test_a_bid_under_the_floor_clears_in_its_order_but_sets_no_price(demand_mw, price):
    """BID-10, PRC-24."""
    day = clear(
        generator("Lowest", (0, 100, -150)),
        generator("Low", (0, 100, -80)),
        generator("Gas", (0, 100, 20)),
        load("L", demand_mw),
    )
    assert (day.mw()["Lowest"], day.lmp()["A"]) == (100, price)


def test_textbook_load_is_fixed_and_a_shortage_prices_at_its_penalty():
    day = clear(generator("G", (0, 100, 20)), load("L", 130), rules=TEXTBOOK)
    assert (day.mw()["L"], day.shortages()) == (-130, {("energy", "A"): 30})
    assert day.lmp() == {"A": 100_000}


def test_equal_offers_clear_in_the_order_of_their_names():
    day = clear(generator("Z", (0, 100, 20)), generator("M", (0, 100, 20)), load("L", 130))
    assert (day.mw(), day.cost_usd()) == ({"M": 100, "Z": 30, "L": -130}, 2600)
