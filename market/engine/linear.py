"""Arrays of linear expressions, so that a constraint group reads as its mathematics."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from network.arrays import Bools, Floats, Ints

_NO_TERMS = np.zeros(0, dtype=np.int64)


def _runs(lengths: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths laid end to end, each item's run and its place in that run."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


@dataclass(frozen=True, slots=True, eq=False)
class Linear:
    """Each cell is its constant plus its terms. Time is always the last axis."""

    constant: Floats
    # Parallel arrays: the flat cell that a term belongs to, its variable and its weight.
    cells: Ints
    columns: Ints
    weights: Floats

    # Makes `array * linear` come here, not go to NumPy.
    __array_ufunc__ = None

    @staticmethod
    def of(constant: ArrayLike) -> Linear:
        return Linear(np.asarray(constant, dtype=float), _NO_TERMS, _NO_TERMS, np.zeros(0))

    @staticmethod
    def of_columns(columns: Ints) -> Linear:
        count = len(columns)
        return Linear(np.zeros(count), np.arange(count), columns, np.ones(count))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def varies(self) -> Bools:
        return (np.bincount(self.cells, minlength=self.constant.size) > 0).reshape(self.shape)

    def per_term(self, values: ArrayLike) -> Any:
        """The value, among those broadcast to the cells, that belongs to each term."""
        return np.broadcast_to(values, self.shape).reshape(-1)[self.cells]

    def plus_terms(self, amounts: Floats) -> Floats:
        """The constants, plus one amount for each term."""
        totals = np.bincount(self.cells, amounts, minlength=self.constant.size)
        return self.constant + totals.reshape(self.shape)

    def value(self, solution: Floats) -> Floats:
        return self.plus_terms(self.weights * solution[self.columns])

    def __add__(self, other: Linear | ArrayLike) -> Linear:
        if not isinstance(other, Linear):
            constant = self.constant + np.broadcast_to(other, self.shape)
            return Linear(constant, self.cells, self.columns, self.weights)
        if other.shape != self.shape:
            raise ValueError(f"Cannot add expressions of shapes {self.shape} and {other.shape}")
        return Linear(
            self.constant + other.constant,
            np.concatenate([self.cells, other.cells]),
            np.concatenate([self.columns, other.columns]),
            np.concatenate([self.weights, other.weights]),
        )

    def __neg__(self) -> Linear:
        return Linear(-self.constant, self.cells, self.columns, -self.weights)

    def __sub__(self, other: Linear | ArrayLike) -> Linear:
        return self + (-other if isinstance(other, Linear) else -np.asarray(other, dtype=float))

    def __rsub__(self, other: ArrayLike) -> Linear:
        return -self + other

    def __mul__(self, factor: ArrayLike) -> Linear:
        constant = self.constant * np.asarray(factor, dtype=float)
        if not len(self.cells):
            return Linear.of(constant)
        spread = self if constant.shape == self.shape else self.repeated(constant.shape)
        weights = spread.weights * spread.per_term(factor)
        kept = weights != 0
        return Linear(constant, spread.cells[kept], spread.columns[kept], weights[kept])

    __radd__ = __add__
    __rmul__ = __mul__

    def _numbers(self) -> Ints:
        return np.arange(self.constant.size).reshape(self.shape)

    def __getitem__(self, key: Any) -> Linear:
        return self._take(self._numbers()[key])

    def repeated(self, shape: tuple[int, ...]) -> Linear:
        return self._take(np.broadcast_to(self._numbers(), shape))

    def _take(self, sources: Ints) -> Linear:
        order = np.argsort(self.cells, kind="stable")
        counts = np.bincount(self.cells, minlength=self.constant.size)
        flat = sources.reshape(-1)
        cells, place = _runs(counts[flat])
        terms = order[(np.cumsum(counts) - counts)[flat][cells] + place]
        constant = self.constant.reshape(-1)[sources]
        return Linear(constant, cells, self.columns[terms], self.weights[terms])

    def gather(self, targets: Ints, shape: tuple[int, ...]) -> Linear:
        """Add each cell into its target, a flat cell of the new shape."""
        flat = np.broadcast_to(targets, self.shape).reshape(-1)
        constant = np.bincount(flat, self.constant.reshape(-1), minlength=int(np.prod(shape)))
        return Linear(
            constant.astype(float).reshape(shape), flat[self.cells], self.columns, self.weights
        )

    def sum(self, axis: int = 0) -> Linear:
        shape = tuple(np.delete(self.shape, axis).tolist())
        targets = np.expand_dims(np.arange(int(np.prod(shape))).reshape(shape), axis)
        return self.gather(targets, shape)

    def by_group(self, group: Ints, groups: int) -> Linear:
        """[item, interval] summed to [group, interval]."""
        intervals = self.shape[-1]
        return self.gather(group[:, None] * intervals + np.arange(intervals), (groups, intervals))

    def before(self, first: ArrayLike = 0.0) -> Linear:
        """Each cell's value one interval earlier; `first` precedes the horizon."""
        constant = np.roll(self.constant, 1, axis=-1)
        constant[..., 0] = first
        kept = self.cells % self.shape[-1] < self.shape[-1] - 1
        return Linear(constant, self.cells[kept] + 1, self.columns[kept], self.weights[kept])

    def after(self) -> Linear:
        """Each cell's value one interval later; 0 follows the horizon."""
        constant = np.roll(self.constant, -1, axis=-1)
        constant[..., -1] = 0
        kept = self.cells % self.shape[-1] > 0
        return Linear(constant, self.cells[kept] - 1, self.columns[kept], self.weights[kept])

    def window(self, nearest: Ints, farthest: Ints) -> Linear:
        """[unit, interval] summed over each unit's lags from `nearest` to `farthest`."""
        intervals = self.shape[-1]
        now = np.arange(intervals)
        running = np.pad(self.constant.cumsum(axis=1), ((0, 0), (1, 0)))
        end = np.clip(now - nearest[:, None] + 1, 0, None)
        begin = np.clip(now - farthest[:, None], 0, end)
        constant = np.take_along_axis(running, end, 1) - np.take_along_axis(running, begin, 1)

        unit, interval = np.divmod(self.cells, intervals)
        last = np.minimum(farthest[unit], intervals - 1 - interval)
        term, lag = _runs(np.maximum(last - nearest[unit] + 1, 0))
        cells = self.cells[term] + nearest[unit][term] + lag
        return Linear(constant, cells, self.columns[term], self.weights[term])
