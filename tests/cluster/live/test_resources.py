"""A live day takes the bids of plants, storage and virtual traders, and the operator's orders."""

import pytest

from market.faults import InputError
from tests.cluster.live.days import Day, curve, small_case

CASE = {
    "resources": """
        resource,sc,kind,location,pmin_mw,pmax_mw,max_mwh,initial_mwh,initial_mw
        cc,NORTH,generator,A,20,100,,,30
        battery,NORTH,storage,A,-10,10,20,20,
        bet,NORTH,virtual_supply,A,,,,,
        peaker,SOUTH,generator,A,0,100,,,
        town,CITY,load,A,,,,,""",
    "configurations": "resource,configuration,pmin_mw,pmax_mw\ncc,1x1,20,40\ncc,2x1,60,100",
    "transitions": "resource,from_configuration,to_configuration,minutes\ncc,1x1,2x1,40",
    "energy_bids": "resource,from_mw,to_mw,price\npeaker,0,100,50",
}
BIDS = {
    "energy_bids": """resource,configuration,from_mw,to_mw,price
cc,1x1,20,40,20
cc,2x1,60,100,20
battery,,-10,10,30
bet,,0,5,10""",
    "transition_bids": "resource,configuration,to_configuration,minutes\ncc,1x1,2x1,0",
}


@pytest.mark.long
def test_a_day_of_new_kinds_and_an_order_equals_a_run_of_its_case(store):
    """BID-39, BID-42, RT-30. The faster transition lets the plant be in 2x1 for hour 1."""
    day = Day(store, small_case(**CASE))
    with pytest.raises(InputError, match="'cc' has no configuration '3x1'"):
        day.sc("NORTH").submit("day_ahead", curve("cc", 20, configuration="3x1"))
    assert day.sc("NORTH").submit("day_ahead", BIDS)[1].status.endswith("valid")
    day.advance("2026-07-14T13:00")
    cleared = day.table("schedules", market="ifm").set_index("resource")["mw"]
    assert cleared[["cc", "battery", "bet", "peaker"]].tolist() == [100, 10, 5, 5]

    too_dear = curve("cc", 2000, configuration="2x1", from_mw=60, hour=1)
    notes = day.sc("NORTH").submit("real_time", too_dear)[1].notes
    found = notes[["configuration", "status", "rule"]].to_numpy().tolist()
    assert found == [["2x1", "invalid", "BID-9"], ["2x1", "generated", "BID-44"]]

    day.advance("2026-07-15T00:20")
    order = {"resource": "peaker", "hour": 1, "interval": 9, "instruction": "min", "mw": 15}
    assert not day.post(exceptional_dispatches=[order | {"reason": "other_limit"}]).late
    day.settle()
    assert day.market.case()["exceptional_dispatches"]["notice_minutes"].tolist() == [20]
    assert day.table("schedules", market="rtd", resource="peaker")["mw"].tolist()[-1] == 15
    day.assert_equal_to_a_run()
