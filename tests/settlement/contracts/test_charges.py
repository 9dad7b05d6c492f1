"""Contract credits, trades and reserves at interties, on results written by hand."""

from tests.cases import case_of
from tests.settlement.results import Day

GRID = {"buses": "bus\nA\nB", "branches": "branch,from_bus,to_bus,x_pu\nAB,A,B,0.1"}
RESOURCES = """
    resource,sc,kind,location
    G,OWNER,generator,A
    L,OWNER,load,B
    H,GEN,generator,A
    M,TOWN,load,B
"""


def day_of(**tables):
    """A is $24 and B $35: $8 of congestion and $3 of losses apart."""
    day = Day(case_of(**GRID, resources=RESOURCES, **tables)).schedule(G=60, L=-60, H=40, M=-40)
    return day.price("ifm", 30, "A", -4, -2).price("ifm", 30, "B", 4, 1)


def with_contract(terms):
    header = "contract,sc,source,sink,mw,kind,loss_credit,loss_share"
    day = day_of(contracts=f"{header}\nC,OWNER,A,B,90,{terms}")
    return day.add("contract_schedules", "ifm", contract="C", scheduled_mw=60, balanced_mw=60)


def test_an_etc_gets_its_congestion_back_and_no_share_of_the_rest():
    """SET-8, SET-3."""
    statement = with_contract("etc,,").settle()
    assert statement.usd("SET-8") == {"OWNER": -480}
    assert statement.usd("SET-16") == {"TOWN": -320}
    assert statement.usd("SET-10") == {"OWNER": -180, "TOWN": -120}


def test_an_eligible_tor_pays_contract_losses_in_place_of_marginal_ones():
    """SET-8. It gets 60 MWh at $3, and pays 2% of them at $30."""
    statement = with_contract("tor,true,0.02").settle()
    assert sorted(statement.rows("SET-8")["amount_usd"]) == [-480, -180, 36]
    assert statement.usd("SET-10") == {"TOWN": -(300 - 180 + 36)}


def test_real_time_credits_blend_the_two_runs():
    """SET-26. The source moves 6 MW in the FMM and 18 MW in RTD; the sink takes only 72 MW."""
    day = with_contract("etc,,").dispatch("G", 66, 78).dispatch("H", 40, 34)
    day.meter("L", -72).meter("M", -40).forecast("B", fmm=100, rtd=100)
    day.add("energy_offers", "real_time", resource="G", from_mw=0, to_mw=78, contract="C")
    day.rows["energy_offers"][-1].pop("interval")
    day.price("fmm", 30, "A", -4).price("rtd", 30, "A", -12)
    day.price("fmm", 30, "B", 2).price("rtd", 30, "B", 50)
    statement = day.settle()
    assert statement.usd("SET-26") == {"OWNER": -12 * (2 + (4 * 6 + 12 * 18) / 24)}
    assert list(statement.usd("SET-27")) == ["TOWN"]


def trades(*rows):
    return "\n".join(("trade,seller,buyer,mw,location,resource,market", *rows))


def test_physical_trades_are_confirmed_pro_rata_and_along_a_chain():
    """SET-38. H's 40 MW back half of each sale, so BANK can pass on 30 of its 50."""
    sales = trades("T1,GEN,BANK,60,B,H,", "T2,GEN,OWNER,20,B,H,", "T3,BANK,TOWN,50,B,H,")
    statement = day_of(trades=sales).settle()
    first, second, third = 30 * 24 + 30 * 35, 10 * 24 + 10 * 35, 30 * 24 + 20 * 35
    due = {"GEN": first + second, "BANK": third - first, "OWNER": -second, "TOWN": -third}
    assert statement.usd("SET-38") == due


def test_a_real_time_trade_takes_the_mean_fmm_price():
    """SET-38. The generator has 8 MW beyond what it sold day-ahead."""
    day = day_of(trades=trades("T1,GEN,TOWN,40,B,H,", "T2,GEN,OWNER,10,B,H,real_time"))
    day.dispatch("G", 52).dispatch("H", 48).meter("L", -60).meter("M", -40)
    day.price("fmm rtd", [10, 20, 30, 60], "A").price("fmm rtd", 50, "B")
    assert day.forecast("B", fmm=100, rtd=100).settle().usd("SET-38")["OWNER"] == -(8 * 30 + 2 * 50)


def test_a_trade_moves_a_reserve_obligation():
    """SET-44. Regulation costs $5, and the loads' shares of its 10 MW are 6 and 4."""
    day = day_of(trades="trade,seller,buyer,product,mw\nT,BANK,TOWN,reg_up,3")
    statement = day.reserve("ifm", "H", "reg_up", 10, 5).require("ifm", reg_up=10).settle()
    assert statement.usd("SET-44") == {"OWNER": 30, "TOWN": 5, "BANK": 15}


def importing(limits="TIE,A,,100", **tables):
    """20 MW of spin over an intertie whose shadow price is $7."""
    resources = "resource,sc,kind,location\nI,SELLER,import,TIE\nL,TOWN,load,A"
    ties = f"intertie,bus,market,import_limit_mw\n{limits}"
    day = Day(case_of(resources=resources, interties=ties, **tables)).schedule(I=50, L=-50)
    day.price("ifm", 30).price("ifm", 30, "TIE", -7)
    day.reserve("ifm", "I", "spin", 20, 9, self_provided_mw=0)
    return congested(day.require("ifm", spin=20), "ifm", 7)


def congested(day, market, price):
    limit = {"constraint": "TIE", "kind": "intertie", "direction": 1, "flow_mw": 70}
    return day.add("constraints", market, **limit, shadow_price=price)


def test_reserves_pay_for_a_congested_intertie_unless_a_right_covers_them():
    """SET-40."""
    statement = importing().settle()
    assert statement.usd("SET-40") == {"SELLER": 140}
    assert statement.usd("SET-16") == {"TOWN": -(350 + 140)}
    covered = importing(contracts="contract,kind,sc,source,sink,mw\nC,tor,SELLER,TIE,A,15")
    assert covered.settle().usd("SET-40") == {"SELLER": 35}


def test_an_award_voided_by_a_derate_is_refunded_at_the_lower_price():
    """SET-40. Real time keeps 12 of the 20 MW, and its shadow price averages $4."""
    day = congested(importing("TIE,A,,100\nTIE,A,real_time,62"), "fmm", [0, 4, 4, 8])
    day.price("fmm rtd", 30).price("fmm rtd", 30, "TIE").dispatch("I", 50).meter("L", -50)
    day.reserve("fmm", "I", "spin", 0, 9, carried_mw=12).forecast(fmm=50, rtd=50)
    assert day.require("fmm", spin=20).settle().usd("SET-40") == {"SELLER": 140 - 8 * 4}
