import numpy as np
import pandas as pd
import pytest

from market.case.rules import Rules
from market.mitigation.curves import mitigate
from tests.market.bids.submitting import curve, rows

BID = [(50, 100, 30), (100, 150, 45), (150, 200, 120)]
DEFAULT = [(50, 150, 38), (150, 200, 60)]
STEP = ["from_mw", "to_mw", "price"]


def mitigated(levels, bid=BID, default=DEFAULT):
    """Levels are (CCR MW, ACR MW) in hour 1. Hour 2 has the same bid, and is never called on."""
    energy = pd.concat([curve(*bid, hour=hour, block="") for hour in (1, 2)], ignore_index=True)
    runs = pd.DataFrame(levels, columns=["ccr_mw", "acr_mw"]).assign(resource="G", hour=1)
    after, changed = mitigate(energy, curve(*default, hour=1), runs, Rules())
    assert list(after) == list(energy)
    assert rows(after[after["hour"] == 2], *STEP) == bid
    return rows(after[after["hour"] == 1], *STEP), changed


def test_the_rulebooks_example():
    """DA-3"""
    steps, changed = mitigated([(120, 170)])
    assert steps == [(50, 100, 30), (100, 150, 45), (150, 200, 60)]
    assert rows(changed, "price", "submitted_price") == [(30, 30), (45, 45), (60, 120)]


@pytest.mark.parametrize("ccr_mw", [0, 50, 100, 100.005])
def test_at_a_breakpoint_the_segment_below_is_the_last_that_cleared(ccr_mw):
    assert mitigated([(ccr_mw, 110)])[0] == [(50, 100, 30), (100, 150, 38), (150, 200, 60)]


def test_a_segment_is_split_where_the_default_bid_steps_and_its_last_price_runs_on():
    steps, _ = mitigated([(0, 10)], bid=[(0, 200, 150)], default=[(20, 80, 40), (80, 120, 50)])
    assert steps == [(0, 80, 40), (80, 200, 50)]


@pytest.mark.parametrize(
    ("levels", "default"),
    [
        ([(120, 120.01)], DEFAULT),
        ([(170, 120)], DEFAULT),
        ([(160, 200)], DEFAULT),
        ([(120, 170)], [(50, 200, 500)]),
        ([(120, 170)], []),
    ],
)
def test_a_bid_that_is_not_lowered_stays_as_it_was(levels, default):
    steps, changed = mitigated(levels, default=default)
    assert steps == BID
    assert changed.empty
    assert list(changed) == ["resource", "hour", *STEP, "submitted_price"]


def test_the_hours_curve_is_the_lowest_of_its_quarters():
    """DA-6, RT-11, with the bid and the CCR levels of the real-time rulebook's example."""
    bid = [(0, 100, 30), (100, 150, 80), (150, 200, 120)]
    default = [(0, 100, 20), (100, 150, 45), (150, 200, 70)]
    steps, _ = mitigated([(100, 130), (100, 160), (150, 180), (200, 200)], bid, default)
    assert steps == [(0, 100, 30), (100, 150, 45), (150, 200, 70)]
    steps, _ = mitigated([(100, 100), (100, 100), (150, 180), (200, 200)], bid, default)
    assert steps == [(0, 100, 30), (100, 150, 80), (150, 200, 80)]


def random_staircase(rng):
    points = [0, *np.sort(rng.choice(np.arange(1, 20), 3, replace=False)), 20]
    return list(zip(points, points[1:], np.sort(rng.integers(0, 100, 4)), strict=False))


def price_at(steps, mw):
    return next((price for from_mw, to_mw, price in steps if from_mw < mw <= to_mw), -np.inf)


@pytest.mark.parametrize("seed", range(12))
def test_random_curves_follow_the_formula_at_every_mw(seed):
    rng = np.random.default_rng(seed)
    bid, default, levels = random_staircase(rng), random_staircase(rng), rng.integers(0, 21, (4, 2))
    steps, _ = mitigated(levels, bid, default)
    assert [step[0] for step in steps[1:]] == [step[1] for step in steps[:-1]]
    for mw in np.arange(0.5, 20):
        held = min(price_at(bid, mw), price_at(default, mw))
        quarters = [
            max(price_at(bid, ccr), held) if acr > ccr and mw > ccr else price_at(bid, mw)
            for ccr, acr in levels
        ]
        assert price_at(steps, mw) == min(quarters)
