"""BIL-19 to BIL-28, through `gridclear cash`."""

import pytest

from settlement.billing.cash.terms import BANK_RATES
from settlement.billing.journal import Account
from tests.settlement.billing.cash.market import EXAMPLE, bill, give_shares, load, usd


@pytest.fixture
def cash(store, command, tmp_path):
    def run(words, status=0):
        result = command("cash", *words.split(), "--data", tmp_path)
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    bill(store, EXAMPLE, gmc={"E": 4_000})
    return run


def test_a_payment_after_ten_is_late(cash):
    paid = "receive --amount 5 --invoice W20250604-005 --on 2025-06-10"
    assert "late" not in cash(f"{paid} --reference F1 --time 10:00:00")
    assert "late payment 1 in 12 months, of $79,995" in cash(f"{paid} --reference F2 --time 10:01")


def test_a_file_of_receipts_is_entered_whole_or_not_at_all(store, cash, tmp_path):
    file = tmp_path / "bank.csv"
    good = "reference,amount_usd,invoice,time\nF1,80000,W20250604-005,10:00\n"
    file.write_text(f"{good}F2,5,W9,\nF3,1.005,W20250604-004,\nF4,1,W20250604-004,noon\n")
    told = cash(f"receive {file} --on 2025-06-10", status=2)
    assert "bank.csv, row 3, column invoice: invoice W9: the books have no such invoice" in told
    assert "row 4, column amount_usd" in told
    assert "row 5, column time" in told
    assert usd(store, Account.CASH) == {}
    file.write_text(good)
    assert "1 receipt entered: $80,000.00" in cash(f"receive {file} --on 2025-06-10")
    assert "a repeat" in cash(f"receive {file} --on 2025-06-11")
    assert usd(store, Account.CASH) == {"E": 80_000}


@pytest.mark.long
def test_a_default_from_its_payment_date_to_its_recovery(store, cash):
    give_shares(store, A=0.37, B=0.47, D=0.16)
    load(store, BANK_RATES, ("prepayment", "2025-01-01", 3.65))
    cash("receive --reference F1 --amount 80000 --invoice W20250604-005 --on 2025-06-10")
    assert "The next is W20250604, on 2025-06-10" in cash("clear --on 2025-06-09")
    assert "Borne by Party $ B 15,000.00 C 9,000.00" in cash("clear --on 2025-06-10")
    assert "W20250604-004 24,000.00 1 0.00 warning" in cash("standing D --on 2025-06-10")
    assert "A 37.0000" in cash("shares --on 2025-06-10")
    assert "A 10,571.43 0.00 14.80 10,586.23" in cash("allocate D --on 2025-06-10")
    assert "D owes $24,000.00" in cash("defaults")
    told = cash("receive --reference F2 --amount 25000 --invoice W20250604-004 --on 2025-06-20")
    assert "$48.00 of interest" in told
    assert "No default stands" in cash("recover --on 2025-06-20")
    assert "D 1.10" in cash("interest 2025-06 --on 2025-07-01")
    assert "was returned" in cash("refund D --reference F3 --amount 1001.10 --on 2025-07-01")
    told = cash("overpaid W20250604-001 --amount 5 --underpaid W20250604-002=5 --on 2025-06-11")
    assert "Returned by 2025-06-12" in told
    assert "$2.00 of interest" in cash(
        "underpaid W20250604-003 --amount 1000 --negligent --on 2025-06-27"
    )
    assert "no excess" in cash("year-end 2025 --on 2025-12-31")
    assert "surplus_level_usd" in cash("surplus --on 2025-12-31", status=2)
    assert "no such party" in cash("standing Z", status=2)
