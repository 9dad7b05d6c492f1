"""BIL-10, BIL-11, BIL-12: filing, deciding and recurring."""

import pandas as pd
import pytest

from cluster.billing.publishing import archived, publish
from market.faults import InputError
from settlement.billing.cycle.decisions import answer_recurrence, decide, request_recurrence
from settlement.billing.cycle.disputes import Upheld, standing_of, upheld, windows
from settlement.billing.cycle.filing import Claim, file_dispute
from settlement.billing.invoices.netting import issue
from settlement.billing.invoices.records import InvoiceRun
from settlement.billing.journal import Account, Entry, Item
from settlement.corrections.tables import ESTIMATED_METERS
from settlement.tables import STATEMENT_LINES
from tests.settlement.billing.invoices.books import DAY, cents, do, on, state, weekly

LINES = {("A", "Energy"): 100.0, ("A", "Losses"): 20.0, ("B", "Energy"): -120.0}
CHANGED = LINES | {("A", "Losses"): 30.0, ("B", "Energy"): -130.0}


def filed(store, day, item="Energy", against=DAY, party="A", **more):
    return do(store, file_dispute, against, Claim(party, item, "It is wrong", **more), on(day))


def test_example_1_from_filing_to_settlement(store, books):
    first = state(store, "06-03", LINES)
    file = "dispute", "file", f"{DAY}/T+9B", "--party", "A", "--item", "SET-5", "--reason", "Wrong"
    assert "closed on 2025-07-03" in books(*file, "--on", "2025-07-04", status=2)
    assert books("dispute", "list") == "There are no disputes."
    for day in ("2025-07-03", "2025-07-10"):
        told = books(*file, "--amount", "12.50", "--on", day)
        assert "D-1 is open" in told
        assert "decided by 2025-08-18" in told
    assert cents(weekly(store, "06-04"))["A"] == 12000
    assert "overdue" not in books("dispute", "list", "--on", "2025-08-18")
    assert "overdue" in books("dispute", "list", "--on", "2025-08-19")
    assert upheld(store.books, DAY) == []

    for _ in range(2):
        books("dispute", "decide", "D-1", "approve", "--award", "10", "--on", "2025-08-18")
    assert "never changes" in books("dispute", "decide", "D-1", "deny", status=2)
    assert upheld(store.books, DAY) == [Upheld("D-1", "A", 1000, settled=False)]
    lines = store.books.table(first.archive, "statement_lines")
    later = {"version": "T+70B", "number": 2, "on": on("08-28"), "disputes": ("D-1",)}
    publish(store, "test", first.model_copy(update=later), lines)
    assert upheld(store.books, DAY) == [Upheld("D-1", "A", 1000, settled=True)]
    assert "settled" in books("dispute", "list", "--period", DAY)
    assert books("dispute", "list", "--open") == "There are no open disputes."


def test_an_undisputed_statement_binds_its_party(store):
    state(store, "06-03", LINES)
    filed(store, "06-10")

    def status(day, party):
        return windows(store.books, DAY, on(day), party)[0].status

    assert [status("07-03", "B"), status("07-04", "B")] == ["open", "binding"]
    assert status("07-04", "A") == "disputed"
    do(store, decide, "D-1", "denied", on("07-04"))
    assert status("07-04", "A") == "binding"


def test_later_versions_leave_less_to_dispute(store):
    state(store, "06-03", LINES)
    state(store, "08-28", LINES)
    assert filed(store, "08-28").version == "T+70B"
    state(store, "2026-04-24", CHANGED)
    with pytest.raises(InputError, match="only its changed or new amounts"):
        filed(store, "2026-04-24")
    assert filed(store, "2026-04-24", "Losses").id == "D-2"
    state(store, "2027-06-01", LINES, version="T+24M")
    with pytest.raises(InputError, match="it is final"):
        filed(store, "2027-06-01", "Losses")


def test_what_names_nothing_is_refused(store):
    state(store, "06-03", LINES)
    for words, given in {
        "Did you mean 'Losses'": {"item": "Loses"},
        "no line for 'Z'": {"party": "Z"},
        r"Its versions are T\+9B": {"against": f"{DAY}/T+70B"},
        "no such statement": {"against": "2025-05-21"},
        "whose meter": {"item": "meter"},
        "no line for the resource": {"item": "meter", "resource": "G9"},
    }.items():
        with pytest.raises(InputError, match=words):
            filed(store, "06-10", **given)
    with pytest.raises(InputError, match="issued on 2025-06-03"):
        filed(store, "06-02")
    with pytest.raises(InputError, match="no such dispute"):
        do(store, decide, "D-1", "denied", on("07-04"))


