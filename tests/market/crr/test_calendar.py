from datetime import date

import pytest

from market.case.terms import Period, Term, business_day, holidays, periods_of
from market.faults import InputError
from tests.market.crr.rights import case


@pytest.mark.parametrize(
    ("term", "on_peak", "off_peak"),
    [
        ("2026-07", 26 * 16, 744 - 26 * 16),  # four Sundays and 4 July
        ("2026-11", 24 * 16, 721 - 24 * 16),  # five Sundays, Thanksgiving and a 25-hour day
        ("2026-Q1", 76 * 16, 2159 - 76 * 16),  # 13 Sundays, New Year and a 23-hour day
    ],
)
def test_hours_are_counted_as_they_fall(term, on_peak, off_peak):
    """CRR-4"""
    loaded = case(crrs="R,H,A,C,1")
    hours = [len(Period(Term(term), use).hours(loaded)) for use in ("on_peak", "off_peak")]
    assert hours == [on_peak, off_peak]


def test_a_holiday_on_a_sunday_moves_to_monday():
    days = {f"{day:%m-%d}" for day in holidays(2027)}
    assert days == {"01-01", "05-31", "07-05", "09-06", "11-25", "12-25"}


def test_business_days_skip_weekends_and_holidays():
    assert business_day(date(2026, 9, 10), -5, case(crrs="R,H,A,C,1").rules) == date(2026, 9, 2)


def test_a_year_is_its_four_seasons():
    loaded = case({"crr_term": 2027, "crr_time_of_use": "both"}, crrs="R,H,A,C,1")
    assert [str(period) for period in periods_of(loaded)][-3:] == [
        "2027-Q3 off_peak",
        "2027-Q4 on_peak",
        "2027-Q4 off_peak",
    ]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"crrs": "R,H,A,D,1"}, "crrs.csv, row 2, column sink: there is no bus .* 'D'"),
        ({"crr_bids": "X,H,D,A,1,1"}, "crr_bids.csv, row 2, column source: there is no .* 'D'"),
        ({"crrs": "R,H,A,C,1.25"}, r"column mw: 1.25 MW is finer than a CRR can be \(CRR-3\)"),
        ({"crrs": "+term R,H,A,C,1,July"}, "'July' is not a term"),
        ({"crrs": "+term,end_date R,H,A,C,1,2026-07,2026-06-30"}, "dates lie outside 2026-07"),
        ({"crrs": "+kind,multi_point R,H,A,C,1,option,M"}, "cannot be an option"),
        ({"crr_bids": "X,H,A,C,0,1 X,H,B,C,5,1"}, "row 3, column source: the rows of bid 'X'"),
        ({"crr_bids": "X,H,A,,5,1"}, "column sink: it is blank"),
        ({"crr_bids": "X,ISO:me,A,C,5,1"}, "market's own accounts"),
        (
            {"crr_outages": "constraint,kind,start_date AC,derate,2026-07-01"},
            "limit_mw: it is blank",
        ),
        (
            {
                "crr_auctions": "term,notice_date,open_date,close_date "
                "2026-07,2026-06-01,2026-06-07,2026-06-09"
            },
            r"less than 7 days' notice of 2026-06-07 \(CRR-21\)",
        ),
    ],
)
def test_bad_input_is_refused_by_name(tables, message):
    with pytest.raises(InputError, match=message):
        case(**tables)
