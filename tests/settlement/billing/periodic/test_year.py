"""A year's charges, and which of them wait for invoices of their own."""

from datetime import date

import pytest

from market.faults import InputError
from settlement.billing.journal import Account
from settlement.billing.periodic.volumes import nerc_demand_mwh

BILLS = "bill,charge,year,billed_on,amount_usd"
AFTER = date(2027, 2, 1)


def waiting_usd(books, account):
    rows = books.store.books.balances(account, by=("ref", "party"))
    return {(ref, party): cents / 100 for ref, party, cents in rows.to_numpy()}


@pytest.mark.long
def test_what_was_collected_above_the_cap_goes_back_to_those_who_paid_it(books):
    """SET-58: $260M against 2026's $250M, and then against an amended cap."""
    books.load(rates="charge,rate_usd sc_id,1500")
    books.july("A,gmc_charged,194998500 A,active,1", "B,gmc_charged,65000000")
    books.close()
    books.close("2026", AFTER)
    refund = {"A": -7.5e6, "B": -2.5e6, "ISO:grid_management": 10e6}
    assert books.usd("Grid management charge above the cap") == refund
    books.check_explanations()
    books.load(rates="charge,rate_usd gmc_cap,260e6")
    assert books.close("2026", AFTER).lines.empty


@pytest.mark.long
def test_ferc_is_paid_yearly_by_those_who_chose_to_and_trued_up_beyond_a_tenth(books):
    """SET-60, BIL-17: $100 is collected."""
    books.load(
        rates="charge,rate_usd ferc,0.1",
        ferc_elections="party,year,pays B,2025,yearly A,2027,yearly",
        outside_bills=f"{BILLS} F,ferc,2026,2027-01-20,110",
    )
    books.july("A,gross_load,750", "B,exports,250,TIE")
    books.close()
    assert books.usd("FERC charge") == {"A": 75, "ISO:ferc_trust": -75}
    assert "$10.00 more" in books.close("2026", AFTER).remarks[0]
    assert books.usd("FERC true-up") == {}
    books.load(outside_bills=f"{BILLS} F,ferc,2026,2027-01-20,80")
    books.close("2026", AFTER)
    assert waiting_usd(books, Account.UNBILLED_APART) == {
        ("ferc/2026/T+9B/charge", "B"): 25,
        ("ferc/2026/reissue-1/true_up", "A"): -15,
        ("ferc/2026/reissue-1/true_up", "B"): -5,
    }
    assert waiting_usd(books, Account.UNBILLED) == {("2026-07/T+9B", "A"): 75}
    books.check_explanations()


@pytest.mark.long
def test_outside_bills_fall_on_the_demand_of_two_years_before_as_each_comes(books):
    """SET-61, BIL-17: the final NERC invoice nets the preliminary one."""
    books.load(
        outside_bills=f"{BILLS} P,nerc_preliminary,2028,2027-08-01,400 "
        "W,nerc_final,2028,2027-11-15,440 R,frequency_response,2028,2028-03-01,40",
        rates="charge,rate_usd reliability_coordinator,0.5 reliability_coordinator_minimum,60",
    )
    with pytest.raises(InputError, match="metered demand of 2026, and the books have none"):
        books.close("2028", date(2027, 8, 20))
    books.july("A,gross_load,300 A,exports,9,TIE", "B,gross_load,7")
    books.day("2027-07-01", "G,active,1")
    books.load(nerc_demand="party,year,mwh B,2026,100 B,2025,1")
    assert nerc_demand_mwh(books.store.books, 2026).to_dict() == {"A": 300, "B": 100}
    for on in (date(2027, 8, 20), date(2027, 11, 20), date(2028, 3, 2)):
        books.close("2028", on)
    expected = {
        "nerc_preliminary/2028/T+9B": {"A": 300, "B": 100},
        "nerc_final/2028/reissue-1": {"A": 30, "B": 10},
        "frequency_response/2028/reissue-2": {"A": 30, "B": 10},
        "reliability_coordinator/2028/reissue-2": {"A": 150, "B": 60, "G": 60},
    }
    assert waiting_usd(books, Account.UNBILLED_APART) == {
        (f"{ref}/charge", party): usd
        for ref, owed in expected.items()
        for party, usd in owed.items()
    }
    assert waiting_usd(books, Account.UNBILLED) == {}
    books.check_explanations()
