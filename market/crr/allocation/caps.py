"""What each LSE may nominate in a tier (CRR-11, CRR-12, CRR-17)."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from market.case.case import Case
from market.case.tables.grid import LAP_KINDS
from market.case.terms import Period
from market.crr.allocation.eligibility import LSE
from market.crr.book import Book

PATH = ["holder", "source", "sink"]
SEASON_TIERS, MONTH_TIERS = 3, 2
# Shares of the eligible quantity, each for a tier and those before it together.
FIRST_YEAR_SHARES = {1: 0.5, 2: 0.75, 3: 1.0}
HALF = 0.5
SECOND_YEAR_PRIORITY, LATER_PRIORITY = 0.33, 0.66


def last_tier(period: Period) -> int:
    return SEASON_TIERS if period.term.is_season else MONTH_TIERS


@dataclass(frozen=True)
class Tier:
    """One tier, seen as it opens."""

    book: Book
    period: Period
    number: int
    # From `eligibility`.
    lses: pd.DataFrame

    @property
    def case(self) -> Case:
        return self.book.case

    @property
    def is_last(self) -> bool:
        return self.number == last_tier(self.period)

    @property
    def is_priority(self) -> bool:
        return self.number == 1 and self.period.term.is_season and self.case.rules.crr_year > 1

    @property
    def columns(self) -> dict[str, str | int]:
        return {**self.period.columns, "tier": self.number}

    def allocated(self, period: Period) -> pd.DataFrame:
        """The register's allocations for a period, whoever holds them now."""
        rows = period.among(self.book.register)
        return rows[rows["origin"] == "allocation"]

    def lap_of(self, rows: pd.DataFrame) -> "pd.Series[str]":
        """The holder's LAP that each sink is, or is a sub-LAP of; else blank (CRR-10)."""
        laps = self.case["aggregates"][self.case["aggregates"]["kind"].isin(LAP_KINDS)]
        buses = {name: set(part["bus"]) for name, part in laps.groupby("aggregate")}

        def lap(holder: str, sink: str) -> str:
            if (holder, sink) in self.lses.index:
                return sink
            own = (name for lse, name in self.lses.index if lse == holder and name in buses)
            return next((n for n in own if sink in buses and buses[sink] <= buses[n]), "")

        return pd.Series(list(map(lap, rows["holder"], rows["sink"])), rows.index, dtype="str")

    def by_lse(self, rows: pd.DataFrame) -> "pd.Series[float]":
        """The rows' MW, with a sub-LAP's counted at its LAP."""
        mw = rows.assign(sink=self.lap_of(rows)).groupby(LSE)["mw"].sum()
        return mw.reindex(self.lses.index, fill_value=0.0)

    @cached_property
    def renewable(self) -> pd.DataFrame:
        """Last year's allocation by path: the `mw` that may be renewed, and the `released_mw`."""
        rows = self.allocated(Period(self.period.term.a_year_before, self.period.time_of_use))
        paths = rows.groupby(PATH, as_index=False)[["mw"]].sum()
        kept = (1 - self._migrations["share"]).groupby(
            [self._migrations["loser"], self._migrations["sink"]]
        )
        share = kept.prod().to_dict()
        laps = self.lap_of(paths).replace("", None).fillna(paths["sink"])
        kept_mw = paths["mw"] * [
            share.get(lse, 1.0) for lse in zip(paths["holder"], laps, strict=True)
        ]
        return paths.assign(mw=kept_mw, released_mw=paths["mw"] - kept_mw, lap=laps)

    @cached_property
    def cap_mw(self) -> "pd.Series[float]":
        eligible_mw, term = self.lses["eligible_mw"], self.period.term
        earlier_mw = self.by_lse(self.allocated(self.period))
        year = self.case.rules.crr_year
        if not term.is_season:
            annual_mw = self.by_lse(self.allocated(Period(term.season, self.period.time_of_use)))
            cap_mw = eligible_mw - annual_mw - earlier_mw
            cap_mw = cap_mw if self.is_last else cap_mw.clip(upper=HALF * eligible_mw)
        elif year == 1 or self.is_last:
            cap_mw = FIRST_YEAR_SHARES[self.number] * eligible_mw - earlier_mw
        elif self.is_priority:
            share = SECOND_YEAR_PRIORITY if year == 2 else LATER_PRIORITY
            cap_mw = self.by_lse(self.renewable).clip(upper=share * eligible_mw)
        else:
            cap_mw = HALF * (eligible_mw + self._gained_mw()) - earlier_mw
        return self.book.round_down(cap_mw.clip(lower=0))

    @cached_property
    def _migrations(self) -> pd.DataFrame:
        """Those of the year before the term's."""
        rows = self.case["crr_migrations"]
        return rows[rows["start_date"].str.startswith(str(self.period.term.first.year - 1))]

    def _gained_mw(self) -> "pd.Series[float]":
        gained_mw, lost_mw = (
            self.by_lse(self._migrations.rename(columns={side: "holder"}))
            for side in ("gainer", "loser")
        )
        return (gained_mw - lost_mw).clip(lower=0)
