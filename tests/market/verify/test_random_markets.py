import pytest

import gridclear
from tests.random_markets import run_random


@pytest.mark.long
@pytest.mark.parametrize("seed", [*range(6), 34, 125, 192])
def test_a_random_day_ahead_market_verifies(seed):
    assert gridclear.verify(run_random(seed, "day-ahead")).failures == ()


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 9, 19])
def test_a_random_trading_day_verifies(seed):
    assert gridclear.verify(run_random(seed, "real-time")).failures == ()


@pytest.mark.long
def test_constrained_output_that_is_spare_only_in_advisory_intervals_verifies():
    """RT-37. Ramps carry the pricing run's other dispatch back into two binding intervals."""
    assert gridclear.verify(run_random(301, "real-time", special=True)).failures == ()


@pytest.mark.long
def test_a_reference_that_cannot_settle_is_warned_of_and_fails_only_its_own_check():
    results = run_random(66, "day-ahead")
    assert any("did not settle" in warning for warning in results.summary["warnings"])
    failed = [check.name for check in gridclear.verify(results).checks if check.failures]
    assert failed == ["the reference is the load"]
