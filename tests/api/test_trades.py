import pytest

from tests.api.gateway import problem
from tests.cluster.live.days import small_case

TRADE = {"trade": "T", "seller": "NORTH", "buyer": "CITY", "mw": 30, "location": "A"}

pytestmark = pytest.mark.long


def test_only_its_two_parties_see_a_trade(gateway):
    operator = gateway.client("operator")
    day = operator.open_market(operator.upload_case(small_case()).id).id
    north, city, south = (gateway.client(sc=sc) for sc in ("NORTH", "CITY", "SOUTH"))
    assert [row.matched for row in north.submit_trades(day, [TRADE])] == [False]
    assert city.trades(day) == []
    city.submit_trades(day, [TRADE])
    assert [(row.hour, row.mw, row.matched) for row in north.trades(day)] == [(1, 30, True)]
    assert south.trades(day) == []
    assert [each.kind for each in operator.market_inputs(day)] == ["trade", "trade"]
    for rows in ([TRADE], [], None, "trade\nT", [TRADE | {"buyer": "SOUTH", "hour": 2}]):
        body = {"trades": rows}
        problem(gateway.http(sc="SOUTH").post(f"/v1/markets/{day}/trades", json=body), 422)
