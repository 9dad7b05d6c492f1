from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from cluster.live.intake import Bidder
from cluster.live.market import LiveMarket
from cluster.store.errors import Conflict
from cluster.store.store import Store
from tests.cluster.live.days import Day, curve, small_case


@pytest.mark.long
def test_a_bid_at_the_close_is_in_and_none_is_taken_until_publication(store):
    """BID-5, RT-1."""
    day = Day(store, small_case())
    assert day.advance("2026-07-14T10:00:00") == []
    day.sc("SOUTH").submit("day_ahead", curve("peaker", 55))
    day.advance("2026-07-14T11:30")
    real_time = curve("peaker", 60, hour=1)
    for stage, bid in (("day_ahead", curve("peaker", 56)), ("real_time", real_time)):
        with pytest.raises(Conflict, match="BID-5"):
            day.sc("SOUTH").submit(stage, bid)
    assert day.market.row.steps_done == 1
    assert day.table("lmps").empty

    day.advance("2026-07-14T13:00")
    assert day.table("lmps", market="ifm")["lmp"].tolist() == [55]
    day.advance("2026-07-14T22:45:00")
    assert day.sc("SOUTH").submit("real_time", real_time)[1].status == "valid"
    day.advance("2026-07-14T22:45:01")
    with pytest.raises(Conflict, match="hour 1"):
        day.sc("SOUTH").cancel("real_time", "peaker", 1)


def test_real_time_bidding_waits_for_late_day_ahead_results(store):
    day = Day(store, small_case(), start="2026-07-14T14:00")
    with pytest.raises(Conflict, match="published"):
        day.sc("SOUTH").submit("real_time", curve("peaker", 60, hour=1))


@pytest.mark.long
def test_a_status_is_conditional_until_the_last_master_file_update(store):
    """BID-30, BID-31, BID-32."""
    day = Day(store, small_case(), start="2026-07-13T23:59:59")
    bid = {**curve("dam", 20, from_mw=80), "self_schedules": "resource,mw\ndam,60"}
    verdict = day.sc("NORTH").submit("day_ahead", bid)[1]
    assert verdict.status == "conditionally modified"
    assert verdict.notes[["status", "rule"]].to_numpy().tolist() == [[verdict.status, "BID-32"]]
    assert day.sc("CITY").standing("day_ahead")[1].status == "conditionally valid"
    assert day.sc("SOUTH").submit("day_ahead", curve("peaker", 1001))[1].status == "invalid"
    day.advance("2026-07-14T00:00")
    tables, verdict = day.sc("NORTH").standing("day_ahead")
    assert (verdict.status, tables["self_schedules"]["mw"].tolist()) == ("modified", [60])


@pytest.mark.long
def test_a_cancellation_tells_of_the_bid_that_takes_its_place(store):
    """BID-35."""
    day = Day(store, small_case())
    day.advance("2026-07-14T13:00")
    notes = day.sc("SOUTH").cancel("real_time", "peaker", 1)[1].notes
    assert notes["message"].tolist() == ["Its day-ahead schedule of 20 MW is self-scheduled"]


@pytest.mark.long
def test_a_bid_that_began_before_the_close_is_refused_if_the_close_wins(store):
    day = Day(store, small_case())
    overtaken = day.sc("SOUTH")
    day.set_clock("2026-07-14T10:00:01")
    with pytest.raises(Conflict):
        overtaken.submit("day_ahead", curve("peaker", 55))
    assert day.market.row.position == 0


@pytest.mark.long
def test_the_last_bid_acknowledged_is_the_one_cleared_when_two_gateways_race(location):
    with Store.open(location) as store, Store.open(location) as other:
        day = Day(store, small_case(), start="2026-07-14T10:00:00")

        def bid(price):
            bidder = Bidder(LiveMarket.read(other, day.id), "SOUTH", "test")
            try:
                return bidder.submit("day_ahead", curve("peaker", price))[0].position, price
            except Conflict:
                return None

        with ThreadPoolExecutor(3) as pool:
            answers = [pool.submit(bid, price) for price in range(51, 60)]
            answers[0].result()
            day.advance("2026-07-14T13:00")
        cleared = day.table("energy_offers", resource="peaker")["price"].tolist()
    taken = sorted(filter(None, (answer.result() for answer in answers)))
    assert [position for position, _ in taken] == list(range(1, len(taken) + 1))
    assert cleared == [taken[-1][1]]


@pytest.mark.long
def test_the_clock_does_not_go_back_when_the_databases_does(store):
    day = Day(store, small_case(), speed=1, start="2026-07-14T10:00:01")
    row = day.market.row
    earlier = replace(row, set_to=row.set_to.replace(hour=1))
    assert LiveMarket(store, earlier).now >= row.set_to


@pytest.mark.long
def test_after_the_close_a_posting_is_for_real_time_and_may_be_late(store):
    day = Day(store, small_case(hours=6))
    assert not day.post(forecasts="location,mw\nA,121").late
    # The first STUC is due, and sees to the end of hour 4.
    day.set_clock("2026-07-14T23:00")
    with pytest.raises(Conflict, match="day-ahead market has closed"):
        day.post(forecasts="location,market,mw\nA,day_ahead,1")
    assert day.post(forecasts="location,hour,mw\nA,4,130").late
    assert not day.post(forecasts="location,hour,mw\nA,5,130").late
    assert set(day.market.case().by_hour("forecasts", "day_ahead")["mw"]) == {121}

    day.set_clock("2026-07-14T23:58")
    assert day.post(telemetry="resource,hour,interval,mw\ndam,1,2,90").late
    assert not day.post(telemetry="resource,hour,interval,mw\ndam,1,3,90").late
    assert not day.post(forced_outages="resource,hour\ndam,1").late
    day.set_clock("2026-07-15T00:03")
    assert day.post(forced_outages="resource,hour\npeaker,1").late
    assert not day.post(meters="resource,mwh\ndam,8").late