def test_an_estimated_meter_is_not_open_to_dispute(store):
    rows = {"party": ["A", "B"], "resource": ["L", "G"], "hour": 2, "amount_usd": [1.0, -1.0]}
    lines = STATEMENT_LINES.complete(pd.DataFrame(rows))
    estimated = ESTIMATED_METERS.complete(pd.DataFrame({"resource": ["L"], "hour": [1]}))
    tables = {"statement_lines": lines, "estimated_meters": estimated}
    named = {"period": DAY, "version": "T+9B", "number": 1, "on": on("06-03")}
    publish(store, "test", archived(store, tables, **named), lines)
    with pytest.raises(InputError, match="estimated in hour 1"):
        filed(store, "06-10", "meter", resource="L")
    assert filed(store, "06-10", "meter", resource="L", hour=2).id == "D-1"


@pytest.mark.parametrize(("issues", "target"), [(1, "2026-02-20"), (2, "2026-12-20")])
def test_a_complex_dispute_has_9_or_19_months(store, issues, target):
    for day in ("06-03", "08-28")[:issues]:
        state(store, day, LINES)
    filed(store, day)
    assert do(store, decide, "D-1", "complex", on(day)).decide_by == on(target)
    decided = do(store, decide, "D-1", "approved", on(target))
    assert (decided.status, decided.is_overdue(on("2030-01-01"))) == ("approved", False)


def test_a_recurring_dispute_covers_statements_from_its_grant_for_90_days(store):
    state(store, "06-03", LINES)
    filed(store, "06-03")
    asked = do(store, request_recurrence, "D-1", "The formula is the same", on("06-03"))
    assert asked.recurrence.answer_by == on("06-10")
    state(store, "06-04", LINES, period="2025-05-21")
    with store.books.writing("test") as journal:
        granted = answer_recurrence(journal, "D-1", on("06-05"), grant=True)
    assert granted.recurrence.until == on("09-03")
    for period, day in (("05-22", "06-05"), ("08-20", "09-03"), ("08-21", "09-04")):
        state(store, day, LINES, period=f"2025-{period}")
    covered = [each.period for each in standing_of(store.books, "D-1").covers]
    assert covered == ["2025-05-22", "2025-08-20"]

    # Resolved first, so it never reaches the statement of 3 September.
    with pytest.raises(InputError, match="came after a decision"):
        do(store, decide, "D-1", "approved", on("07-01"), "", {"2025-08-20": 1})
    decided = do(store, decide, "D-1", "approved", on("07-01"), "", {"2025-05-22": 700})
    assert decided.to_resettle == [DAY, "2025-05-22"]
    assert upheld(store.books, "2025-05-22") == [Upheld("D-1", "A", 700, settled=False)]
    assert upheld(store.books, "2025-05-21") == upheld(store.books, "2025-08-20") == []


def test_a_grant_may_state_its_expiry(store, books):
    state(store, "06-03", LINES)
    filed(store, "06-03")
    recur = "dispute", "recur", "D-1", "--on", "2025-06-05"
    assert "has not asked" in books(*recur, "--grant", status=2)
    assert "answered by 2025-06-12" in books(*recur, "--reason", "Every day")
    assert "until 2025-06-30" in books(*recur, "--grant", "--until", "2025-06-30")
    assert "answered otherwise" in books(*recur, "--refuse", status=2)


def test_a_separate_invoice_has_its_own_window(store):
    run = InvoiceRun(on=on("08-01"), name="S1", due=on("08-31"), apart="nerc_preliminary")
    owed = [Entry(Account.UNBILLED_APART, "A", 5000, Item.FERC, "nerc_preliminary/2026")]
    with store.books.writing("test") as journal:
        (invoice,) = issue(journal, run, owed, dispute_by=on("08-11"), clerical_only=True)
    for words, day, item, party in (
        ("only a clerical error", "08-11", "SET-61", "A"),
        ("closed on 2025-08-11", "08-12", "clerical", "A"),
        ("no such statement or invoice", "08-11", "clerical", "B"),
    ):
        with pytest.raises(InputError, match=words):
            filed(store, day, item, invoice.number, party)
    assert filed(store, "08-11", "clerical", invoice.number).against == invoice.number
    assert do(store, decide, "D-1", "approved", on("08-12")).is_closed


def test_a_month_s_dispute_is_settled_by_closing_it_again_or_by_an_award_on_its_last_day(store):
    state(store, "06-13", LINES, period="2025-05")
    for item in ("Energy", "Losses"):
        filed(store, "06-13", item, "2025-05")
    assert do(store, decide, "D-1", "approved", on("06-16")).to_resettle == ["2025-05"]
    awarded = do(store, decide, "D-2", "approved", on("06-16"), "", {"": 900})
    assert awarded.to_resettle == ["2025-05-31"]
    assert Upheld("D-2", "A", 900, settled=False) in upheld(store.books, "2025-05-31")
    state(store, "09-10", CHANGED, period="2025-05")
    statuses = [standing_of(store.books, each).status for each in ("D-1", "D-2")]
    assert statuses == ["settled", "approved"]
