"""The state that a CRR process works on: the rights held, the register, and what it reports."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.tables.crr import CRRS, REGISTER, STEPS_PER_MW
from market.results.report import Report
from market.results.tables.crr import CRR_TABLES

Mw = TypeVar("Mw", float, "pd.Series[float]")
DECIMALS = 6
NOTICED = ["origin", "holder", "seller", "source", "sink", "mw", "term", "time_of_use"]


class Book:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.crrs = case["crrs"].reset_index(drop=True)
        self.register = case["crr_register"].reset_index(drop=True)
        self.warnings: list[str] = []
        self._names = set(self.crrs["crr"])
        self._parts: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def round_down(self, mw: Mw) -> Mw:
        """To 0.1 MW, allowing for the solver's tolerance (CRR-3)."""
        steps: Any = np.floor((mw + self.case.rules.crr_rounding_mw) * STEPS_PER_MW)
        rounded: Mw = steps / STEPS_PER_MW
        return rounded

    def new_name(self, wanted: str) -> str:
        """A CRR name that no other has."""
        others = (f"{wanted}.{number}" for number in count(2))
        name = next(n for n in others if n not in self._names) if wanted in self._names else wanted
        self._names.add(name)
        return name

    def issue(self, awards: pd.DataFrame) -> None:
        """Turn awards into rights, each named after its period and its `bid`."""
        awards = awards[awards["mw"] > 0]
        wanted = zip(awards["term"], awards["time_of_use"], awards["bid"], strict=True)
        names = [self.new_name(" ".join(parts)) for parts in wanted]
        rights = awards[awards.columns.intersection(CRRS.names)].assign(crr=names)
        self.crrs = pd.concat([self.crrs, CRRS.complete(rights)], ignore_index=True)

    def record(self, entries: pd.DataFrame, publish_by: str = "") -> None:
        """Add to the register. All but allocations are public (CRR-19, CRR-25)."""
        entries = REGISTER.complete(entries[entries.columns.intersection(REGISTER.names)])
        self.register = pd.concat([self.register, entries], ignore_index=True)
        public = entries[entries["origin"] != "allocation"]
        self.add("crr_notices", public[[*NOTICED, "start_date", "end_date"]], publish_by=publish_by)

    def add(self, table: str, rows: pd.DataFrame, **constants: Any) -> None:
        """Rows for a result table. Columns that it does not have are dropped."""
        if len(rows):
            rows, definition = rows.assign(**constants), CRR_TABLES[table]
            kept = rows[rows.columns.intersection(definition.names)].reset_index(drop=True)
            self._parts[table].append(definition.complete(kept))

    def warn(self, warnings: Iterable[str]) -> None:
        self.warnings += warnings

    def report(self) -> Report:
        parts = {**self._parts, "crrs": [self.crrs], "crr_register": [self.register]}
        tables = {}
        for name, table in CRR_TABLES.items():
            rows = pd.concat(parts.get(name, [table.complete()]), ignore_index=True)
            numbers = [column.name for column in table.columns if column.kind == "number"]
            tables[name] = rows.assign(**{n: rows[n].round(DECIMALS) + 0.0 for n in numbers})
        return Report(tables, tuple(dict.fromkeys(self.warnings)))
