"""The operator's actions other than orders (RT-9, RT-23, RT-24, RT-27, RT-28)."""

from dataclasses import dataclass, replace

import numpy as np

from market.case.case import Case
from market.engine.fleet import Fleet
from market.real_time.operator.spans import Span, rows_with_units
from market.real_time.timeline import DISPATCH_MINUTES, RTD_LEAD_MINUTES, Step
from network.arrays import Bools

CONTINGENCY_MINUTES = 10
# How long one run of each kind of dispatch lasts.
RUN_MINUTES = {"contingency_dispatch": CONTINGENCY_MINUTES, "manual_dispatch": DISPATCH_MINUTES}


@dataclass(frozen=True)
class Action:
    name: str
    span: Span
    # [unit]: those of the resource that it names, or all.
    units: Bools
    names_resource: bool
    mw: float


@dataclass(frozen=True)
class Actions:
    taken: tuple[Action, ...]
    units: int

    def under_way(self, name: str, step: Step) -> list[Action]:
        """Those of one kind that cover the run's first interval."""
        return [each for each in self.taken if each.name == name and each.span.covers(step)[0]]

    def cells(self, step: Step, *names: str) -> Bools:
        """[unit, interval of the run]: where any of these kinds applies."""
        cells = np.zeros((self.units, len(step.intervals)), dtype=bool)
        for action in self.taken:
            if action.name in names:
                cells |= action.units[:, None] & action.span.covers(step)
        return cells


def read_actions(case: Case, fleet: Fleet) -> Actions:
    taken = []
    rows = case["operator_actions"]
    for row, units in rows_with_units(rows, fleet) if len(rows) else ():
        span = Span.of(row)
        if row["action"] in RUN_MINUTES:
            span = _whole_runs(span, RUN_MINUTES[row["action"]])
        taken.append(Action(row["action"], span, units, row["resource"] != "", row["mw"]))
    return Actions(tuple(taken), len(fleet))


def _whole_runs(span: Span, run_minutes: int) -> Span:
    """A dispatch begins with the first interval that it is in time for. With no end, it is one."""
    runs = np.ceil((span.ends_at - span.begins_at) / run_minutes) if span.ends_at < np.inf else 1
    in_time = np.ceil((span.ordered_at + RTD_LEAD_MINUTES) / DISPATCH_MINUTES) * DISPATCH_MINUTES
    begins_at = max(span.begins_at, in_time)
    return replace(span, begins_at=begins_at, ends_at=begins_at + runs * run_minutes)
