import pytest

import gridclear
from tests.random_markets import run_random


@pytest.mark.parametrize("seed", [*range(18), 34, 125])
def test_a_random_day_ahead_market_verifies(seed):
    assert gridclear.verify(run_random(seed, "day-ahead")).failures == ()


@pytest.mark.parametrize("seed", [0, 9, 10, 13, 19])
def test_a_random_trading_day_verifies(seed):
    assert gridclear.verify(run_random(seed, "real-time")).failures == ()
