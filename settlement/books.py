"""The whole market's postings and totals: the reduce step of SET-4."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from market.case.case import Case
from market.results.report import Tables
from network.arrays import Floats, Ints
from settlement.demand import measured_demand_mwh
from settlement.inputs.sheet import Sheet, names_in
from settlement.ledger import Charge, Payers, Posting, post_cents
from settlement.money import allocate, to_cents
from settlement.periods import Period, total
from settlement.portfolio import Portfolio
from settlement.quantities import positive

# A quantity by resource that a pooled charge needs summed by SC.
Determinant = Callable[[Portfolio], Floats]


@dataclass(frozen=True)
class Books:
    case: Case
    tables: Tables
    market: Portfolio
    scs: Payers
    determinants: Mapping[Determinant, Floats]
    # Everything posted so far. A pooled charge sees the charges that are listed before it.
    postings: list[Posting]

    @property
    def has_real_time(self) -> bool:
        return self.market.has_real_time

    @property
    def hours(self) -> int:
        return self.case.day.hours

    def sheet(self, table: str, key: str) -> Sheet:
        """A result table, with a row for each name in its `key` column."""
        return Sheet.of(self.tables, table, key, names_in(self.tables[table][key]), self.hours)

    def forecasts(self, market: str) -> Sheet:
        """The demand that a run had to meet, by location."""
        return self.sheet("demand", "location").during(market)

    def by_sc(self, determinant: Determinant, period: Period | None = None) -> Floats:
        """As [SC, ..., time], summed into `period` if one is given."""
        values = self.determinants[determinant]
        return values if period is None else total(values, period.count(self.hours))

    def pool(self, charges: Collection[Charge], period: Period) -> Ints:
        """The cents that these charges have collected in each period; negative if they paid."""
        return self._sum(charges, period, lambda posting: posting.cents.sum(axis=0))

    def congestion(self, charges: Collection[Charge], period: Period) -> Ints:
        """The cents of that pool that the congestion components of its prices collected."""
        return to_cents(self._sum(charges, period, lambda lines: lines.congestion_microusd) / 1e6)

    def losses(self, charges: Collection[Charge], period: Period) -> Ints:
        """The cents of that pool that the loss components of its prices collected."""
        return to_cents(self._sum(charges, period, lambda lines: lines.loss_microusd) / 1e6)

    def base(self, period: Period, base: Floats | None = None) -> Floats:
        """What a pool is shared by (SET-2): `base`, else Measured Demand, else the day's."""
        demand_mwh = self.by_sc(measured_demand_mwh, period)
        chosen = positive(demand_mwh if base is None else base)
        for fallback in (demand_mwh, self.by_sc(measured_demand_mwh, Period.DAY)):
            chosen = np.where(chosen.any(axis=0), chosen, positive(fallback))
        return chosen

    def allocate(self, charge: Charge, cents: Ints, base: Floats | None = None) -> Posting:
        """Charge the SCs these cents in each period, or pay them if negative (SET-2)."""
        base = self.base(charge.period, base)
        return post_cents(charge, self.scs, -base, allocate(cents, base))

    def _sum(
        self, charges: Collection[Charge], period: Period, part: Callable[[Posting], Ints | int]
    ) -> Ints:
        sums = np.zeros(period.count(self.hours), dtype=np.int64)
        for posting in self.postings:
            if posting.charge in charges:
                by_period = np.broadcast_to(part(posting), posting.cents.shape[1])
                sums += total(by_period, len(sums))
        return sums
