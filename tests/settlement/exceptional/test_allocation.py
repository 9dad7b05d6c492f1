"""Who bears the excess cost of an order. G gives 10 MWh in each five minutes, at a bid of $100."""

import pytest

from tests.cases import case_of
from tests.settlement.results import Day

RESOURCES = """
    resource,sc,kind,location,mss
    G,GENCO,generator,A,
    SPARE,A,generator,A,
    LA,A,load,A,
    LB,B,load,A,"""


def ordered(reason, resources=RESOURCES, **tables):
    day = Day(case_of(resources=resources, **tables)).price("ifm fmm rtd", 50)
    day.offer("real_time", "G", (0, 120, 100)).dispatch("G", 120).dispatch("SPARE", 0)
    order = {"resource": "G", "instruction": "fixed", "reason": reason, "ordered_minute": 0}
    for market in ("fmm", "rtd"):
        day.add("exceptional_dispatches", market, **order, mw=120, lower_mw=120, upper_mw=120)
    return day.meter("LA", -720).meter("LB", -480).forecast(fmm=1200, rtd=1200)


def tiers(day):
    statement = day.settle()
    names = ("Excess cost, by deviation", "Excess cost, by demand")
    return [statement.usd("SET-33", charge=name, interval=1) for name in names]


def test_the_rulebook_s_emergency():
    """SET-32, SET-33: deviations of 3 and 1 MWh pay $50 each, and demand of 60 and 40 the rest."""
    day = ordered("emergency").schedule(LA=-684, LB=-468)
    assert day.settle().usd("SET-32", by="charge_code", interval=1) == {"6460": -500, "6482": -500}
    assert tiers(day) == [{"A": 150, "B": 50}, {"A": 180, "B": 120}]


def test_deviations_beyond_the_energy_share_the_whole_cost():
    """SET-33: 15 and 5 MWh."""
    assert tiers(ordered("emergency").schedule(LA=-540, LB=-420)) == [{"A": 375, "B": 125}, {}]


@pytest.mark.parametrize(("bid_mw", "first"), [(180, {"B": 125}), (179, {"A": 375, "B": 125})])
def test_unused_bids_excuse_a_deviation_which_stays_in_the_sum(bid_mw, first):
    """SET-33."""
    day = ordered("emergency").schedule(LA=-540, LB=-420)
    assert tiers(day.offer("real_time", "SPARE", (0, bid_mw, 900)))[0] == first


@pytest.mark.parametrize(
    ("reason", "shares"),
    [("voltage_support", {"A": 500}), ("black_start", {"A": 375, "B": 125})],
)
def test_grid_services_fall_on_load_and_never_on_exports(reason, shares):
    """SET-46: B's load is in a net subsystem, whose own unit serves half of it."""
    day = ordered(
        reason,
        RESOURCES.replace("LB,B,load,A,", "LB,B,load,OWN_LAP,M")
        + "\nOWN,B,generator,A,M\nOUT,TRADER,export,A,",
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,A,1\nOWN_LAP,custom_lap,A,1",
        subsystems="mss,sc,lap,default_lap,settlement\nM,B,OWN_LAP,LAP,net",
    )
    day.price("ifm fmm rtd", 50, "LAP").price("ifm fmm rtd", 50, "OWN_LAP")
    day.schedule(LA=-720, LB=-480, OWN=240, OUT=-60).dispatch("OWN", 240).dispatch("OUT", -60)
    statement = day.settle()
    assert statement.usd("SET-46", interval=1) == {"GENCO": -500}
    assert statement.usd("SET-46", minutes=60) == {sc: 12 * usd for sc, usd in shares.items()}


@pytest.mark.parametrize(("price", "excess"), [(70, 2400), (40, -1200)])
def test_black_start_energy_gets_its_contract_s_price_whatever_the_lmp(price, excess):
    """SET-46: 120 MWh at an LMP of $50."""
    statement = ordered("black_start", black_start_prices=f"resource,price\nG,{price}").settle()
    assert statement.usd("SET-32") == {"GENCO": -6000}
    assert statement.usd("SET-46") == {"GENCO": -excess, "A": 0.6 * excess, "B": 0.4 * excess}


def test_a_black_start_contract_prices_no_other_order():
    statement = ordered("other_limit", black_start_prices="resource,price\nG,70").settle()
    assert statement.usd("SET-32") == {"GENCO": -12000}


@pytest.mark.parametrize(("scheduled_mw", "usd"), [(0, -120 * 80), (240, 120 * (50 + 4))])
def test_an_agreed_price_is_for_assistance_bought_and_never_for_that_sold(scheduled_mw, usd):
    """SET-35: an import is raised, or cut, to 120 MW."""
    case = case_of(
        resources="resource,sc,kind,location\nTIE,NEXT,import,A\nL,CITY,load,A",
        rules={"assistance_export_usd_per_mwh": 4},
    )
    day = Day(case).price("ifm fmm rtd", 50).schedule(TIE=scheduled_mw).dispatch("TIE", 120)
    order = {"resource": "TIE", "instruction": "fixed", "reason": "emergency_assistance"}
    for market in ("fmm", "rtd"):
        day.add("exceptional_dispatches", market, **order, price=80, lower_mw=120, upper_mw=120)
    assert day.meter("L", -120).settle().usd("SET-35") == {"NEXT": usd}
