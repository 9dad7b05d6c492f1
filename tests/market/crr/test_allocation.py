import pandas as pd
import pytest

from market.case.terms import Period, Term
from tests.market.crr.rights import TRIANGLE, awarded, case, rejected, run

YEAR_ONE = {"crr_term": "2026-Q3"}
UNLIMITED = TRIANGLE["branches"].replace("100", "")
LAPS = "aggregate,kind,bus,weight LAP,default_lap,B,1 LAP,default_lap,C,1 SUB,custom_lap,C,1"
LAST_YEAR = "P,allocation,H,A,C,{},2025-Q3,on_peak"


def caps(results, holder="H"):
    rows = results["crr_caps"]
    return rows["cap_mw"][rows["holder"] == holder].tolist()


def test_caps_follow_the_load_metric_and_what_was_awarded():
    """CRR-9, CRR-11: the rulebook's second example."""
    hours = Period(Term("2025-Q3"), "on_peak").hours(case(crrs="R,H,A,C,1"))[:1200]
    loads = hours.assign(holder="H", sink="C", mw=range(1, 1201), contract_mw=194)
    nominations = "N1,H,A,C,300,1 N2,H,A,C,250,2 N3,H,A,C,200.1,3"
    results = run(
        "allocate", YEAR_ONE, branches=UNLIMITED, crr_loads=loads, crr_nominations=nominations
    )
    assert results["crr_caps"].loc[0, ["metric_mw", "eligible_mw"]].tolist() == [1194, 750]
    assert caps(results) == [375, 262.5, 200]
    assert rejected(results) == {"N3": "CRR-11"}


@pytest.mark.long
def test_the_nomination_that_loads_a_limit_most_is_cut_first():
    """CRR-5, CRR-7: the rulebook's third example."""
    nominations = "AC,H,A,C,100,1 BC,H,B,C,90,1"
    results = run("allocate", YEAR_ONE, crr_loads="H,C,1000", crr_nominations=nominations)
    assert awarded(results) == {"AC": 67.5, "BC": 90}


@pytest.mark.long
def test_equal_optima_are_shared_by_nominated_mw():
    """CRR-7: A to B and B to C each load AC by a third, so 300 MW of 400 fit."""
    nominations = "AB,H,A,B,100,1 BC,K,B,C,300,1"
    results = run("allocate", crr_loads="H,B,900 K,C,900", crr_nominations=nominations)
    assert awarded(results) == {"AB": 75, "BC": 225}


@pytest.mark.long
def test_tiers_may_be_run_one_at_a_time_and_a_month_counts_the_year():
    """CRR-10, CRR-11: the MEQ is 100, of which the year's allocation, not its auction, has 70."""
    tables = {
        "crr_loads": "H,C,100",
        "crr_nominations": "N1,H,B,C,20,1 N2,H,B,C,10,2 N3,H,B,C,1,3",
        "crr_register": "+price Y,allocation,H,A,C,70,2026-Q3,on_peak, "
        "Z,auction,H,A,C,9,2026-Q3,on_peak,1",
    }
    first = run("allocate", {"crr_tier": 1}, **tables)
    second = run("allocate", after=first, **tables)
    assert (caps(first), awarded(first)) == ([30], {"N1": 20})
    assert (caps(second), awarded(second)) == ([10], {"N2": 10})
    assert second["crrs"]["mw"].tolist() == [20, 10]
    assert rejected(second) == {"N3": "CRR-11"}


@pytest.mark.long
def test_a_sub_lap_is_a_sink_only_in_the_last_tier():
    """CRR-10"""
    nominations = "EARLY,H,A,SUB,5,1 LAST,H,A,SUB,5,2 OTHER,H,B,A,5,1 FROM_LAP,H,SUB,LAP,5,1"
    results = run("allocate", aggregates=LAPS, crr_loads="H,LAP,100", crr_nominations=nominations)
    assert awarded(results) == {"LAST": 5}
    assert set(rejected(results).values()) == {"CRR-10"}
    assert results["crr_caps"]["awarded_mw"].tolist() == [0, 5]


@pytest.mark.parametrize(("year", "cap"), [(2, 99), (3, 120)])
@pytest.mark.long
def test_priority_nominations_renew_last_year_s_paths(year, cap):
    """CRR-12: the SEQ is 300, and last year's allocation 120."""
    results = run(
        "allocate",
        YEAR_ONE | {"crr_year": year},
        crr_loads="H,C,400",
        crr_register=LAST_YEAR.format(120),
        crr_nominations="SAME,H,A,C,90,1 NEW,H,B,C,5,1",
    )
    assert caps(results) == [cap, 150 - 90, 300 - 90]
    assert (awarded(results), rejected(results)) == ({"SAME": 90}, {"NEW": "CRR-12"})


