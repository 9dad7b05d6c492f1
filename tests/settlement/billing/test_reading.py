"""BIL-4, BIL-7: what changed between two versions and why, and checking a statement's file."""

import numpy as np
import pandas as pd
import pytest

from settlement.billing.reading.causes import Corrected
from settlement.billing.reading.changes import by_cause, line_changes
from settlement.billing.reading.checking import check_lines
from settlement.billing.reading.lines import SENT_LINES, cents_of
from settlement.corrections.tables import CORRECTIONS
from settlement.tables import POOLS

OWN_METER = {"input": "meter", "party": "A", "resource": "G1", "hour": 1, "cause": "submitted"}
OTHERS_METER = {**OWN_METER, "party": "B", "resource": "SECRET", "cause": "D-2"}
PRICE = {"input": "lmp", "location": "bus1", "hour": 1, "cause": "corrected"}


def line(quantity, price, **cells):
    usual = {"party": "A", "rule": "SET-21", "charge": "Energy", "resource": "G1", "hour": 1}
    figures = {"quantity": quantity, "price": price, "amount_usd": round(-quantity * price, 2)}
    return {**usual, **figures, **cells}


def share(base, price):
    return line(-base, price, charge="Offset", resource="")


def pool(pool_usd, total_base):
    return [{"charge": "Offset", "hour": 1, "pool_usd": pool_usd, "total_base": total_base}]


def rows(table, cells):
    return table.complete(pd.DataFrame(cells))


def changes(before, after, corrections=(), pools=([], [])):
    corrected = Corrected(rows(CORRECTIONS, corrections), {"G1": "bus1"}, {"D-1": "A", "D-2": "B"})
    sides = rows(SENT_LINES, before), rows(SENT_LINES, after)
    return line_changes(*sides, [rows(POOLS, each) for each in pools], corrected)


def split(found):
    columns = ["quantity_effect_usd", "quantity_cause", "price_effect_usd", "price_cause"]
    return [tuple(row) for row in found[columns].to_numpy()]


def test_a_change_is_its_new_quantity_at_the_old_price_and_then_its_new_price():
    # 2 MWh more at $30, and then $5 more on all 12.
    found = changes([line(10, 30)], [line(12, 35)], [OWN_METER, PRICE])
    assert split(found) == [(-60, "own_meter", -60, "price")]
    assert found["why"][0] == "The meter of G1 was corrected. The price at bus1 was corrected."


def test_a_line_that_comes_or_goes_is_all_quantity_and_one_that_stays_is_left_out():
    lapsed = {**OWN_METER, "hour": 2, "cause": "estimate lapsed"}
    same = line(1, 1, hour=3)
    found = changes([line(5, 10, hour=2), same], [same, line(2, 10)], [OWN_METER, lapsed])
    assert split(found) == [(-20, "own_meter", 0, ""), (50, "lapsed_estimate", 0, "")]


def test_others_corrections_show_only_as_a_pool_s_size_and_base():
    # Its 10 MWh bore $100 over 50 MWh, and now bear $120 over 40.
    found = changes([share(10, 2)], [share(10, 3)], [OTHERS_METER], (pool(100, 50), pool(120, 40)))
    assert split(found) == [(0, "", 10, "pool")]
    assert found["why"][0] == (
        "The pool went from $100.00 to $120.00 and the total base went from 50 to 40, "
        "after others' corrections."
    )
    assert "SECRET" not in found.to_csv() and "D-2" not in found.to_csv()


def test_a_share_of_a_pool_that_was_empty_is_put_down_to_the_pool():
    found = changes([], [share(10, 2)], [OTHERS_METER], ([], pool(100, 50)))
    assert split(found) == [(0, "", 20, "pool")]


@pytest.mark.parametrize(("dispute", "shown"), [("D-1", "D-1"), ("D-2", "")])
def test_only_the_party_s_own_dispute_is_named(dispute, shown):
    found = changes([line(10, 30)], [line(10, 31)], [{**PRICE, "cause": dispute}])
    assert (found["dispute"][0], dispute in found["why"][0]) == (shown, bool(shown))


def test_an_award_is_put_down_to_its_dispute():
    award = line(1, 500, rule="BIL-11", charge="Dispute award", resource="", hour=0, detail="D-1")
    assert by_cause(changes([], [award])).to_dict("records") == [
        {"cause": "dispute", "lines": 1, "change_usd": -500, "disputes": "D-1"}
    ]


@pytest.mark.parametrize("seed", range(3))
def test_the_effects_and_the_causes_add_up_to_the_difference(seed):
    random = np.random.default_rng(seed)
    before, after = (
        [
            line(random.choice([-1, 1, 2.345, 7]), random.choice([-3.21, 40.005]), hour=hour)
            for hour in random.choice(range(1, 25), 18, replace=False)
        ]
        for _ in range(2)
    )
    found = changes(before, after, [OWN_METER, PRICE])
    cents = round(
        100 * (sum(x["amount_usd"] for x in after) - sum(x["amount_usd"] for x in before))
    )
    effects = cents_of(found["quantity_effect_usd"]) + cents_of(found["price_effect_usd"])
    assert effects.equals(cents_of(found["change_usd"]))
    assert effects.sum() == cents_of(by_cause(found)["change_usd"]).sum() == cents


def test_a_check_finds_each_kind_of_difference_and_they_add_up():
    reference = [line(10, 30, hour=hour) for hour in (1, 2, 3, 4)] + [line(1, 1, party="B")]
    sent = [
        line(10, 30),
        line(10, 30),
        line(11, 30, hour=2),
        line(10, 30, hour=3, amount_usd=-300.01),
    ]
    sent = rows(SENT_LINES, sent).set_axis(range(2, 6))
    found = check_lines(sent, rows(SENT_LINES, reference), ["A"])
    assert found.differences[["finding", "row", "hour", "difference_usd"]].to_numpy().tolist() == [
        ["extra", 3, 1, -300],
        ["differs", 4, 2, -30],
        ["arithmetic", 5, 3, -0.01],
        ["missing", 0, 4, 300],
    ]
    assert (found.file_usd, found.reference_usd) == (-1230.01, -1200)


def test_a_check_bears_with_lost_digits_and_columns_but_not_with_figures_that_offset():
    reference = rows(SENT_LINES, [line(1000 / 3, 30)])
    bare = {"charge": "Energy", "resource": "G1", "hour": 1, "amount_usd": -10_000}
    for sent, count in ((line(333.333333, 30), 0), (bare, 0), (line(500, 20), 1)):
        assert len(check_lines(rows(SENT_LINES, [sent]), reference, ["A"]).differences) == count
