"""Results as one reader may see them. Sections get nothing else, so none can leak."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from api.tables.visibility import OWN_ROWS, visible_tables
from cluster.results.results import Results, tables_of
from cluster.sweeps.figures import Figures, comparison_figures
from market.case.case import Case

PUBLIC_SUMMARY = ("trading_day", "through", "process")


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


def view_of(results: Results, sc: str | None = None) -> View:
    """An SC keeps what the table routes would give it, and of the case only its own resources."""
    if sc is None:
        return View(results)
    case, definitions = results.case, tables_of(results.summary)
    resources, holders = (
        case[name][case[name]["sc"] == sc] for name in ("resources", "crr_holders")
    )
    own = {"resource": list(resources["resource"]), "holder": [sc, *holders["holder"]]}
    tables = {name: table.complete() for name, table in definitions.items()}
    for name, visible in visible_tables(sc, definitions).items():
        rows = results[name][list(visible.names)]
        if column := OWN_ROWS.get(name):
            rows = rows[rows[column].isin(own.get(column, [sc]))]
        tables[name] = definitions[name].complete(rows)
    inputs = {name: rows.iloc[:0] for name, rows in case.tables.items()} | {"resources": resources}
    summary = {key: results.summary[key] for key in PUBLIC_SUMMARY if key in results.summary}
    narrowed = replace(case, tables=inputs, warnings=())
    return View(Results(narrowed, tables, {**summary, "warnings": []}), sc)