@pytest.mark.long
def test_migrated_load_takes_its_eligibility_and_frees_its_share():
    """CRR-17: H keeps 120 of 150 MW. With the 30 released they fit 112.5, so each is cut by 1/4."""
    results = run(
        "allocate",
        YEAR_ONE | {"crr_year": 3},
        crr_loads="H,C,1000",
        crr_register=LAST_YEAR.format(150),
        crr_migrations="M,H,K,C,2025-11-01,0.2,200",
        crr_nominations="KEPT,H,A,C,120,1 GAINED,K,A,C,100,2",
    )
    assert awarded(results) == {"KEPT": 90, "GAINED": 22.5}
    assert caps(results) == [120, 600 / 2 - 90, 600 - 90]
    assert caps(results, "K") == [0, (150 + 200) / 2, 150 - 22.5]


@pytest.mark.long
def test_year_one_takes_three_quarters_of_a_verified_source():
    """CRR-13"""
    results = run(
        "allocate",
        YEAR_ONE,
        crr_loads="H,C,1000",
        crr_sources="holder,source,mw,start_date H,A,40, H,B,40,2005-09-01",
        crr_nominations="N1,H,A,C,20,1 TOO_NEW,H,B,C,1,1 OVER,H,A,C,10.1,2 FREE,H,B,C,50,3",
    )
    assert awarded(results) == {"N1": 20, "FREE": 50}
    assert rejected(results) == {"TOO_NEW": "CRR-13", "OVER": "CRR-13"}


def imports(rules, **tables):
    ties = "intertie,bus,import_limit_mw TIE,A,1200"
    return run("allocate", YEAR_ONE | rules, branches=UNLIMITED, interties=ties, **tables)


@pytest.mark.long
def test_half_of_the_residual_import_capacity_is_kept_for_the_auction():
    """CRR-14: the rulebook's fifth example. A season has 900 MW of the tie."""
    results = imports(
        {},
        crr_loads=pd.DataFrame({"holder": ["H", "K"], "sink": "C", "mw": [800, 266.67]}),
        crr_sources="holder,source,mw H,TIE,500",
        crr_nominations="OVER,K,TIE,C,50.1,1 SHARE,K,TIE,C,50,2 H3,H,TIE,C,600,3 K3,K,TIE,C,150,3",
    )
    assert results["crr_imports"]["auction_mw"].tolist() == [200] * 3
    assert results["crr_import_shares"].query("tier == 1")["share_mw"].tolist() == [150, 50]
    assert rejected(results) == {"OVER": "CRR-14"}
    assert awarded(results) == {"SHARE": 50, "H3": 520, "K3": 130}


@pytest.mark.long
def test_later_years_keep_half_of_what_the_second_tier_leaves():
    """CRR-14"""
    nominations = "N2,H,TIE,C,500,2 N3,H,TIE,C,400,3"
    results = imports({"crr_year": 2}, crr_loads="H,C,4000", crr_nominations=nominations)
    assert awarded(results) == {"N2": 500, "N3": 200}


@pytest.mark.long
def test_an_external_lse_prepays_wheeling_on_all_that_it_nominates():
    """CRR-15: July has 416 on-peak hours, and the tie takes 30 MW."""
    results = run(
        "allocate",
        interties="intertie,bus,export_limit_mw TIE,C,30",
        crr_wheeling_rates="intertie,rate TIE,2",
        crr_loads="H,TIE,100",
        crr_sources="holder,source,mw H,A,100",
        crr_nominations="OWN,H,A,TIE,40,1 OTHER,H,B,TIE,5,2",
    )
    (row,) = results["crr_prepayments"].itertuples()
    assert (row.prepaid_usd, row.refund_usd) == (40 * 2 * 416, 10 * 2 * 416)
    assert (row.due_by, row.refund_by) == ("2026-07-10", "2026-08-14")
    assert rejected(results) == {"OTHER": "CRR-15"}


@pytest.mark.long
def test_a_net_subsystem_uses_its_net_load_and_its_own_lap():
    """CRR-16, and CRR-9: its ETC serves 10 MW of it."""
    results = run(
        "allocate",
        resources="resource,sc,kind,location,mss L,TOWN,load,C,M",
        subsystems="mss,sc,lap,settlement M,TOWN,C,net",
        contracts="contract,kind,sc,source,sink,mw K,etc,TOWN,B,C,10",
        crr_holders="holder,sc,mss H,TOWN,M",
        crr_loads="+generation_mw H,C,100,30",
        crr_nominations="OWN,H,A,C,30,1 OTHER,H,A,B,1,1",
    )
    assert caps(results) == [30, 30]
    assert rejected(results) == {"OTHER": "CRR-16"}
