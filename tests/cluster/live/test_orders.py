"""The operator's orders and actions, posted while the day runs (RT-28, RT-30)."""

import pytest

from tests.cluster.live.days import Day, curve, small_case


@pytest.mark.long
def test_a_posted_order_holds_from_the_first_run_that_begins_after_it(store):
    """Posted at 00:09 for 00:10, it reaches the dispatch that begins at 00:12:30, for 00:20."""
    day = Day(store, small_case())
    day.advance("2026-07-14T13:00")
    day.sc("SOUTH").submit("real_time", curve("peaker", 60, hour=1))
    day.advance("2026-07-15T00:09")
    order = "resource,hour,interval,instruction,mw,reason\npeaker,1,3,min,35,emergency"
    manual = "action,hour,interval,mw\nmanual_dispatch,1,12,5"
    assert not day.post(exceptional_dispatches=order, operator_actions=manual).late
    day.advance("2026-07-15T00:31")
    day.post(exceptional_dispatches=order.replace("1,3,min,35", "1,10,release,"))
    day.settle()
    targets = day.table("schedules", market="rtd", resource="peaker")["mw"].tolist()
    assert targets == [20] * 4 + [35] * 5 + [20, 20, 25]
    day.assert_equal_to_a_run()
