"""Which self-schedules keep a contract's priority, and which wheels stand (BID-19, 36 to 38)."""

import pandas as pd
import pytest

from market.bids.day_ahead import clean_day_ahead_bids
from market.bids.real_time import clean_real_time_bids
from market.results.report import Report, merge
from tests.market.bids.submitting import csv, curve, day_ahead, market_of, real_time, resource, rows

FLEET = (
    resource(pmax_mw=100),
    resource("L", "load", location="B"),
    resource("X", "export", location="B"),
    resource("OTHER", sc="RIVAL", pmax_mw=100),
)
GRID = {"buses": "bus\nA\nB", "branches": "branch,from_bus,to_bus,x_pu\nAB,A,B,0.1"}


def tables(*schedules, terms="etc,80,"):
    return GRID | {
        "contracts": csv("contract,sc,source,sink,kind,mw,real_time_rights", f"C,SC,A,B,{terms}"),
        "self_schedules": csv("resource,mw,contract,priority,market", *schedules),
    }


def priorities(bids):
    return sorted(rows(bids.self_schedules, "resource", "priority", "mw"))


def told(bids, name="G"):
    status = bids.status[bids.status["resource"] == name]
    return rows(status[status["component"] == "energy"], "status", "rule", "message")[0]


@pytest.mark.parametrize(("kind", "priority"), [("tor", "tor"), ("converted", "etc")])
def test_a_balanced_claim_takes_its_contracts_priority(kind, priority):
    bids = day_ahead(*FLEET, **tables("G,60,C,,", "L,60,C,,", terms=f"{kind},80,"))
    assert priorities(bids) == [("G", priority, 60), ("L", priority, 60)]


@pytest.mark.parametrize(
    ("schedules", "why"),
    [
        (("G,60,,etc,", "L,60,,etc,"), "It names no contract"),
        (("G,60,D,,", "L,60,D,,"), "no contract 'D'"),
        (("G,60,C,tor,", "L,60,C,tor,"), "gives the priority `etc`, not `tor`"),
        (("G,60,C,,", "L,50,C,,"), "60 MW of supply for 50 MW of demand"),
        (("G,90,C,,", "L,90,C,,"), "is for 80 MW, not 90 MW"),
        (("G,30,C,,", "OTHER,30,C,,", "L,60,C,,"), "30 MW of supply for 60 MW of demand"),
    ],
)
def test_a_faulty_claim_is_kept_as_ordinary(schedules, why):
    """BID-36."""
    bids = day_ahead(*FLEET, **tables(*schedules))
    sent = sorted((line.split(",")[0], "ordinary", int(line.split(",")[1])) for line in schedules)
    assert priorities(bids) == sent
    status, rule, message = told(bids)
    assert (status, rule) == ("modified", "BID-36") and why in message


def after_60_mw(**tables):
    """The real-time bids, when the IFM cleared 60 MW under the contract."""
    case, when = market_of(*FLEET, **tables), {"market": "ifm", "hour": 1}
    cleared = {
        "schedules": pd.DataFrame([when | {"resource": "G", "mw": 60.0}]),
        "contract_schedules": pd.DataFrame([when | {"contract": "C", "scheduled_mw": 60.0}]),
    }
    return clean_real_time_bids(
        case, clean_day_ahead_bids(case)[0], merge([Report(cleared)]).tables
    )


@pytest.mark.parametrize(
    ("schedule", "rights", "kept"),
    [
        ("G,50,C,,real_time", "", ("etc", 50)),
        ("G,70,C,,real_time", "", ("ordinary", 70)),
        ("G,70,C,,real_time", "true", ("etc", 70)),
        ("G,90,C,,real_time", "true", ("ordinary", 90)),
        ("G,60,C,,day_ahead", "", ("day_ahead", 60)),
    ],
)
def test_priority_lasts_only_if_it_is_claimed_again(schedule, rights, kept):
    """BID-37."""
    bids = after_60_mw(**tables(schedule, terms=f"etc,80,{rights}"))
    assert priorities(bids) == [("G", *kept)]


def test_an_export_without_rights_cannot_self_schedule_in_real_time():
    """BID-14."""
    bids = real_time(*FLEET, **tables("G,20,C,,real_time", "X,20,C,,real_time"))
    assert priorities(bids) == [("G", "ordinary", 20)]
    assert told(bids, "X")[:2] == ("invalid", "BID-14")


@pytest.mark.parametrize(("mw", "priority"), [(60, "must_take"), (61, "ordinary")])
def test_must_take_may_not_rise(mw, priority):
    """BID-37."""
    offer = {"market": "day_ahead", "priority": "must_take", "from_mw": 0.0, "to_mw": 60.0}
    schedules = csv("resource,mw,priority", f"G,{mw},must_take")
    bids = real_time(FLEET[0], cleared={"energy_offers": [offer]}, self_schedules=schedules)
    assert priorities(bids) == [("G", priority, mw)]


def test_a_lone_leg_is_invalid():
    """BID-38."""
    legs = resource(kind="import", pmax_mw=50, wheel="W"), resource("X", "export", wheel="W")
    bids = day_ahead(*legs, energy_bids=curve((0, 50, 10)))
    assert bids.energy.empty
    assert told(bids)[:2] == ("invalid", "BID-38")


def test_a_subsystem_out_of_ruc_is_told_that_it_scheduled_too_little():
    """BID-19."""
    bids = day_ahead(
        resource("L", "load", mss="M"),
        subsystems="mss,sc,lap,settlement,ruc_opt_out\nM,SC,A,net,true",
        self_schedules="resource,mw\nL,40",
        forecasts="location,mw\nA,50",
    )
    assert priorities(bids) == [("L", "ordinary", 40)]
    assert "self-schedules 40 MW for a forecast of 50 MW" in told(bids, "L")[2]
