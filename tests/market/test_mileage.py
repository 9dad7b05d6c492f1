"""Regulation mileage, from its history to its price (PRC-21, PRC-22)."""

import pytest

from market.day_ahead.opening import open_day
from tests.market.clearing import clear, generator, load, market, required

HEADING = "resource,product,ran_on,ran_hour,mw,mileage_mw,accuracy\n"
# Over the week, hour 1 had 120 MW of mileage for 40 MW. The fleet's accuracy is 0.75.
HISTORY = f"""{HEADING}FAST,reg_up,2026-07-14,1,10,60,1
SLOW,reg_up,2026-07-08,1,30,60,0.5
SLOW,reg_up,2026-07-07,1,30,900,0.5
SLOW,reg_up,2026-07-15,1,30,900,0
SLOW,reg_up,2026-05-01,1,30,900,0
"""


def regulating(name, capacity_price, mileage_price):
    unit = generator(name, (0, 100, 20), reg_up=(30, capacity_price))
    unit["as_bids"][0]["mileage_price"] = mileage_price
    return unit


PARTS = regulating("FAST", 8, 1), regulating("SLOW", 2, 0.5), load("L", 50), required(reg_up=20)


def multipliers(*more, history="", **tables):
    day = open_day(market(*PARTS, *more, mileage_history=HISTORY + history, **tables))
    return dict(zip(day.fleet.names, day.reserves.mileage.multiplier[0, :, 0], strict=True))


def test_a_resource_s_multiplier_is_the_system_s_times_its_share_of_accuracy():
    """An idle one keeps its last accuracy, and a new one takes the fleet's."""
    others = regulating("IDLE", 9, 1), regulating("NEW", 9, 1)
    idle = "IDLE,reg_up,2026-05-01,1,5,5,0.6\nIDLE,reg_up,2026-03-01,1,5,5,0.1"
    found = multipliers(*others, history=idle)
    assert [found[name] for name in ("FAST", "SLOW", "IDLE", "NEW")] == pytest.approx(
        [4, 2, 2.4, 3]
    )


def test_a_rating_overrides_the_history():
    ratings = "resource,product,multiplier,recertified_on\nFAST,reg_up,6,\nSLOW,reg_up,,2026-07-10"
    found = multipliers(regulation_ratings=ratings)
    assert (found["FAST"], found["SLOW"]) == (6, 3)


def test_a_case_that_says_nothing_of_mileage_buys_none():
    plain = generator("G", (0, 100, 20), reg_up=(30, 1))
    assert open_day(market(plain, *PARTS[2:])).reserves.mileage is None


@pytest.mark.long
def test_mileage_clears_with_capacity_day_ahead_and_in_real_time():
    """60 MW of mileage are due. SLOW gives 2 for each MW at $3, so 30 MW of it cost $90.

    Beyond that FAST would give 4 for each MW at $12. With 70 due, 2.5 MW of it set the price.
    """
    fast, slow, demand, _ = PARTS
    day = clear(
        fast, slow, demand, required(reg_up=70 / 3), mileage_history=HISTORY, through="real-time"
    )
    assert day.reserves() == {("FAST", "reg_up"): 2.5, ("SLOW", "reg_up"): 30}
    assert day.reserves("mileage_mw") == {("FAST", "reg_up"): 10, ("SLOW", "reg_up"): 60}
    assert day.reserve_prices("mileage_price")["system", "reg_up"] == 3
    quarters = day.rows("as_prices", "fmm").query("product == 'reg_up'")
    assert quarters["mileage_requirement_mw"].tolist() == pytest.approx([70] * 4)
