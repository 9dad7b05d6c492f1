"""The levers move each configuration of a plant by its own figures."""

from market.scenarios.definition import Levers
from market.scenarios.levers import scenario_case
from tests.cases import draft_of

PLANT = draft_of(
    resources="""
        resource,sc,kind,location,pmin_mw,pmax_mw,max_mwh
        CC,S,generator,A,100,400,
        B,S,storage,A,-40,40,100
    """,
    configurations="""
        resource,configuration,pmin_mw,pmax_mw,min_load_usd_per_h,min_load_btu_per_kwh
        CC,1x1,100,200,4000,8000
        CC,2x1,150,400,5000,7000
    """,
    heat_rates="""
        resource,configuration,from_mw,to_mw,btu_per_kwh
        CC,1x1,100,200,7000
        CC,2x1,150,400,6000
    """,
    energy_bids="""
        resource,configuration,from_mw,to_mw,price
        CC,1x1,100,200,40
        CC,2x1,150,400,40
        B,,-40,0,10
        B,,0,40,30
    """,
)


def test_a_dollar_more_for_fuel():
    case = scenario_case(PLANT, Levers(fuel_scale=1.2))
    assert case["energy_bids"]["price"].tolist() == [47, 46, 10, 30]
    assert case["configurations"]["min_load_usd_per_h"].tolist() == [4800, 6050]


def test_a_mark_up_and_an_outage():
    case = scenario_case(PLANT, Levers(markups={"share": 0.5}, outages={"resource": "*"}))
    assert case["energy_bids"]["price"].tolist() == [60, 60, 15, 45]
    assert set(case["resource_limits"]["resource"]) == {"CC", "B"}
