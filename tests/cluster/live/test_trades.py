"""SCs agree trades in a live market (SET-38)."""

import pytest

from cluster.live.trading import Trader
from cluster.store.errors import Conflict
from market.faults import InputError
from tests.cluster.live.days import Day, small_case

HEADER = "trade,seller,buyer,mw,location,resource\n"


def send(day, sc, *rows):
    trader = Trader(day.market, sc, "test")
    trader.submit(HEADER + "\n".join(rows))
    standing = trader.standing()
    return dict(zip(standing["trade"], standing["matched"], strict=True))


@pytest.mark.long
def test_only_terms_that_both_parties_sent_are_settled(store):
    day = Day(store, small_case())
    agreed, disputed = "T,NORTH,CITY,30,A,dam", "U,NORTH,CITY,5,A,"
    assert send(day, "NORTH", agreed, disputed) == {"T": False, "U": False}
    assert send(day, "CITY", agreed, disputed) == {"T": True, "U": True}
    assert send(day, "CITY", "U,NORTH,CITY,0,A,") == {"T": True, "U": False}
    assert Trader(day.market, "SOUTH", "test").standing().empty

    day.settle()
    lines = day.table("statement_lines", rule="SET-38").set_index("party")
    assert lines["amount_usd"].to_dict() == {"NORTH": 30 * 50, "CITY": -30 * 50}


def test_refusals(store):
    day = Day(store, small_case())
    for row, words in (
        ("T,NORTH,CITY,30,A,", "neither its seller nor its buyer"),
        ("T,SOUTH,CITY,30,A,dam", "dam"),
        ("T,SOUTH,CITY,30,NOWHERE,", "NOWHERE"),
    ):
        with pytest.raises(InputError, match=words):
            send(day, "SOUTH", row)
    day.set_clock("2026-07-14T10:00:01")
    with pytest.raises(Conflict, match="BID-5"):
        send(day, "SOUTH", "T,SOUTH,CITY,30,A,")
    assert day.market.log() == []
