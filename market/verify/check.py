"""Comparing published figures with recomputed ones, and saying where they differ."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from network.arrays import Floats

# Results are rounded to 6 decimals, and a solver keeps its rows to about as many.
MW = 1e-4
USD_PER_MWH = 1e-4
# One wrong figure can upset thousands of others, so each comparison names only its first few.
MOST_NAMED = 20

# What a figure is called in a message, and its values.
Figure = tuple[str, ArrayLike]


@dataclass(frozen=True)
class Check:
    """One named check: how many figures it compared, and a sentence for each that was wrong."""

    name: str
    compared: int
    failures: tuple[str, ...]


@dataclass(frozen=True)
class Finding:
    compared: int
    failures: tuple[str, ...]


Findings = Iterator[Finding]


def conclude(name: str, findings: Iterable[Finding]) -> Check:
    found = list(findings)
    failures = tuple(failure for finding in found for failure in finding.failures)
    return Check(name, sum(finding.compared for finding in found), failures)


@dataclass(frozen=True)
class Subject:
    """What the cells of some arrays are about. A blank figure fails every comparison."""

    shape: tuple[int, ...]
    # Takes a cell's index.
    describe: Callable[..., str]

    def equal(
        self, given: Figure, wanted: Figure, within: ArrayLike = MW, where: ArrayLike = True
    ) -> Finding:
        left, right, margin = _numbers(given), _numbers(wanted), np.asarray(within)
        holds = (left <= right + margin) & (right <= left + margin)
        return self._compare(holds, where, given, "but", wanted)

    def at_most(
        self, given: Figure, most: Figure, within: ArrayLike = MW, where: ArrayLike = True
    ) -> Finding:
        holds = _numbers(given) <= _numbers(most) + np.asarray(within)
        return self._compare(holds, where, given, "too high, as", most)

    def at_least(
        self, given: Figure, least: Figure, within: ArrayLike = MW, where: ArrayLike = True
    ) -> Finding:
        holds = _numbers(given) + np.asarray(within) >= _numbers(least)
        return self._compare(holds, where, given, "too low, as", least)

    def never(self, wrong: ArrayLike, problem: str, where: ArrayLike = True) -> Finding:
        return self._find(np.logical_not(wrong), where, lambda _: problem)

    def _compare(
        self, holds: ArrayLike, where: ArrayLike, given: Figure, link: str, wanted: Figure
    ) -> Finding:
        def state(figure: Figure, cell: tuple[int, ...]) -> str:
            value = np.broadcast_to(_numbers(figure), self.shape)[cell]
            return f"{figure[0]} is {'blank' if np.isnan(value) else f'{value.round(6) + 0:.12g}'}"

        return self._find(
            holds, where, lambda cell: f"{state(given, cell)}, {link} {state(wanted, cell)}"
        )

    def _find(
        self, holds: ArrayLike, where: ArrayLike, problem: Callable[[tuple[int, ...]], str]
    ) -> Finding:
        applies = np.broadcast_to(np.asarray(where, dtype=bool), self.shape)
        broken = applies & ~np.asarray(holds, dtype=bool)
        if not broken.any():
            return Finding(int(np.count_nonzero(applies)), ())
        wrong = np.argwhere(broken)
        failures = [
            f"{self.describe(*cell)}: {problem(tuple(cell))}"
            for cell in wrong[:MOST_NAMED].tolist()
        ]
        if len(wrong) > MOST_NAMED:
            failures.append(f"and {len(wrong) - MOST_NAMED:,} more like the last")
        return Finding(int(applies.sum()), tuple(failures))


def _numbers(figure: Figure) -> Floats:
    return np.asarray(figure[1], dtype=float)


def moment(market: str, hour: int, interval: int) -> str:
    return f"{market}{f' hour {hour}' * bool(hour)}{f' interval {interval}' * bool(interval)}"


def about(name: str) -> Subject:
    """A single figure."""
    return Subject((1,), lambda _: name)


def about_rows(rows: pd.DataFrame, *keys: str) -> Subject:
    """A table's rows, each known by its time and by these columns."""

    def describe(place: int) -> str:
        row = rows.iloc[place]
        when = moment(row.get("market", ""), row.get("hour", 0), row.get("interval", 0))
        return ", ".join(str(part) for part in (when.strip(), *row[list(keys)]) if part != "")

    return Subject((len(rows),), describe)
