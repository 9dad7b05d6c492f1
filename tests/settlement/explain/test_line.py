"""Statement lines explained, with the figures of the rulebooks' examples."""

import pytest

from market.faults import InputError
from settlement.explain import explain_line
from tests.cases import case_of
from tests.settlement.closed_hour import closed_hour
from tests.settlement.explain.checks import check_explanations
from tests.settlement.results import Day


def settled(day):
    return day.case, day.tables | dict(day.settle().tables)


@pytest.fixture(scope="module")
def hour():
    return settled(closed_hour())


def exhibit(answer, title):
    (found,) = (table for table in answer.tables if table.title.startswith(title))
    names = [column.name for column in found.columns]
    return [dict(zip(names, row, strict=True)) for row in found.rows]


def amounts(answer):
    return [row["amount"] for row in exhibit(answer, "Arithmetic")]


def test_energy_shows_its_schedule_and_its_lmp(hour):
    """SET-5: 120 MWh at 30 - 4 - 1."""
    answer = explain_line(*hour, "A", rule="SET-5", resource="GA")
    assert answer.summary[0] == "A is owed $3,000.00 under SET-5 (tariff 11.2.1, charge code 6011)."
    assert exhibit(answer, "Schedule") == [{"market": "ifm", "resource": "GA", "mw": 120}]
    assert list(exhibit(answer, "LMP")[0].values()) == ["ifm", "N1", 25, 30, -4, -1]
    assert exhibit(answer, "Arithmetic")[0]["working"] == "-120 x 25 = -$3,000.0000"


def test_a_five_minute_line_shows_only_its_own_interval_and_quarter(hour):
    """SET-22: 114 MW metered of 120, at $43. SET-20: 24 MW more, at $41."""
    answer = explain_line(*hour, "A", rule="SET-22", interval=7)
    assert [(row["mwh"], row["expected_mwh"]) for row in exhibit(answer, "Meter")] == [(9.5, 10)]
    assert amounts(answer) == [21.50]
    answer = explain_line(*hour, "B", rule="SET-20", interval=7)
    assert [(row["interval"], row["mw"]) for row in exhibit(answer, "Sch")] == [(None, 72), (3, 96)]
    assert amounts(answer) == [-82]


def test_a_share_shows_what_fed_its_pool(hour):
    """SET-10: energy collects 846, of which 708 is congestion. A has 126 of 210 MWh."""
    answer = explain_line(*hour, "A", rule="SET-10")
    share = answer.share
    assert share.sources_usd == {
        "Day-ahead energy": -846,
        "Less the congestion charge (SET-9)": 708,
    }
    assert (share.pool_usd, share.base, share.total_base) == pytest.approx((-138, 126, 210))
    assert amounts(answer) == [-82.80]
    assert exhibit(answer, "Metered loads") == [{"resource": "LA", "mwh": -126}]


def test_a_user_rate_is_cost_over_capacity(hour):
    """SET-43, SET-44: $60 for 15 MW, and an obligation of 6% of 126 MWh."""
    answer = explain_line(*hour, "A", rule="SET-44")
    share = answer.share
    assert (share.pool_usd, share.base, share.total_base) == pytest.approx((60, 7.56, 15))
    assert amounts(answer) == [30.24]


def test_a_crr_shows_its_mw_and_prices_but_an_sc_sees_no_shift_factors(hour):
    """SET-13, BIL-4."""
    answer = explain_line(*hour, "H", rule="SET-13")
    assert exhibit(answer, "CRRs")[0]["mw"] == 100
    assert exhibit(answer, "Constraint")[0]["shadow_price"] == 6
    assert (amounts(answer), len(exhibit(answer, "Shift factors"))) == ([-600], 2)
    assert "Shift factors" not in str(explain_line(*hour, "H", rule="SET-13", viewer_sc="H"))


def test_a_short_crr_fund_is_shared_by_prevailing_flow():
    """SET-13: a rent of 700 and 100 from counterflow, for flows of 60 and 40."""
    crrs = "crr,holder,source,sink,mw\n1,X,A,B,60\n2,Y,A,B,40\n3,Z,B,A,10"
    resources = "resource,sc,kind,location\nG,S,generator,A\nL,S,load,B"
    day = Day(case_of(buses="bus\nA\nB", resources=resources, crrs=crrs)).schedule(G=70, L=-70)
    day.price("ifm", 30).price("ifm", 30, "B", 10)
    day.add("constraints", "ifm", constraint="K", shadow_price=10, flow_mw=70, direction=1)
    day.add("shift_factors", "ifm", constraint="K", location="A", factor=0)
    results = settled(day.add("shift_factors", "ifm", constraint="K", location="B", factor=-1))
    answer = explain_line(*results, "X")
    assert (answer.share.pool_usd, answer.share.total_base, amounts(answer)) == (-800, 100, [-480])
    counterflow = explain_line(*results, "Z")
    assert (counterflow.share, amounts(counterflow)) == (None, [100])


