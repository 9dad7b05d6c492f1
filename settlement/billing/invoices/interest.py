"""Interest at FERC's quarterly rates (BIL-16, tariff section 11.29.7.2)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from settlement.billing.invoices.terms import INTEREST_RATES
from settlement.billing.journal import Journal, refusal
from settlement.billing.settings import settings
from settlement.billing.terms import terms

MONTHS_PER_QUARTER = 3
Quarter = tuple[int, int]


@dataclass(frozen=True)
class InterestRates:
    daily: Mapping[Quarter, Fraction]

    def interest_cents(self, cents: int, start: date, end: date) -> int:
        """The first day counts and the last does not. Each quarter's is rounded, and compounds."""
        if not cents:
            return 0
        owed = abs(int(cents))
        for quarter, days in _days_by_quarter(start, end):
            owed += int(owed * self._rate(quarter) * days + Fraction(1, 2))
        return (owed if cents > 0 else -owed) - int(cents)

    def _rate(self, quarter: Quarter) -> Fraction:
        if quarter not in self.daily:
            problem = "there is no rate for {} quarter {} (BIL-16)".format(*quarter)
            cure = f"Add it to {INTEREST_RATES.name}.csv, and run `gridclear books load`"
            raise refusal(INTEREST_RATES.name, problem, cure)
        return self.daily[quarter]


def interest_rates(journal: Journal) -> InterestRates:
    divisor = 100 * settings(journal).interest_days_per_year
    rows = terms(journal, INTEREST_RATES).to_dict("records")
    # Through its digits, so that 8.1% is 81/1000 and not the nearest binary fraction.
    return InterestRates(
        {(r["year"], r["quarter"]): Fraction(str(r["annual_percent"])) / divisor for r in rows}
    )


def interest_cents(journal: Journal, cents: int, start: date, end: date) -> int:
    """With the sign of `cents`. For many amounts, keep `interest_rates(journal)` instead."""
    return interest_rates(journal).interest_cents(cents, start, end)


def _days_by_quarter(start: date, end: date) -> Iterator[tuple[Quarter, int]]:
    while start < end:
        quarter = (start.month - 1) // MONTHS_PER_QUARTER + 1
        years, month = divmod(quarter * MONTHS_PER_QUARTER, 12)
        stop = min(end, date(start.year + years, month + 1, 1))
        yield (start.year, quarter), (stop - start).days
        start = stop
