"""When an order or an action is in force, and to which units it applies."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from market.engine.fleet import Fleet
from market.real_time.timeline import DISPATCH_MINUTES, Step
from network.arrays import Bools


@dataclass(frozen=True)
class Span:
    """In minutes of the day. An order with no stated notice was given at minus infinity."""

    begins_at: float
    ends_at: float
    ordered_at: float

    @classmethod
    def of(cls, row: dict[Any, Any]) -> "Span":
        begins_at = 60 * (row["hour"] - 1) + DISPATCH_MINUTES * (row["interval"] - 1)
        minutes, notice = (
            np.inf if np.isnan(row[column]) else row[column]
            for column in ("minutes", "notice_minutes")
        )
        return cls(begins_at, begins_at + minutes, begins_at - notice)

    def covers(self, step: Step) -> Bools:
        """[interval of the run]: those that it touches, if the run began late enough to know."""
        touched = (step.begins_at + step.minutes > self.begins_at) & (step.begins_at < self.ends_at)
        return touched & (self.ordered_at <= step.starts_at)


def rows_with_units(rows: pd.DataFrame, fleet: Fleet) -> Iterator[tuple[dict[Any, Any], Bools]]:
    """Each row of the case once, in order of time, with the units of its resource, or all.

    A row about a plant has been repeated for each of its configurations, under one number.
    """
    for row in rows[~rows.index.duplicated()].sort_values(["hour", "interval"]).to_dict("records"):
        units = np.ones(len(fleet), dtype=bool)
        if row["resource"]:
            units = fleet.plant_of == fleet.plant_of[fleet.names.get_loc(row["resource"])]
        yield row, units