@pytest.fixture(scope="module")
def made_whole():
    """An hour of BCR's first example, with $1 more of start-up cost, and three equal loads."""
    resources = """
        resource,sc,kind,location,pmin_mw,pmax_mw
        G,GENCO,generator,A,60,150
        LX,X,load,A,,
        LY,Y,load,A,,
        LZ,Z,load,A,,"""
    day = Day(case_of(resources=resources)).schedule(G=120, LX=-30, LY=-30, LZ=-30).price("ifm", 35)
    day.commit("ifm", "G", startup=2401, min_load=2400).offer("day_ahead", "G", (60, 150, 40))
    return settled(day)


def test_cost_recovery_adds_up_costs_and_revenue(made_whole):
    """BCR-25."""
    answer = explain_line(*made_whole, "GENCO", rule="BCR-25")
    assert (amounts(answer), answer.amount_usd) == ([-2401, -2400, -2400, 4200], -3001)


def test_the_second_tier_has_what_the_first_left_and_its_spare_cent(made_whole):
    """BCR-27: the rate is 3001 / 120. SET-2: 750.25 / 3 leaves a cent for the first name."""
    first = explain_line(*made_whole, "X", charge="ifm uplift, tier 1")
    assert (first.share.total_base, amounts(first)) == (120, [750.25])
    assert first.share.basis == "the supply that the ISO committed"
    x, y = (explain_line(*made_whole, sc, charge="IFM uplift, tier 2") for sc in "XY")
    assert list(x.share.sources_usd.values()) == [3001, -2250.75]
    assert (amounts(x), amounts(y)) == ([250.08, 0.01], [250.08])


def test_a_pool_with_no_base_says_that_it_went_by_demand():
    """SET-2: RUC's second tier leaves out exports, and they are the only demand."""
    resources = "resource,sc,kind,location\nG,GENCO,generator,A\nOUT,X,export,A"
    day = Day(case_of(resources=resources)).schedule(G=10, OUT=-10).price("ifm", 30)
    day.add("ruc_awards", "ruc", resource="G", capacity_mw=5, award_mw=5, price=2)
    answer = explain_line(*settled(day), "X", rule="BCR-28")
    assert answer.share.basis.startswith("Measured Demand, as no party")
    assert amounts(answer) == [10]


def test_results_without_pools_explain_a_share_from_its_line(hour):
    case, tables = hour
    answer = explain_line(case, {"statement_lines": tables["statement_lines"]}, "A", rule="SET-10")
    assert (answer.share, amounts(answer)) == (None, [-82.80])
    assert "record no pools" in " ".join(answer.summary)


def test_several_lines_are_summed_by_charge(hour):
    answer = explain_line(*hour, "B")
    sums = {row["rule"]: row["amount"] for row in exhibit(answer, "By charge")}
    assert (answer.amount_usd, sums["SET-5"], sums["SET-24"]) == (-696, -126, 792)
    assert answer.summary[-1] == "The largest has charge 'Day-ahead energy', resource 'GB', hour 1."


@pytest.mark.parametrize(
    ("filters", "words"),
    [
        ({"charge": "Day-ahed energy"}, "Did you mean 'Day-ahead energy'?"),
        ({"charge": "surplus"}, "Did you mean 'Day-ahead loss surplus'?"),
        ({"rule": "SET-5", "hour": 9}, "rule 'SET-5' has hour 9. Try 1."),
        ({"rule": "SET-10", "resource": "GA"}, "Leave out resource"),
    ],
)
def test_no_match_names_the_filter_and_a_cure(hour, filters, words):
    with pytest.raises(InputError) as error:
        explain_line(*hour, "A", **filters)
    assert words in str(error.value)


def test_an_sc_cannot_tell_another_party_from_an_unknown_one(hour):
    """BIL-4."""
    refusals = set()
    for party in ("B", "Q"):
        with pytest.raises(InputError) as error:
            explain_line(*hour, party, viewer_sc="A")
        refusals.add(str(error.value).replace(repr(party), ""))
    assert len(refusals) == 1


@pytest.mark.long
def test_every_charge_s_arithmetic_gives_its_amount(hour, made_whole):
    check_explanations(*hour)
    check_explanations(*made_whole)
