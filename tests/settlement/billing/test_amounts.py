"""The one way in which the books read dollars."""

import pytest

from market.faults import InputError
from settlement.billing.amounts import EITHER_SIGN, given_cents


def test_dollars_and_whole_cents_are_read_from_a_number_or_text():
    assert [given_cents(usd, "x") for usd in (19.99, " $1250.50", "7")] == [1999, 125_050, 700]
    assert given_cents("-0.07", "x", least_cents=EITHER_SIGN) == -7


@pytest.mark.parametrize("usd", [0, -1, 1.005, 1e12, "", "nan", "inf", "1,50"])
def test_anything_else_is_refused_and_never_rounded(usd):
    with pytest.raises(InputError, match="no amount of money"):
        given_cents(usd, "x")
