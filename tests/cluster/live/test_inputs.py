import json

import pytest

from cluster.live.bidding import portfolio, read_cancellation, read_submission
from cluster.live.inputs import Entry, case_after
from cluster.live.postings import read_posting
from market.bids.submission import submitted
from market.faults import InputError
from tests.cluster.live.days import curve, small_case


@pytest.fixture(scope="module")
def case():
    return small_case(
        hours=2,
        forecasts="location,market,hour,interval,mw\nA,,,,120\nA,real_time,1,3,125",
        ruc_bids="resource,mw,price\ndam,10,1\npeaker,10,2",
        # Past the case's last hour, which is no fault of a request's.
        as_requirements="product,hour,mw\nspin,24,10",
    )


def after(case, *entries):
    """Through JSON, as the log keeps them."""
    return case_after(case, [Entry(**json.loads(json.dumps(vars(each)))) for each in entries])


def prices(case, stage, resource):
    rows = submitted(case, stage, "energy_bids")
    return rows[rows["resource"] == resource].set_index("hour")["price"].to_dict()


def forecast_mw(case, stage):
    return case.by_interval("forecasts", stage).sort_values(["hour", "interval"])["mw"].tolist()


def test_the_latest_day_ahead_submission_replaces_the_whole_bid():
    """BID-6: every hour and every part, but not the standing real-time bid."""
    case = small_case(hours=2, ruc_bids="resource,mw,price\ndam,10,1\npeaker,10,2")
    bids = [read_submission(case, "day_ahead", curve("dam", 21, hour=hour)) for hour in (1, 2)]
    changed = after(case, *bids)
    assert prices(changed, "day_ahead", "dam") == {2: 21}
    assert prices(changed, "real_time", "dam") == {1: 20, 2: 20}
    assert prices(changed, "day_ahead", "peaker") == {1: 50, 2: 50}
    assert changed["ruc_bids"]["resource"].tolist() == ["peaker"]


def test_a_real_time_bid_and_its_cancellation_touch_one_hour(case):
    bid = read_submission(case, "real_time", curve("dam", 0.1 + 0.2, hour=2))
    assert prices(after(case, bid), "real_time", "dam") == {1: 20, 2: 0.1 + 0.2}
    cancelled = after(case, bid, read_cancellation(case, "real_time", "dam", 2))
    assert prices(cancelled, "real_time", "dam") == {1: 20}
    assert prices(cancelled, "day_ahead", "dam") == {1: 20, 2: 20}


def test_a_loads_standing_bid_does_not_become_a_real_time_one(case):
    changed = after(case, read_cancellation(case, "real_time", "town", 1))
    assert submitted(changed, "real_time", "self_schedules").empty
    assert submitted(changed, "day_ahead", "self_schedules")["mw"].tolist() == [120, 120]


def test_a_later_posting_overrides_a_more_specific_row(case):
    first = read_posting(case, {"forecasts": "location,market,hour,mw\nA,real_time,1,130"})
    second = read_posting(case, {"forecasts": "location,hour,interval,mw\nA,1,12,140"})
    changed = after(case, first, second)
    assert forecast_mw(changed, "real_time") == [130] * 11 + [140] + [120] * 12
    assert forecast_mw(changed, "day_ahead") == [120] * 11 + [140] + [120] * 12


def test_a_withdrawal_removes_what_it_covers_and_no_more(case):
    meters = read_posting(case, {"meters": [{"resource": "dam", "mwh": 8}]})
    gone = read_posting(case, {"meters": [{"resource": "dam", "hour": 1}]}, withdraw=True)
    assert after(case, meters, gone)["meters"][["hour", "mwh"]].to_numpy().tolist() == [[2, 8]]


def test_faults_name_the_table_the_row_and_the_column(case):
    sheets = {
        "forecasts": "location,hour,mw\nA,1,lots\nZ,3,-1",
        "forced_outages": [{"resource": "dam", "hour": 1}, {"hour": 1, "date": "2026-01-01"}],
    }
    with pytest.raises(InputError) as raised:
        read_posting(case, sheets)
    assert {(each.file.split()[-1], each.row, each.column) for each in raised.value.faults} == {
        ("forecasts", 2, "mw"),
        ("forecasts", 3, "location"),
        ("forecasts", 3, "hour"),
        ("forecasts", 3, "mw"),
        ("forced_outages", 2, "resource"),
        ("forced_outages", 2, "date"),
    }


@pytest.mark.parametrize(
    ("stage", "sheets", "problem"),
    [
        ("real_time", curve("dam", 20), "for one hour"),
        ("real_time", {"ruc_bids": "resource,hour,mw,price\ndam,1,1,1"}, "day-ahead only"),
        ("day_ahead", curve("dam", 20, market="real_time"), "are for day_ahead"),
        ("day_ahead", curve("dam", 20, colour="red"), "no such column"),
        ("day_ahead", curve("dam", 1e300), "too large"),
        ("day_ahead", {"energy_bids": curve("dam", 20)["energy_bids"] * 101}, "more than 100 rows"),
        ("day_ahead", {"energy_bids": [{}]}, "missing"),
        ("day_ahead", {"energy_bids": " "}, "no rows"),
    ],
)
def test_a_malformed_submission_is_refused(case, stage, sheets, problem):
    with pytest.raises(InputError, match=problem):
        read_submission(portfolio(case, "NORTH"), stage, sheets)
