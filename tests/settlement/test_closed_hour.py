"""The amounts of the settlement rulebook's first example."""

import pytest

from tests.settlement.closed_hour import closed_hour


@pytest.fixture(scope="module")
def statement():
    return closed_hour(virtual=True).settle()


@pytest.mark.parametrize(
    ("rule", "usd"),
    [
        ("SET-5", {"A": 1356, "B": -126}),
        ("SET-7", {"V": -384 + 492}),
        ("SET-10", {"A": -82.80, "B": -55.20}),
        ("SET-13", {"H": -600}),
        ("SET-14", {"ISO:crr_fund": -108}),
        ("SET-16", {}),
        ("SET-20", {"B": -984}),
        ("SET-21", {"B": -282}),
        ("SET-22", {"A": 258}),
        ("SET-24", {"A": -264, "B": 792}),
        ("SET-25", {"A": 79.20, "B": 52.80}),
        ("SET-27", {"A": 9, "B": 6}),
        ("SET-28", {"A": -5.40, "B": -3.60}),
        ("SET-29", {"A": -90, "B": -60}),
        ("SET-39", {"B": -60}),
        ("SET-44", {"A": 30.24, "B": 20.16}),
        ("SET-45", {"A": 5.76, "B": 3.84}),
    ],
)
def test_each_rule_posts_the_example_s_amounts(statement, rule, usd):
    assert statement.usd(rule) == usd


def test_nothing_else_is_posted(statement):
    """SET-4."""
    totals = statement.lines.groupby("party")["amount_usd"].sum().round(2).to_dict()
    assert totals == {"A": 1296, "B": -696, "V": 108, "H": -600, "ISO:crr_fund": -108}


def test_the_pools_hold_the_example_s_sums(statement):
    """SET-7, SET-10, SET-25, SET-27 to SET-29. A pool is negative where it is a surplus."""
    assert statement.usd("SET-7", by="minutes") == {60: -384, 5: 492}
    pools = statement.tables["pools"].groupby("rule")["source_usd"].sum().round(2)
    assert pools[["SET-10", "SET-27", "SET-28"]].tolist() == [-138, 15, -9]
    assert pools[["SET-27", "SET-28", "SET-29"]].sum() == -144
    assert statement.rows("SET-25")["quantity"].sum() == pytest.approx(-3)


def test_the_hourly_lap_price_is_published(statement):
    """SET-23: 12 MW at $42 and 6 MW at $48."""
    (row,) = statement.tables["lap_prices"].to_numpy().tolist()
    assert row == ["LAP", 1, *map(pytest.approx, [44, 42, 1, 1])]
