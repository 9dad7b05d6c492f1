import pytest

from tests.cases import case_of
from tests.settlement.results import Day


def stepping_up(**tables):
    """Its schedule doubles in the second hour, and its bid is out of the money all day."""
    resources = "resource,sc,kind,location,pmax_mw\nX,FLEX,demand_response,A,60\nL,CITY,load,A,"
    day = Day(case_of(hours=2, resources=resources, **tables)).price("ifm fmm rtd", 40)
    day.schedule(X=[12, 24]).offer("day_ahead", "X", (0, 60, 500)).meter("L", -100)
    return day.commit("ifm", "X").dispatch("X", [12, 24]).settle()


@pytest.mark.parametrize("listed", ["", "X"])
def test_a_fifteen_minute_resource_has_no_ramps_but_recovers_its_costs(listed):
    """SET-36, BCR-1: 36 MWh are bid $460 above the LMP."""
    statement = stepping_up(fifteen_minute_response=f"resource\n{listed}")
    assert statement.rows("SET-21").empty == bool(listed)
    assert statement.usd("BCR-25") == {"FLEX": -36 * 460}
