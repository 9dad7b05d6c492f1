"""Results as one reader may see them. Sections get nothing else, so none can leak."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from cluster.results.results import Results
from cluster.sweeps.figures import Figures, comparison_figures
from market.case.case import Case


@dataclass(frozen=True, eq=False)
class View:
    """Every table and column is there. What an SC may not read is empty or blank."""

    results: Results
    sc: str | None = None

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self.results[table]

    def rows(self, table: str, market: str) -> pd.DataFrame:
        return self[table][self[table]["market"] == market]

    @property
    def case(self) -> Case:
        return self.results.case

    @property
    def hours(self) -> range:
        return range(1, self.case.day.hours + 1)

    @cached_property
    def totals(self) -> Figures:
        """The figures that a sweep compares. They are made of everybody's bids."""
        return {} if self.sc else comparison_figures(self.results)

    @cached_property
    def prices(self) -> dict[str, pd.DataFrame]:
        """The LMPs of each settled market that ran. A location that is cut off has none."""
        priced = self["lmps"].dropna(subset="lmp")
        found = {market: priced[priced["market"] == market] for market in ("ifm", "fmm", "rtd")}
        return {market: rows for market, rows in found.items() if len(rows)}

    @cached_property
    def bus_prices(self) -> dict[str, pd.DataFrame]:
        """An SC is not told which locations are buses, so it gets them all."""
        if self.sc:
            return self.prices
        buses = self.case["buses"]["bus"]
        return {market: rows[rows["location"].isin(buses)] for market, rows in self.prices.items()}

    @cached_property
    def binding(self) -> pd.DataFrame:
        """The limits that had a price in a settled market."""
        rows = self["constraints"]
        return rows[rows["market"].isin(list(self.prices)) & (rows["shadow_price"] > 0)]
