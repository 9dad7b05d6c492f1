import numpy as np
import pytest

from market.importers.cost_curves import Point, between, energy_bids

# $10/MWh up to 20 MW, then $30/MWh.
CURVE = [Point(10, 500), Point(20, 600), Point(30, 900)]


@pytest.mark.parametrize(
    ("limits", "points"),
    [
        ((10, 30), CURVE),
        ((0, 40), [(0, 400), (10, 500), (20, 600), (30, 900), (40, 1200)]),
        ((15, 25), [(15, 550), (20, 600), (25, 750)]),
        ((25, 25), [(25, 750)]),
    ],
)
def test_a_curve_is_extended_or_cut_to_the_limits(limits, points):
    assert between(CURVE, *limits) == points


def test_a_point_that_misses_a_limit_by_noise_leaves_no_sliver():
    assert [point.mw for point in between(CURVE, 10, 30 + 1e-13)] == [10, 20, 30 + 1e-13]


def test_a_curve_that_is_not_convex_is_bid_on_its_hull_and_reported():
    bids, warnings = energy_bids({"bent": [Point(0, 0), Point(10, 300), Point(20, 400)]})
    assert bids.to_numpy().tolist() == [["bent", 0, 20, 20]]
    assert warnings == ["Costs that are not convex are replaced by their convex hull: bent."]


@pytest.mark.parametrize("seed", range(10))
def test_noise_in_a_straight_line_never_makes_prices_fall(seed):
    random = np.random.default_rng(seed)
    price = random.uniform(5, 90)
    points = [Point(mw, 100 + price * mw) for mw in np.sort(random.uniform(0, 500, 12))]
    bids, warnings = energy_bids({"unit": points})
    assert bids["price"].is_monotonic_increasing
    assert bids["price"].to_numpy() == pytest.approx(price)
    assert warnings == []
