"""Simple interest at the bank's rates (BIL-19, BIL-27)."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from settlement.billing.cash.terms import BANK_RATES
from settlement.billing.journal import Journal, refusal
from settlement.billing.settings import settings
from settlement.billing.terms import terms


class BankRate:
    def __init__(self, journal: Journal, name: str) -> None:
        rows = terms(journal, BANK_RATES)
        rows = rows[rows["rate"] == name].sort_values("start")
        divisor = 100 * settings(journal).interest_days_per_year
        self._name = name
        self._starts = [date.fromisoformat(start) for start in rows["start"]]
        self._daily = [Fraction(str(percent)) / divisor for percent in rows["annual_percent"]]

    def interest_cents(self, cents_by_day: Mapping[date, int]) -> int:
        """On each day's balance, rounded once."""
        exact = sum(cents * self._on(day) for day, cents in cents_by_day.items() if cents > 0)
        return int(exact + Fraction(1, 2))

    def _on(self, day: date) -> Fraction:
        if not (place := bisect_right(self._starts, day)):
            cure = f"Add it to {BANK_RATES.name}.csv, and run `gridclear books load`"
            raise refusal(BANK_RATES.name, f"there is no {self._name} rate for {day}", cure)
        return self._daily[place - 1]
