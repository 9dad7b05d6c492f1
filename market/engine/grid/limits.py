"""Branch, nomogram and contingency limits, added only once violated (PRC-33).

Factors under the effectiveness threshold are dropped, and their flow is a constant (PRC-8).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from market.engine.grid.injections import Injections
from market.engine.grid.power_flow import PowerFlow
from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program, Rows
from market.grid.layout import INTACT
from network.arrays import Bools, Floats, Ints
from network.contingencies import WORKING_CELLS

NEGLIGIBLE_FACTOR = 1e-9


class Limit(NamedTuple):
    element: int
    contingency: int
    direction: int
    interval: int


@dataclass
class Batch:
    """The limits that one round added. Each array has an entry, or a row, for each of them."""

    limits: list[Limit]
    intervals: Ints
    limit_mw: Floats
    # [limit, branch]: the limited flow, in its direction.
    monitors: sparse.csr_array
    relaxed_mw: Linear
    full_factors: Bools
    # [limit, movable location]
    factors: sparse.csr_array
    # The part of the flow that the factors leave out.
    constant_mw: Floats
    rows: Rows

    def flow_mw(self, at: PowerFlow) -> Floats:
        return _row_sums(self.monitors, at.flow_mw, self.intervals)


def _row_sums(weights: sparse.csr_array, values: Floats, intervals: Ints) -> Floats:
    """Each row of weights times its own interval's column of values."""
    row = np.repeat(np.arange(len(intervals)), np.diff(weights.indptr))
    terms = weights.data * values[weights.indices, intervals[row]]
    return np.bincount(row, terms, minlength=len(intervals)).astype(float)


class Limits:
    def __init__(self, problem: Problem, injections: Injections) -> None:
        self._problem, self._injections = problem, injections
        self.batches: list[Batch] = []
        self._known: set[Limit] = set()
        # All of a branch's contingencies share one slack, so one overload is charged once.
        self._slack_columns: dict[tuple[int, bool, int], int] = {}

    def add(
        self, program: Program, limits: Iterable[Limit], at: PowerFlow, reference: Floats
    ) -> bool:
        """Whether any of them was new, and applies here."""
        conditions = self._problem.conditions
        new, monitors = [], []
        for limit in dict.fromkeys(limits):
            if limit in self._known or np.isinf(conditions.rating_mw(*limit)):
                continue
            layout = conditions.layouts[limit.interval]
            if (weights := layout.monitor(limit.element, limit.contingency)) is not None:
                new.append(limit)
                monitors.append(weights)
        if not new:
            return False
        self._known.update(new)
        directions = np.array([limit.direction for limit in new], dtype=float)
        full_factors = np.zeros(len(new), dtype=bool)
        batch = Batch(
            limits=new,
            intervals=np.array([limit.interval for limit in new]),
            limit_mw=np.array([conditions.rating_mw(*limit) for limit in new]),
            monitors=sparse.csr_array(sparse.diags_array(directions) @ sparse.vstack(monitors)),
            relaxed_mw=self._slacks(program, new),
            full_factors=full_factors,
            factors=self._movable_factors(new, full_factors, reference),
            constant_mw=np.zeros(len(new)),
            rows=Rows(-1, np.zeros(0, dtype=np.int64)),
        )
        batch.constant_mw = self._left_out_mw(batch, at)
        batch.rows = program.add_rows(self._excess_mw(batch), True, equal=False)
        self.batches.append(batch)
        return True

    def refactor(self, program: Program, at: PowerFlow, reference: Floats) -> None:
        for batch in self.batches:
            batch.factors = self._movable_factors(batch.limits, batch.full_factors, reference)
            batch.constant_mw = self._left_out_mw(batch, at)
            program.rewrite(batch.rows, self._excess_mw(batch))

    def recentre(self, program: Program, at: PowerFlow) -> None:
        for batch in self.batches:
            batch.constant_mw = self._left_out_mw(batch, at)
            program.shift(batch.rows, self._excess_mw(batch).constant)

    def errors_mw(self, at: PowerFlow, values: Floats) -> list[Floats]:
        """For each batch, how far a true flow is over its limit, or off it where the row binds."""
        errors_mw = []
        for batch in self.batches:
            over_mw = batch.flow_mw(at) - batch.limit_mw - batch.relaxed_mw.value(values)
            modelled_over_mw = over_mw + batch.constant_mw - self._left_out_mw(batch, at)
            errors_mw.append(np.where(modelled_over_mw > -1e-6, np.abs(over_mw), over_mw))
        return errors_mw

    def factors(
        self, limits: list[Limit], full: Bools, reference: Floats
    ) -> Iterator[tuple[Ints, Floats]]:
        """Some of the limits at a time: their places, and their factors [limit, location]."""
        conditions = self._problem.conditions
        threshold = self._problem.rules.effectiveness_threshold
        intervals = np.array([limit.interval for limit in limits], dtype=np.int64)
        for layout, spell in conditions.spells:
            within = np.flatnonzero(np.isin(intervals, spell))
            size = max(1, WORKING_CELLS // len(conditions.sites.locations))
            for places in np.split(within, range(size, len(within), size)) if len(within) else ():
                chosen = [limits[place] for place in places]
                to_slack = np.column_stack([layout.shift_factors(*limit[:3]) for limit in chosen])
                by_bus = layout.against(reference[:, intervals[places]], to_slack)
                least = np.where(full[places], NEGLIGIBLE_FACTOR, threshold + NEGLIGIBLE_FACTOR)
                pooled = _trimmed(layout.priced_at @ by_bus, least)
                nodal = layout.priced_at @ _trimmed(by_bus, least)
                yield places, np.where(conditions.sites.pooled[:, None], pooled, nodal).T

    def _movable_factors(
        self, limits: list[Limit], full: Bools, reference: Floats
    ) -> sparse.csr_array:
        places, parts = [], []
        for chosen, factors in self.factors(limits, full, reference):
            places.append(chosen)
            parts.append(sparse.csr_array(factors[:, self._injections.movable]))
        return sparse.csr_array(sparse.vstack(parts))[np.argsort(np.concatenate(places))]

    def _left_out_mw(self, batch: Batch, at: PowerFlow) -> Floats:
        movable_mw = at.injection_mw[self._injections.movable]
        return batch.flow_mw(at) - _row_sums(batch.factors, movable_mw, batch.intervals)

    def _excess_mw(self, batch: Batch) -> Linear:
        flow_mw = self._injections.weighted(batch.factors, batch.intervals) + batch.constant_mw
        return flow_mw - batch.limit_mw - batch.relaxed_mw

    def _slacks(self, program: Program, limits: list[Limit]) -> Linear:
        keys = [(limit.element, limit.contingency == INTACT, limit.interval) for limit in limits]
        missing = [key for key in dict.fromkeys(keys) if key not in self._slack_columns]
        penalty, hours = self._problem.penalties.limit, self._problem.hours
        most_mw = np.full(len(missing), np.inf)
        added = program.slack(most_mw, penalty.scheduling * hours, penalty.pricing * hours)
        self._slack_columns.update(zip(missing, added.columns.tolist(), strict=True))
        return Linear.of_columns(np.array([self._slack_columns[key] for key in keys]))


def _trimmed(factors: Floats, least: Floats) -> Floats:
    return np.where(np.abs(factors) > least, factors, 0.0)
