"""The checks of plants, storage, pumps, mileage and RMR units each notice their own fault."""

from functools import cache
from pathlib import Path

import pytest

import gridclear
from tests.cases import case_of
from tests.tampering import drop, failures_of, limit, register, rewrite, shift


@cache
def special():
    """PLANT goes up to 2x1 for the dear second hour, in which the battery and COG run too."""
    case = case_of(
        hours=2,
        rules={"mitigation": False},
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,initial_mw,ramp_mw_per_min,min_load_usd_per_h,max_mwh,charge_efficiency,constrained_output,shutdown_usd,pumps_for
            CHEAP,GENCO,generator,A,0,150,,,,,,,,
            DEAR,GENCO,generator,A,0,200,,,,,,,,
            PLANT,GENCO,generator,A,50,200,80,10,,,,,,
            BATTERY,STORE,storage,A,-40,40,,,,24,0.8,,,
            COG,CITY,generator,A,19.99,20,,,800,,,true,,
            HYDRO,DAM,generator,A,0,10,,,,,,,,
            PUMP,DAM,pump,A,5,10,10,,-200,,,,20,HYDRO
            TRADE,BANK,virtual_supply,A,,,,,,,,,,
            TOWN,CITY,load,A,,,,,,,,,,
        """,
        configurations="""
            resource,configuration,pmin_mw,pmax_mw,min_load_usd_per_h,can_start,can_stop
            PLANT,1x1,50,100,1000,true,true
            PLANT,2x1,120,200,2600,false,false
        """,
        transitions="""
            resource,from_configuration,to_configuration,cost_usd,minutes
            PLANT,1x1,2x1,300,40
            PLANT,2x1,1x1,0,10
        """,
        energy_bids="""
            resource,configuration,from_mw,to_mw,price
            CHEAP,,0,150,10
            DEAR,,0,200,60
            PLANT,1x1,50,100,20
            PLANT,2x1,120,200,25
            BATTERY,,-40,0,0
            BATTERY,,0,40,5
            HYDRO,,0,10,30
            PUMP,,5,10,40
            TRADE,,0,5,50
        """,
        ruc_bids="resource,configuration,mw,price\nPLANT,1x1,50,1\nPLANT,2x1,80,1\nDEAR,,200,2",
        self_schedules="resource,hour,mw\nTOWN,1,190\nTOWN,2,450",
        as_requirements="product,mw\nreg_up,10",
        as_bids="resource,product,mw,price,mileage_price\nDEAR,reg_up,30,8,1",
        mileage_history="resource,product,ran_on,ran_hour,mw,mileage_mw\nDEAR,reg_up,2026-07-14,1,10,30",
        regulation_ratings="resource,product,multiplier\nDEAR,reg_up,4",
    )
    return gridclear.run(case, executor="inline", gap=0)


def at(market, hour, resource, interval=0):
    when = f"market == '{market}' and hour == {hour} and interval == {interval}"
    return f"{when} and resource == '{resource}'"


def price(hour, step):
    return shift("lmps", f"market == 'ifm' and hour == {hour}", lmp=step)


UP, SMALL = "to_configuration == '2x1'", "configuration == '1x1'"
REG_UP = "market == 'ifm' and product == 'reg_up'"
MATRIX, TIME = "plants move along their matrix", "transitions take their time"
BALANCE, COST = "storage keeps its energy balance", "the objective is the cost of the bids"
USE = "storage would not rather use its energy otherwise"


def both(first, second):
    return lambda results: second(first(results))


SPOILED = [
    (
        "a plant is in one configuration",
        rewrite("commitments", at("ifm", 2, "PLANT"), configuration="1x1"),
        "does not name",
    ),
    (
        "operating limits",
        rewrite("schedules", at("ifm", 2, "PLANT"), configuration="1x1"),
        "upper limit is 100",
    ),
    (MATRIX, register("transitions", UP, to_configuration="1x1"), "a transition that it cannot"),
    (MATRIX, register("transitions", UP, daily_max=0), "daily_max"),
    (MATRIX, rewrite("schedules", at("ifm", 1, "PLANT"), online=False), "cannot start into"),
    (MATRIX, rewrite("schedules", at("fmm", 2, "PLANT", 4), online=False), "cannot stop from"),
    (TIME, register("transitions", UP, minutes=90), "those of the transition is 2"),
    (TIME, rewrite("schedules", at("fmm", 1, "PLANT", 4), in_transition=False), "not set"),
    (TIME, rewrite("as_awards", REG_UP, resource="PLANT"), "ancillary services in a transition"),
    (
        "times in and out of a configuration",
        both(limit("PLANT", initial_h=1), register("configurations", SMALL, min_up_h=3)),
        "min_up_h",
    ),
    ("ramps in a transition", limit("PLANT", ramp_mw_per_min=1), "its ramp and the gap is 80"),
    (
        "commitments match transitions",
        shift("commitments", at("ifm", 2, "PLANT"), transition_usd=1),
        "300",
    ),
    (
        "RUC gives a plant no less capacity",
        rewrite("schedules", at("ruc", 2, "PLANT"), configuration="1x1"),
        "the IFM's is 200",
    ),
    (
        "transitions are instructed",
        rewrite("schedules", at("fmm", 2, "PLANT", 4), configuration="1x1"),
        "no instruction",
    ),
    (
        "dispatch keeps the configuration",
        rewrite("schedules", at("rtd", 2, "PLANT", 5), configuration="1x1"),
        "FMM's",
    ),
    (COST, register("transitions", UP, cost_usd=301), "bid cost"),
    (BALANCE, shift("schedules", at("rtd", 1, "BATTERY", 7), stored_mwh=-0.01), "rtd hour 1"),
    (BALANCE, shift("schedules", at("fmm", 2, "BATTERY", 1), stored_mwh=-0.01), "fmm hour 2"),
    # Charging and discharging at once would lose more than its net MW explains.
    (BALANCE, shift("schedules", at("ifm", 1, "BATTERY"), mw=-5), "passes full or empty is 4"),
    (BALANCE, limit("BATTERY", final_mwh=3), "final_mwh"),
    (
        "charging lies within offers",
        shift("energy_offers", "resource == 'BATTERY'", from_mw=15),
        "bottom",
    ),
    (USE, price(1, 30), "using a stored MWh now"),
    (USE, limit("BATTERY", max_mwh=30), "storing a MWh now"),
    (
        "no pumping while generating",
        rewrite("schedules", at("ifm", 1, "HYDRO"), online=True),
        "pumps",
    ),
    (COST, limit("PUMP", shutdown_usd=21), "bid cost"),
    ("constrained output has its calculated bid", limit("COG", min_load_usd_per_h=820), "41"),
    (
        "constrained output is all or nothing",
        shift("schedules", at("rtd", 2, "COG", 6), mw=-1),
        "all of it",
    ),
    (
        "no resource would rather move",
        shift("energy_offers", "resource == 'TRADE'", price=-35),
        "TRADE",
    ),
    ("mileage awards", shift("as_awards", REG_UP, mileage_mw=11), "its multiplier is 40"),
    (
        "mileage requirements and prices",
        shift("as_prices", REG_UP, mileage_price=1),
        "more reg_up mileage",
    ),
    (
        "mileage requirements and prices",
        register("mileage_history", "mw > 0", mileage_mw=20),
        "multiplier is 20",
    ),
]


@pytest.mark.long
def test_honest_results_pass():
    assert gridclear.verify(special()).failures == ()


@pytest.mark.parametrize(("name", "spoil", "words"), SPOILED, ids=[row[0] for row in SPOILED])
def test_a_check_notices(name, spoil, words):
    assert words in " ".join(failures_of(name, spoil(special())))


@pytest.mark.long
def test_the_checks_of_rmr_units_notice():
    """DA-5, DA-22."""
    example = Path(__file__).parents[3] / "examples" / "market-power" / "reliability-must-run"
    results = gridclear.run(example, through="day-ahead", executor="inline")
    called = "resource == 'CALLED_RMR'"
    for name, spoil in (
        ("RMR units are called by their rule", drop("rmr_dispatches", called)),
        ("mitigation follows its rule", register("rmr_contracts", called, proxy_price=71)),
        ("operating limits", shift("schedules", at("ruc", 1, "CALLED_RMR"), mw=-1)),
    ):
        assert not failures_of(name, results)
        assert failures_of(name, spoil(results))
