"""The ledger's checks notice a changed amount, even where the ledger still closes."""

from dataclasses import replace

import pytest

from settlement.verify import check_ledger
from tests.tampering import chosen, dropped, failures, honest, repeated, rewritten, shifted

LINES = "statement_lines"


def moved(payer, payee, usd=1.0):
    """One line owes more and another less, each at the price that reproduces its amount."""
    results = honest()
    for query, step in ((payer, usd), (payee, -usd)):
        quantity = results[LINES].loc[chosen(results[LINES], query), "quantity"]
        results = shifted(results, LINES, query, amount_usd=step, price=-step / quantity)
    return results


def of(rule, party):
    return f"rule == '{rule}' and party == '{party}'"


def test_a_changed_cent_is_named():
    found = failures(check_ledger, shifted(honest(), LINES, of("SET-5", "TRADER"), amount_usd=0.01))
    assert "the trial balance is zero" in found
    assert found["each line is its quantity times its price"] == (
        "hour 1, TRADER, SET-5, Day-ahead energy, IMPORT: amount_usd is -749.99,"
        " but minus quantity times price is -750",
    )


def test_the_summary_must_agree():
    results = replace(honest(), summary={**honest().summary, "trial_balance_usd": 0.01})
    assert list(failures(check_ledger, results)) == ["the trial balance is zero"]


@pytest.mark.parametrize(
    ("name", "payer", "payee"),
    [
        ("day-ahead energy is paid its LMP", of("SET-5", "GENCO"), of("SET-5", "TRADER")),
        ("RUC awards are paid their price", of("SET-11", "GENCO"), of("BCR-28", "CITY")),
        ("reserve awards are paid their price", of("SET-39", "GENCO"), of("SET-45", "CITY")),
        ("CRRs are paid their value", of("SET-13", "BANK"), of("SET-13", "CITY")),
        ("cost recovery pays the shortfall", of("BCR-25", "CITY"), of("BCR-29", "CITY")),
        ("surpluses go by Measured Demand", of("SET-10", "CITY"), of("SET-10", "COOP")),
        ("a pooled charge has one rate", of("SET-44", "CITY"), of("SET-44", "COOP")),
        ("imbalance energy is paid its LMP", of("SET-20", "GENCO"), of("SET-22", "GENCO")),
        ("load deviations pay the hourly price", of("SET-24", "CITY"), of("SET-22", "GENCO")),
        ("each pool is closed by its own allocation", of("SET-16", "CITY"), of("SET-29", "CITY")),
        ("neutrality is no more than rounding", of("SET-57", "CITY"), of("SET-16", "CITY")),
    ],
)
def test_a_pair_of_changes_that_cancel(name, payer, payee):
    found = failures(check_ledger, moved(payer, payee))
    assert name in found
    assert "the trial balance is zero" not in found


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("day-ahead energy is paid its LMP", dropped),
        ("each line has a party and a period", repeated),
        ("each line has a party and a period", lambda *line: rewritten(*line, party="COOP")),
    ],
)
def test_a_line_that_is_lost_repeated_or_misaddressed(name, spoil):
    assert name in failures(check_ledger, spoil(honest(), LINES, of("SET-5", "GENCO")))
