"""examples/month, through its commands. docs/books.md works out the figures."""

import shlex
from contextlib import chdir
from datetime import date
from pathlib import Path

import pytest
from typer.testing import CliRunner

from cluster.billing.publishing import publish
from cluster.store.store import Store
from gridclear.cli.commands import app
from gridclear.cli.serve import DEFAULT_DATA
from settlement.billing.audit import audit_books
from settlement.billing.cycle.calendar import Calendar
from settlement.billing.cycle.disputes import standing_of
from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Account
from settlement.billing.statements import Statement, versions

MONTH = Path(__file__).parents[2] / "examples" / "month"
THREE_DAYS = {"run": ("--days", "3"), "resettle": ("--to", "2026-02-03")}
# Energy at $40, and $0.50 of GMC on each metered MWh.
DAY_USD = {"CITY": 240 * 40.5, "MILL": 120 * 40.5, "RIVER": 240 * -39.5, "VALLEY": 120 * -39.5}
INVOICES_USD = {
    "W20260218": [4 * usd for usd in DAY_USD.values()],
    **{f"W2026{run}": [7 * usd for usd in DAY_USD.values()] for run in ("0225", "0304", "0311")},
    "W20260318": [3 * usd + 1500 for usd in DAY_USD.values()],
    # Shares of 13,220, less cuts of a third, with 7 days' interest; and MILL's penalty.
    "W20260325": [8262.50 + 11.57, 1000, 3305 - 8980 - 7.95, 1652.50 - 4240 - 3.62],
    # 7 days' interest on 13,220, of which 4.63 and 2.31 are dropped.
    "W20260401": [-11.57, 18.51, 0, 0],
    # Each difference bears 36 days' interest, and then 48 on the sum.
    "W20260513": [
        486 + 8.20 + 480 + 8.10 + 200 + 3.37,
        240 + 4.05 + 100 + 1.69,
        -480 - 8.10 - 300 - 5.06,
        -474 - 7.99 - 240 - 4.05,
    ],
}
DIFFERENCES_USD = {
    "2026-02-01": {"CITY": 12 * 40.5, "VALLEY": 12 * -39.5, "ISO:grid_management": -12},
    "2026-02-02": {"CITY": 480, "MILL": 240, "RIVER": -480, "VALLEY": -240},
    "2026-02-03": {"CITY": 200, "MILL": 100, "RIVER": -300},
}


def commands():
    script = (MONTH / "run.sh").read_text().replace("\\\n", "").splitlines()
    lines = [shlex.split(line)[1:] for line in script if line.startswith("gridclear ")]
    return [[word.replace("$month", str(MONTH)) for word in line] for line in lines]


def run(*words):
    done = CliRunner(env={"COLUMNS": "100"}).invoke(app, words, catch_exceptions=False)
    print("$ gridclear", shlex.join(words), f"\n{done.output}")
    assert done.exit_code == 0


def publish_the_other_days():
    """Only three days are corrected, and only they are cleared and settled. The rest are alike."""
    with Store.open(DEFAULT_DATA) as store:
        (third,) = versions(store.books, "2026-02-03")
        lines = store.books.table(third.archive, "statement_lines")
        for day in (date(2026, 2, number) for number in range(4, 29)):
            named = {"period": str(day), "on": Calendar().business_days_after(day, 9)}
            publish(store, "test", third.model_copy(update=named), lines)


def usd(rows):
    return {party: cents / 100 for party, cents in rows.groupby("party")["cents"].sum().items()}


@pytest.mark.long
def test_the_example_month_adds_up(tmp_path):
    with chdir(tmp_path):
        for words in commands():
            run(*words, *THREE_DAYS.get(words[0], ()))
            if words[0] == "settle":
                publish_the_other_days()

    with Store.open(tmp_path / DEFAULT_DATA) as store:
        books, invoiced = store.books, {}
        for invoice in books.all(Invoice):
            invoiced.setdefault(invoice.run, []).append(invoice.cents)
        assert invoiced == {
            name: [round(each * 100) for each in amounts] for name, amounts in INVOICES_USD.items()
        }
        later = [each for each in books.all(Statement) if each.number > 1]
        changes = {each.period: usd(books.entries(kind=Statement, key=each.key)) for each in later}
        assert changes == DIFFERENCES_USD
        assert standing_of(books, "D-1").status == "settled"

        # The GMC of 28 days, 4 SC ids and the corrected meters, with the last one's interest.
        funds = {
            "grid_management": 28 * 360 + 6000 + 12.21,
            "penalty_reserve": 1000,
            "reserve": 6.94,
        }
        assert usd(books.balances(Account.FUND)) == pytest.approx(
            {f"ISO:{name}": -held for name, held in funds.items()}, abs=1e-6
        )
        assert set(books.balances()["account"]) == {Account.FUND, Account.CASH}
        cash = audit_books(books).cash_cents
        assert cash["In"] - cash["Out"] == round(sum(funds.values()) * 100)
