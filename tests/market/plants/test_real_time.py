"""A multi-stage plant in real time (RT-19, DA-33)."""

import pytest

from tests.market.clearing import clear, generator, load
from tests.market.plants.building import column, combined_cycle, path

PEAKER = generator("PEAKER", (0, 500, 80))
SURGE = "location,market,hour,mw\nA,day_ahead,,180\nA,real_time,1,180\nA,real_time,2,350"


@pytest.fixture(scope="module")
def surge():
    """The day-ahead market keeps it small. In real time, hour 2 needs it large."""
    cc = combined_cycle(up={"minutes": 30}, initial_mw=180, ramp_mw_per_min=4)
    sink = {
        "resources": [
            {"resource": "X", "sc": "X", "kind": "export", "location": "A", "dynamic": True}
        ],
        "energy_bids": [
            {"resource": "X", "market": "real_time", "from_mw": 0, "to_mw": 99, "price": 1}
        ],
    }
    return clear(cc, PEAKER, sink, load("L", 180), hours=2, forecasts=SURGE, through="real-time")


@pytest.mark.long
def test_the_last_run_that_sees_a_whole_transition_instructs_it(surge):
    assert path(surge) == [("1x1", 180)] * 2
    (row,) = surge.results["instructions"].itertuples()
    assert (row.instruction, row.from_configuration, row.configuration) == (
        "transition",
        "1x1",
        "2x1",
    )
    times = [time[11:19] for time in (row.issued_at, row.begins_at, row.interval_start)]
    assert times == ["00:07:30", "00:30:00", "01:00:00"]
    in_transition = column(surge, "schedules", "in_transition", "fmm")
    assert in_transition == [False] * 2 + [True] * 2 + [False] * 4
    assert column(surge, "commitments", "transition_usd", "fmm") == [0] * 4 + [300] + [0] * 3


def test_dispatch_goes_to_the_boundary_jumps_the_gap_and_ramps_on(surge):
    assert path(surge, "rtd")[10:15] == [
        ("1x1", 180),
        ("1x1", 200),
        *(("2x1", mw) for mw in (270, 290, 310)),
    ]
    expected_mw = [
        12 * mwh for mwh in surge.results["meters"].query("resource == 'CC'")["expected_mwh"]
    ]
    assert expected_mw[11:13] == pytest.approx([190, 260])
    assert surge.results["shortages"].empty


@pytest.mark.long
def test_a_daily_limit_of_no_transitions_keeps_it_where_it_is():
    cc = combined_cycle(up={"daily_max": 0}, initial_mw=180)
    day = clear(cc, PEAKER, load("L", 180), hours=2, forecasts=SURGE, through="real-time")
    assert path(day, "rtd")[-1] == ("1x1", 200)
