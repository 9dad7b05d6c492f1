"""BIL-1, BIL-2, BIL-3, BIL-8, BIL-9: business days, and the versions that they time."""

import random
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from market.faults import InputError
from settlement.billing.cycle.calendar import Calendar
from settlement.billing.cycle.payments_calendar import payments_calendar
from settlement.billing.cycle.versions import check_meter_data, check_version, next_version
from tests.settlement.billing.invoices.books import DAY, cents, on, state, weekly

ISSUES = {"T+9B": "06-03", "T+70B": "08-28", "T+11M": "2026-04-24"}
CLOSED_2025 = ["01-01", "01-20", "05-26", "07-04", "09-01", "11-27", "11-28", "12-25"]


def publish_through(store, last):
    for version, day in ISSUES.items():
        state(store, day, {"A": 100.0, "B": -100.0}, version=version)
        if version == last:
            return


def test_the_iso_is_open_on_some_federal_holidays():
    calendar, weekdays = Calendar(), pd.bdate_range("2025-01-01", "2025-12-31").date
    assert [f"{day:%m-%d}" for day in weekdays if not calendar.is_open(day)] == CLOSED_2025
    only_federal = [day for day in weekdays if calendar.is_open(day)]
    only_federal = [f"{day:%m-%d}" for day in only_federal if calendar.is_federal_holiday(day)]
    assert only_federal == ["02-17", "06-19", "10-13", "11-11"]
    assert calendar.business_days_after(on("06-18"), 1) == on("06-19")
    assert calendar.federal_business_days_after(on("06-18"), 1) == on("06-20")


def test_a_weekend_holiday_moves_to_the_nearest_weekday_even_across_the_year_s_end():
    assert not any(
        Calendar().is_open(on(day)) for day in ("2021-12-31", "2021-07-05", "2026-07-03")
    )


def test_a_holiday_puts_off_the_weekly_run_and_the_payment():
    calendar = Calendar()
    days = [calendar.invoice_date(date(2024, 6, day)).day for day in (18, 19, 20, 21)]
    assert days == [20, 20, 20, 26]
    # The fourth business day is Veterans Day.
    assert calendar.payment_date(on("11-05")) == on("11-12")


def test_counting_agrees_with_numpy():
    chance, closed = random.Random(1), [f"2025-{day}" for day in CLOSED_2025]
    for _ in range(200):
        day, days = on("01-02") + timedelta(chance.randrange(200)), chance.randint(1, 100)
        expected = np.busday_offset(day, days, roll="backward", holidays=closed)
        assert Calendar().business_days_after(day, days) == expected


def test_example_1_in_the_payments_calendar(store):
    rows = payments_calendar(store.books, DAY).set_index("version")
    dates = rows.loc["T+9B", ["meters_due", "issued", "disputes_close", "invoiced", "payment"]]
    assert dates.tolist() == [
        f"2025-{day}" for day in ("05-30", "06-03", "07-03", "06-04", "06-10")
    ]
    assert rows.loc["T+70B", "issued"] == "2025-08-28"
    assert rows["optional"].tolist() == [False, False, True, True, True]
    assert rows.loc["T+24M", "disputes_close"] == ""


def test_the_old_cycle(store):
    rows = payments_calendar(store.books, "2020-06-01").set_index("version")
    assert list(rows.index) == ["T+3B", "T+12B", "T+55B", "T+9M", "T+18M", "T+33M", "T+36M"]
    assert rows.loc["T+3B", ["issued", "disputes_close"]].tolist() == ["2020-06-04", ""]
    # 14 business days, over the Friday that stands for 4 July.
    assert rows.loc["T+12B", ["issued", "disputes_close"]].tolist() == ["2020-06-17", "2020-07-08"]
    last = on(rows.loc["T+9M", "meters_due"])
    check_meter_data(store.books, "2020-06-01", last)
    with pytest.raises(InputError, match=r"T\+172B"):
        check_meter_data(store.books, "2020-06-01", last + timedelta(1))


def test_a_loaded_holiday_moves_the_calendar(books, tmp_path):
    (tmp_path / "holidays.csv").write_text("date,closed,federal\n2025-05-26,no,yes\n")
    books("books", "load", tmp_path / "holidays.csv")
    assert "T+9B 2025-05-29 2025-06-02" in books("books", "calendar", DAY)
    told = books("books", "calendar", 2025, "--version", "T+9B", "--out", tmp_path / "year.csv")
    assert "final by 2024-10-31" in told
    assert len(pd.read_csv(tmp_path / "year.csv")) == 365
    assert "no trading day" in books("books", "calendar", "2025-13", status=2)


def test_versions_come_in_order(store):
    def refused(version, words, day="2027-07-01"):
        with pytest.raises(InputError, match=words):
            check_version(store.books, DAY, version, on(day))

    refused("T+70B", r"T\+9B comes first")
    refused("T+9B", "its period ends", "05-19")
    refused("T+12B", "no such version")
    publish_through(store, "T+70B")
    assert next_version(store.books, DAY).name == "T+11M"
    refused("T+11M", r"T\+70B was issued on 2025-08-28", "08-27")
    state(store, "2027-03-01", {"A": 1.0, "B": -1.0}, version="T+21M")
    refused("T+11M", "a later version")
    state(store, "2027-06-01", {"A": 1.0, "B": -1.0}, version="T+24M")
    refused("T+11M", "final version")
    refused("directed-1", "needs a market notice")
    assert check_version(store.books, DAY, "T+9B", on("2027-07-01")).name == "T+9B"


def test_a_reissue_needs_a_large_error_raised_in_time_and_30_days(store, books):
    def notice(usd, raised, status):
        error = "--misassessed", usd, "--raised", raised, "--on", "2026-06-01"
        return books("books", "notice", DAY, "--reason", "Lost data", *error, status=status)

    publish_through(store, "T+70B")
    assert "only T+11M" in notice("2000000", "2025-09-01", 2)
    state(store, ISSUES["T+11M"], {"A": 1.0, "B": -1.0})
    assert "not more than $1,000,000" in notice("1000000", "2026-05-01", 2)
    assert "closed on 2026-05-27" in notice("1000000.01", "2026-05-28", 2)
    for _ in range(2):
        assert "reissue-1 from 2026-07-01" in notice("1000000.01", "2026-05-27", 0)
    with pytest.raises(InputError, match="no sooner than 2026-07-01"):
        check_version(store.books, DAY, "reissue-1", on("2026-06-30"))
    assert check_version(store.books, DAY, "reissue-1", on("2026-07-01")).business_days is None
    listed = books("books", "notices")
    assert "optional" in listed
    assert "reissue-1" in listed
    state(store, "2027-03-01", {"A": 1.0, "B": -1.0}, version="T+21M")
    with pytest.raises(InputError, match="has replaced"):
        check_version(store.books, DAY, "reissue-1", on("2027-03-02"))


def test_the_requester_of_a_directed_rerun_pays_for_it_once(store, books):
    publish_through(store, "T+9B")
    notice = "books", "notice", DAY, "--reason", "Refund", "--order", "ER25-1", "--on", "2025-06-03"
    assert "go together" in books(*notice, "--requester", "A", status=2)
    assert "no party 'Z'" in books(*notice, "--requester", "Z", "--cost", "1", status=2)
    for _ in range(2):
        assert "directed-1" in books(*notice, "--requester", "A", "--cost", "500")
    assert check_version(store.books, DAY, "directed-1", on("06-03")).optional
    assert cents(weekly(store, "06-04")) == {"A": 60000, "B": -10000}
