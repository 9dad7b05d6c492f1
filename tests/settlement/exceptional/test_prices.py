"""The price table of SET-32, for a move of 10 MW at an LMP of $50."""

import numpy as np
import pytest

from settlement.exceptional.prices import Terms, excess_usd_per_h, rmr_surplus_usd_per_h


def terms(reason="emergency", mitigation="", bid=None, default=None, adder=np.nan):
    def flat(price):
        return np.zeros((0, 3)) if price is None else np.array([[0, 10, price]], dtype=float)

    return Terms(reason, mitigation, np.nan, flat(bid), flat(default), adder)


@pytest.mark.parametrize(
    ("order", "up", "down"),
    [
        (terms(bid=80, default=60), 80, 50),
        (terms(bid=20, default=60), 50, 20),
        (terms(default=60), 60, 50),
        (terms(), 50, 50),
        (terms("as_test", bid=80, default=60), 60, 50),
        (terms("as_test", bid=20, default=10), 50, 50),
        (terms("contract_change", bid=80), 50, 50),
        (terms(mitigation="default_bid", bid=80, default=60), 60, 50),
        (terms(mitigation="supplemental", bid=80, default=60), 80, 50),
        (terms(mitigation="default_bid", bid=55, default=60), 55, 50),
        (terms(mitigation="default_bid", bid=40, default=60), 60, 50),
        (terms(mitigation="default_bid", bid=40, default=30), 50, 30),
        (terms(bid=40, default=90, adder=5), 85, 35),
    ],
)
def test_the_price_of_an_increment_and_of_a_decrement(order, up, down):
    assert 50 + excess_usd_per_h(order, 0, 10, 50) / 10 == up
    assert 50 - excess_usd_per_h(order, 10, 0, 50) / 10 == down


def test_an_rmr_unit_gives_back_what_it_earns_above_both_its_bids():
    """SET-50."""
    assert rmr_surplus_usd_per_h(terms(bid=20, default=35, adder=5), 0, 10, 50) == 200
