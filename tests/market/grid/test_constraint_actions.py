"""PRC-34. NORTH offers at $20 and SOUTH at $50, with 150 MW of load in the south."""

import pytest

import gridclear
from tests.market.clearing import clear, generator, line, load
from tests.tampering import dropped, shifted

MARKET = (
    generator("NORTH", (0, 300, 20), at="N"),
    generator("SOUTH", (0, 300, 50), at="S"),
    load("TOWN", 150, at="S"),
)


def failed(results):
    return [check.name for check in gridclear.verify(results).checks if check.failures]


@pytest.fixture(scope="module")
def day():
    """Two equal lines, rated 100 MW and 120 in an emergency. L2 is out in hour 4."""
    return clear(
        *MARKET,
        *(line("N", "S", branch=n, limit_mw=100, emergency_limit_mw=120) for n in ("L1", "L2")),
        hours=4,
        contingencies="contingency,branch\nLOSE_L2,L2",
        branch_outages="branch,hour\nL2,4",
        constraint_actions="""
            constraint,contingency,hour,outage_of,action,limit_share,margin_mw
            ,LOSE_L2,2,,drop,,
            L1,,3,,enforce,0.9,8
            L1,,4,,drop,,
            L1,,,L2,enforce,0.6,
        """,
    )


def test_each_action_sets_what_the_north_can_send(day):
    """The contingency binds; it is dropped; 0.9 x 120 - 8; and the outage's own row wins."""
    assert day.mw()["NORTH"] == [120, 150, 100, 60]
    assert day.lmp()["S"] == [50, 20, 50, 50]
    assert failed(day.results) == []


def test_an_overload_after_a_dropped_contingency_is_reported(day):
    (row,) = day.rows("overloads").itertuples()
    assert (row.hour, row.constraint, row.contingency) == (2, "L1", "LOSE_L2")
    assert (row.flow_mw, row.limit_mw, row.overload_mw) == pytest.approx((150, 120, 30))


@pytest.mark.long
def test_verify_notices_an_overload_that_is_hidden_or_wrong(day):
    for spoilt in (
        dropped(day.results, "overloads", "hour == 2"),
        shifted(day.results, "overloads", "hour == 2", overload_mw=-5, flow_mw=-5),
    ):
        assert failed(spoilt) == ["overloads of unenforced limits are reported"]


@pytest.mark.long
def test_an_action_may_hold_in_one_market_only():
    actions = "constraint,market,action,margin_mw\nNS,real_time,enforce,25"
    grid = line("N", "S", limit_mw=100)
    day = clear(*MARKET, grid, constraint_actions=actions, through="real-time")
    assert day.mw()["NORTH"] == 100
    assert set(day.rows("schedules", "rtd").query("resource == 'NORTH'")["mw"].round(3)) == {75}
