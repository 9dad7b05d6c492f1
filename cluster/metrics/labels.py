"""Metrics whose labels take only values that are known beforehand."""

from collections.abc import Collection
from itertools import product
from typing import Any, Generic, TypeVar

from prometheus_client import Counter, Histogram

OTHER = "other"

Metric = TypeVar("Metric", Counter, Histogram)


def bounded(value: str, known: Collection[str]) -> str:
    return value if value in known else OTHER


class Family(Generic[Metric]):
    """A metric with a series for each combination of values, and `other` for the unforeseen.

    The series start at 0, since `increase` cannot see the event that creates one.
    """

    def __init__(
        self,
        kind: type[Metric],
        name: str,
        meaning: str,
        labels: dict[str, Collection[str]],
        **options: Any,
    ) -> None:
        self._known = list(labels.values())
        self._metric: Metric = kind(name, meaning, list(labels), **options)
        for values in product(*self._known):
            self._metric.labels(*values)

    def of(self, *values: str) -> Metric:
        pairs = zip(values, self._known, strict=True)
        return self._metric.labels(*(bounded(value, known) for value, known in pairs))
