"""What a step of the trading day hands back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from market.plants.names import by_resource
from market.results.tables import MARKET_TABLES

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Report:
    """Rows for some of the result tables, and what the user should be told."""

    tables: Tables = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def merge(reports: Iterable[Report]) -> Report:
    """The market runs' reports as one, with every table and column, and no warning twice."""
    reports = list(reports)
    tables = {}
    for name, table in MARKET_TABLES.items():
        parts = [report.tables[name] for report in reports if len(report.tables.get(name, ()))]
        if "configuration" in table.names:
            parts = [by_resource(rows) for rows in parts]
        tables[name] = table.complete(pd.concat(parts, ignore_index=True) if parts else None)
    warnings = dict.fromkeys(warning for report in reports for warning in report.warnings)
    return Report(tables, tuple(warnings))
