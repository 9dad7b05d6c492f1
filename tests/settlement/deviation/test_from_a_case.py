"""The controls and the penalty on days that the engine clears, checked and explained."""

from functools import cache

import pytest

import gridclear
from settlement.verify import deviation
from settlement.verify.ledger import Ledger
from tests.cases import case_of
from tests.settlement.results import Statement
from tests.tampering import rewritten


@cache
def straying():
    """G is dispatched to 126 MW at $40. It gives 150, and in the last interval 168."""
    case = case_of(
        rules={"deviation_penalty": True},
        resources="""
            resource,sc,kind,location,pmax_mw,ramp_mw_per_min,initial_mw
            G,GENCO,generator,A,200,20,126
            PEAK,PEAKER,generator,A,20,,20
            L,CITY,load,A,,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,200,40\nPEAK,0,20,100",
        default_energy_bids="resource,from_mw,to_mw,price\nG,0,200,30",
        self_schedules="resource,mw\nL,96",
        forecasts="location,market,mw\nA,real_time,146",
        exceptional_dispatches="resource,hour,instruction,mw,reason\nPEAK,1,fixed,20,emergency",
        meters="resource,interval,mwh\nG,,12.5\nG,12,14\nL,,8",
    )
    return gridclear.run(case, executor="inline", gap=0)


@cache
def lingering():
    """CT is needed at its Pmin for half an hour. It runs 2 MW over, and never stops."""
    case = case_of(
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,min_load_usd_per_h,startup_usd,min_down_h
            G,GENCO,generator,A,0,100,,,
            CT,PEAKER,generator,A,22,30,1200,2000,0.25
            L,CITY,load,A,,,,,""",
        energy_bids="resource,from_mw,to_mw,price\nG,0,100,20\nCT,22,30,60",
        self_schedules="resource,mw\nL,90",
        forecasts="location,market,interval,mw\n"
        + "".join(f"A,real_time,{n},{110 if n <= 6 else 90}\n" for n in range(1, 13)),
        meters="resource,mwh\nCT,2",
    )
    return gridclear.run(case, executor="inline", gap=0)


pytestmark = pytest.mark.long


@pytest.mark.parametrize("day", [straying, lingering])
def test_the_day_verifies(day):
    assert [found for check in gridclear.verify(day()).checks for found in check.failures] == []


def test_penalties_repay_the_second_tier_and_then_go_to_the_surplus_account():
    """SET-56: $60 an interval and then $120, against PEAK's excess cost of $100 an interval."""
    statement = Statement(straying().tables)
    assert statement.usd("SET-33") == {"CITY": 1200}
    assert statement.usd("SET-56") == {"GENCO": 780, "CITY": -760, "ISO:surplus": -20}


def test_the_flags_and_what_they_did_are_in_the_results():
    """BCR-22, BCR-23: the first interval has no earlier meter. 30 MWh cost $30 in place of $40."""
    rows = straying()["deviation_controls"]
    assert rows["flag_case"].tolist() == [0] + [2] * 11
    assert rows["repriced"].all()
    assert rows["rtm_change_usd"].sum() == pytest.approx(-300)


def test_an_advisory_stop_is_published_and_costs_a_lingering_unit_its_minimum_load():
    """BCR-24."""
    advice = lingering()["advisory_shutdowns"]
    assert set(zip(advice["resource"], advice["interval"], strict=True)) == {("CT", 3)}
    assert "min_load" not in Statement(lingering().tables).account("CT", "rtm")
    assert lingering()["deviation_controls"]["rtm_change_usd"].sum() == pytest.approx(-600)


def test_explanations_show_the_controls_and_the_penalty():
    assert "advisory" in str(gridclear.explain_line(lingering(), "PEAKER", rule="BCR-25"))
    for party, words in (("GENCO", "band_mwh"), ("CITY", "Over-delivery"), ("ISO:surplus", "20")):
        assert words in str(gridclear.explain_line(straying(), party, rule="SET-56", interval=12))


@pytest.mark.parametrize(
    ("check", "table", "change"),
    [
        (deviation.persistent_deviations, "deviation_controls", {"flag_case": 0}),
        (deviation.persistent_deviations, "deviation_controls", {"repriced": False}),
        (deviation.shutdown_limits, "deviation_controls", {"shutdown": "binding"}),
        (deviation.penalties, "deviation_penalties", {"exemption": "test"}),
        (deviation.penalties, "statement_lines", {"price": 1.0}),
    ],
)
def test_a_changed_result_is_noticed(check, table, change):
    query = "resource == 'G' and interval == 5" + " and rule == 'SET-56'" * ("price" in change)
    spoiled = rewritten(straying(), table, query, **change)
    assert any(found.failures for found in check(Ledger(spoiled.case, spoiled.tables, "real-time")))
