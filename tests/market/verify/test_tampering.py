"""Each check notices the change that it is there to notice."""

from functools import partial

import numpy as np
import pytest

import gridclear
from market.verify import check_markets
from tests.tampering import (
    drop,
    failures,
    failures_of,
    honest,
    limit,
    repeated,
    rewritten,
    shift,
    shifted,
    with_resource,
)

IFM = "market == 'ifm' and hour == 1"
RUC = "market == 'ruc' and hour == 1"
FMM = "market == 'fmm' and hour == 1 and interval == 2"
RTD = "market == 'rtd' and hour == 1 and interval == 5"
CHEAP, DEAR, PEAKER = (f" and resource == '{name}'" for name in ("CHEAP", "DEAR", "PEAKER"))
AT_A, AT_B = " and location == 'A'", " and location == 'B'"


SPOILED = [
    ("no row is missing", drop("schedules", RTD + PEAKER)),
    ("no row is missing", drop("lmps", IFM + AT_A)),
    ("each bid has a status", drop("bid_status", "component == 'spin'")),
    ("offers are the bids submitted", shift("energy_offers", "resource == 'CHEAP'", price=1)),
    ("offers are the bids submitted", drop("energy_offers", "resource == 'PEAKER'")),
    ("mitigated bids are those that cleared", shift("mitigated_bids", IFM, price=1)),
    ("mitigation follows its rule", shift("schedules", "market == 'ccr'" + DEAR, mw=200)),
    ("demand is the forecast", shift("demand", FMM, mw=1)),
    ("power balances, with true losses", shift("schedules", IFM + DEAR, mw=0.01)),
    ("power balances, with true losses", shift("schedules", RTD + DEAR, mw=0.01)),
    ("shortages are named", shift("balances", IFM, shortage_mw=1)),
    ("operating limits", shift("schedules", IFM + PEAKER, mw=-1, lower_mw=-1)),
    ("schedules lie within offers", shift("schedules", RUC + PEAKER, mw=1)),
    ("ramp rates", limit("CHEAP", ramp_mw_per_min=0.6)),
    (
        "start and stop limits",
        lambda r: shifted(
            with_resource(r, "PEAKER", startup_mw=21), "schedules", IFM + PEAKER, mw=2
        ),
    ),
    ("daily energy limits", limit("CHEAP", max_daily_mwh=590)),
    ("run and down times", limit("PEAKER", min_down_h=2, initial_h=1)),
    ("daily starts", limit("PEAKER", max_daily_starts=0)),
    ("day-ahead starts have their notice", limit("PEAKER", startup_minutes=700)),
    ("commitments match schedules", shift("commitments", IFM + PEAKER, startup_usd=1)),
    ("reserve awards lie within bids", shift("as_awards", IFM + CHEAP, mw=21)),
    ("energy and reserves share capacity", limit("CHEAP", pmax_mw=330)),
    ("reserve requirements", drop("as_awards", IFM + CHEAP)),
    ("reserve prices are sums of shadow prices", shift("as_awards", IFM, price=0.01)),
    ("published flows are the power flow", shift("flows", IFM, flow_mw=0.01)),
    ("branch and nomogram limits", drop("constraints", RUC)),
    ("contingency limits", shift("schedules", IFM + CHEAP, mw=5)),
    ("intertie limits", shift("schedules", IFM + " and resource == 'IMPORT'", mw=1)),
    ("a priced constraint is at its limit", shift("constraints", IFM, limit_mw=1)),
    ("the reference is the load", shift("lmps", IFM + AT_A, reference_weight=0.01)),
    ("each LMP is the sum of its components", shift("lmps", RTD, lmp=0.01)),
    ("an island has one energy price", shift("lmps", IFM + AT_B, lmp=1, energy=1)),
    ("loss prices follow loss factors", shift("lmps", IFM + AT_A, congestion=-1, loss=1)),
    (
        "congestion is shadow prices times shift factors",
        shift("constraints", IFM, shadow_price=0.01),
    ),
    ("congestion is shadow prices times shift factors", drop("constraints", FMM)),
    ("shift factors of CRRs", shift("shift_factors", IFM, factor=0.001)),
    ("shortages and relaxed limits are priced", shift("constraints", RUC, shadow_price=-1)),
    ("no resource would rather move", shift("lmps", IFM + AT_B, lmp=0.01)),
    ("no resource would rather move", shift("lmps", RTD + AT_B, lmp=-0.01)),
    ("no resource would rather hold other reserves", shift("as_awards", IFM + CHEAP, price=1)),
    ("RUC capacity and awards", shift("ruc_awards", RUC + DEAR, award_mw=1)),
    ("the objective is the cost of the bids", shift("solves", IFM, objective_usd=0.1)),
    ("penalties are those of the shortages", shift("solves", IFM, penalty_usd=1)),
    ("real time ramps from its last target", shift("schedules", RTD + DEAR, initial_mw=1)),
    (
        "hourly interties hold their award",
        shift("schedules", RTD + " and resource == 'IMPORT'", mw=-1),
    ),
    (
        "real time honours commitments",
        partial(rewritten, table="schedules", query=FMM + CHEAP, online=False),
    ),
    (
        "dispatch follows commitment",
        partial(rewritten, table="schedules", query=RTD + CHEAP, online=False),
    ),
    ("day-ahead reserves carry over", shift("as_awards", FMM + CHEAP, carried_mw=1)),
    ("flexible ramping requirements", drop("flex_awards", RTD)),
    ("expected energy is the area under the path", shift("meters", RTD + DEAR, expected_mwh=0.01)),
    ("meters", shift("meters", RTD + DEAR, mwh=0.01)),
]


@pytest.mark.long
def test_honest_results_pass():
    assert gridclear.verify(honest()).failures == ()


@pytest.mark.parametrize(("name", "spoil"), SPOILED, ids=[name for name, _ in SPOILED])
def test_a_check_notices(name, spoil):
    assert failures_of(name, spoil(honest()))


@pytest.mark.long
def test_changes_that_cancel_in_the_balance_show_in_the_flows_and_the_cost():
    results = shifted(honest(), "schedules", IFM + CHEAP, mw=-5)
    found = failures(check_markets, shifted(results, "schedules", IFM + DEAR, mw=5))
    assert {
        "published flows are the power flow",
        "the objective is the cost of the bids",
    } <= found.keys()


def test_a_failure_names_the_market_the_time_the_resource_and_both_figures():
    results = rewritten(honest(), "schedules", RTD + PEAKER, mw=101.5)
    assert failures_of("operating limits", results) == [
        "rtd hour 1 interval 5, PEAKER: its output is 101.5, too high, as its upper limit is 100"
    ]


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("no row is repeated", partial(repeated, table="lmps", query=IFM)),
        ("no figure is blank", partial(rewritten, table="schedules", query=IFM, mw=np.nan)),
        ("each row is at a time of the day", shift("flows", IFM, hour=2)),
        (
            "each row is about the case",
            partial(rewritten, table="constraints", query=IFM, constraint="XY"),
        ),
    ],
)
def test_a_damaged_table_is_the_only_failure(name, spoil):
    assert list(failures(check_markets, spoil(honest()))) == [name]


@pytest.mark.long
def test_the_bound_and_the_summary_are_held_to_the_solves():
    found = failures(check_markets, shifted(honest(), "solves", IFM, bound_usd=1000))
    assert list(found) == ["bounds and gaps", "the summary adds up the solves"]
