"""The three bases of a quarter's default shares (BIL-24, tariff section 11.29.17.2.1)."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from settlement.billing.cash.accounts import is_fund
from settlement.billing.cash.terms import DEFAULT_HISTORY
from settlement.billing.invoices.records import Invoice
from settlement.billing.journal import Item, Journal
from settlement.billing.periodic.volumes import market_figures_mwh
from settlement.billing.statements import Statement
from settlement.billing.terms import terms

WEIGHTS = {"payable": 0.2, "invoiced": 0.3, "volume": 0.5}
NOT_INVOICED = (Item.GMC, Item.PASS_THROUGH)

# Quarters are counted from the year 0, so that they can be added and compared.
Quarter = int


def quarter_of(day: date) -> Quarter:
    return day.year * 4 + (day.month - 1) // 3


def quarter_name(quarter: Quarter) -> str:
    return f"{quarter // 4}-Q{quarter % 4 + 1}"


def rows_by_quarter(rows: pd.DataFrame) -> dict[Quarter, pd.DataFrame]:
    quarters = rows["year"] * 4 + rows["quarter"] - 1
    return {int(quarter): rows[quarters == quarter] for quarter in quarters.unique()}


@dataclass(frozen=True)
class History:
    """The quarters that the operator gave, and the invoices and months that the books hold."""

    journal: Journal
    given: dict[Quarter, pd.DataFrame]
    invoices: dict[Quarter, list[Invoice]]
    months: dict[Quarter, set[str]]

    @classmethod
    def of(cls, journal: Journal, on: date) -> "History":
        history = cls(journal, rows_by_quarter(terms(journal, DEFAULT_HISTORY)), {}, {})
        for invoice in journal.all(Invoice):
            if invoice.on <= on:
                history.invoices.setdefault(quarter_of(invoice.on), []).append(invoice)
        for statement in journal.all(Statement):
            if statement.on <= on and statement.period.count("-") == 2:
                quarter = quarter_of(date.fromisoformat(statement.period))
                history.months.setdefault(quarter, set()).add(statement.period[:7])
        return history

    @property
    def quarters(self) -> list[Quarter]:
        return sorted({*self.given, *self.invoices, *self.months})

    def first_quarters(self) -> dict[str, Quarter]:
        """The first in which each party has an invoice or a row of history."""
        first: dict[str, Quarter] = {}
        for quarter in reversed(self.quarters):
            first |= {each.party: quarter for each in self.invoices.get(quarter, ())}
            if quarter in self.given:
                first |= dict.fromkeys(self.given[quarter]["party"], quarter)
        return first

    def shares(self, quarter: Quarter, billed: Mapping[str, str]) -> dict[str, float]:
        """The blended shares, with each id's figures netted into the id that is `billed` for it."""
        bases = self._bases(quarter, billed)
        blended: dict[str, float] = {}
        for name, weight in WEIGHTS.items():
            figures = {party: value for party, value in bases[name].items() if value > 0}
            whole = sum(figures.values())
            for party, value in figures.items():
                blended[party] = blended.get(party, 0) + weight * value / whole
        # A base that nobody has leaves its weight to the others.
        whole = sum(blended.values())
        return {party: share / whole for party, share in blended.items()}

    def _bases(self, quarter: Quarter, billed: Mapping[str, str]) -> dict[str, dict[str, float]]:
        if quarter not in self.given:
            volume = self._volumes_mwh(quarter, billed)
            return {**_invoice_bases(self.invoices.get(quarter, []), billed), "volume": volume}
        rows = self.given[quarter]
        ids = [billed.get(party, party) for party in rows["party"]]
        columns = {"payable": "payable_usd", "invoiced": "invoiced_usd", "volume": "volume_mwh"}
        return {
            name: _by_party(rows[column].groupby(ids).sum()) for name, column in columns.items()
        }

    def _volumes_mwh(self, quarter: Quarter, billed: Mapping[str, str]) -> dict[str, float]:
        months, mean = sorted(self.months.get(quarter, ())), dict[str, float]()
        for month in months:
            figures = market_figures_mwh(self.journal, month)
            if figures.empty:
                continue
            netted = figures.groupby([billed.get(party, party) for party in figures.index]).sum()
            for party, mwh in _by_party(netted.max(axis="columns")).items():
                mean[party] = mean.get(party, 0) + mwh / len(months)
        return mean


def _by_party(values: "pd.Series[float]") -> dict[str, float]:
    return {str(party): float(value) for party, value in values.items() if not is_fund(str(party))}


def _invoice_bases(
    invoices: list[Invoice], billed: Mapping[str, str]
) -> dict[str, dict[str, float]]:
    net: Counter[tuple[str, str]] = Counter()
    counted: Counter[tuple[str, str]] = Counter()
    for invoice in invoices:
        place = billed.get(invoice.party, invoice.party), invoice.run
        net[place] += invoice.cents
        counted[place] += sum(line.cents for line in invoice.lines if line.item not in NOT_INVOICED)
    payable: dict[str, float] = {}
    invoiced: dict[str, float] = {}
    for (party, run), cents in net.items():
        payable[party] = payable.get(party, 0) + max(-cents, 0)
        invoiced[party] = invoiced.get(party, 0) + abs(counted[party, run])
    return {"payable": payable, "invoiced": invoiced}
