import numpy as np
import pandas as pd
import pytest

from api.report.positions import bus_positions


def grid(size, links, longitude=np.nan, latitude=np.nan):
    buses = pd.DataFrame({"bus": range(size), "longitude": longitude, "latitude": latitude})
    return buses, pd.DataFrame(links, columns=["from_bus", "to_bus"])


def test_a_bus_without_coordinates_lies_amid_its_neighbours():
    places, on_earth = bus_positions(*grid(3, [(0, 1), (1, 2)], [0, np.nan, 4], [10, np.nan, 12]))
    assert on_earth
    assert places.to_numpy().tolist() == [[0, 10], [2, 11], [4, 12]]


@pytest.mark.parametrize("side", [4, 115])
def test_a_computed_layout_is_seeded_and_keeps_neighbours_near(side):
    size = side * side
    links = [(n, n + 1) for n in range(size) if (n + 1) % side]
    links += [(n, n + side) for n in range(size - side)]
    # The last bus is an island.
    buses, branches = grid(size + 1, links)
    places, on_earth = bus_positions(buses, branches)
    assert not on_earth
    assert places.equals(bus_positions(buses, branches)[0])
    assert not places.duplicated().any()
    points = places.to_numpy()
    lengths = np.linalg.norm(points[branches["from_bus"]] - points[branches["to_bus"]], axis=1)
    assert lengths.mean() < 2 * np.ptp(points, axis=0).max() / side


def test_buses_with_no_branch_are_drawn_apart():
    places, _ = bus_positions(*grid(2, []))
    assert np.linalg.norm(places.iloc[0] - places.iloc[1]) > 0.1
