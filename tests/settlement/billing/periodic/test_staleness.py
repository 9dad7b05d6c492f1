"""BIL-7: a closed period is named once its days or its terms have moved on."""

from settlement.billing.periodic.staleness import stale_warnings

JULY = "2026-07/T+9B is stale: 2 lines would change. Close 2026-07 again."


def test_a_resettled_day_makes_its_month_stale_until_it_is_closed_again(books, command, tmp_path):
    """A's line and the FERC trust's change with A's load."""
    books.load(rates="charge,rate_usd ferc,0.1")
    books.july("A,gross_load,100")
    books.close()
    books.day("2026-07-30", "A,gross_load,90", "T+70B")
    assert stale_warnings(books.store.books, ["2026-07-30"]) == [JULY]
    assert stale_warnings(books.store.books, ["2026-08-01"]) == []
    audit = command("books", "audit", "--data", tmp_path)
    assert audit.exit_code == 0 and JULY in audit.output
    assert JULY in command("close", "2026", "--on", "2026-10-20", "--data", tmp_path).output
    books.close()
    assert stale_warnings(books.store.books) == []
    books.load(rates="charge,from_date,rate_usd access,2026-07-31,1")
    [warning] = stale_warnings(books.store.books)
    assert "may be stale, but no `access` rate is in force on 2026-07-30" in warning
