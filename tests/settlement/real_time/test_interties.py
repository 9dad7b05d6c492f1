import pytest

from tests.cases import case_of
from tests.settlement.results import Day


def short_in_one_quarter(tag="", fmm=40, rtd=(30, 60, 45), dynamic=False):
    case = case_of(
        resources=f"""
            resource,sc,kind,location,dynamic
            I,TRADER,import,A,{dynamic}
            L1,CITY,load,A,
            L2,TOWN,load,A,""",
        intertie_tags="resource,declined,curtailed\n" + tag,
    )
    day = Day(case).price("ifm fmm", fmm).price("rtd", [*rtd] * 4).meter("L1", -60).meter("L2", -40)
    return day.dispatch("I", 100, meter=[60, 100, 100, 100])


def test_an_accepted_block_that_is_tagged_short_pays_and_demand_is_refunded():
    """SET-51: the rulebook's sixth example. The energy is bought back too (SET-21)."""
    statement = short_in_one_quarter().settle()
    assert statement.usd("SET-51") == {"TRADER": 450, "CITY": -270, "TOWN": -180}
    assert statement.usd("SET-21", charge="Operational adjustment") == {"TRADER": 450}


@pytest.mark.parametrize(
    ("terms", "usd"),
    [
        ({"tag": "I,true,"}, 10 * 30),
        ({"fmm": 4, "rtd": (4, 4, 4)}, 10 * 15),
        ({"fmm": 4, "rtd": (4, 4, 4), "tag": "I,true,"}, 10 * 10),
        ({"tag": "I,,true"}, None),
        ({"dynamic": True}, None),
    ],
)
def test_floors_declines_and_exemptions(terms, usd):
    assert short_in_one_quarter(**terms).settle().usd("SET-51").get("TRADER") == usd


def test_existing_rights_are_neither_charged_nor_refunded():
    day = short_in_one_quarter().offer("day_ahead", "I", (0, 80, "etc"))
    statement = day.offer("day_ahead", "L1", (0, 50, "tor")).settle()
    assert statement.usd("SET-51") == {"TRADER": 225, "CITY": -45, "TOWN": -180}
