"""The options of a run, checked by name before any work is done."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from numbers import Real
from typing import TypedDict, get_args

from cluster.plan import ExecutorName, Plan, TableFormat, Through, default_through
from cluster.progress import Listener
from market.case.case import Case
from market.engine.backends import check_solver
from market.faults import Fault, InputError, suggest
from market.options import DEFAULT_GAP, DEFAULT_TIME_LIMIT_S, HIGHS, PyomoHook, SolveOptions

MOST_DAYS = 3660


class RunOptions(TypedDict, total=False):
    """The keyword arguments of `run` and `run_days`, all optional."""

    through: Through | None
    day: date | str | None
    settings: Mapping[str, object]
    gap: float
    time_limit_s: float
    solver: str
    pyomo_hook: PyomoHook | None
    table_format: TableFormat
    executor: ExecutorName
    ray_address: str | None
    progress: Listener | None


@dataclass(frozen=True)
class Request:
    """`RunOptions`, with the defaults filled in."""

    through: Through | None = None
    day: date | str | None = None
    settings: Mapping[str, object] = field(default_factory=dict)
    gap: float = DEFAULT_GAP
    time_limit_s: float = DEFAULT_TIME_LIMIT_S
    solver: str = HIGHS
    pyomo_hook: PyomoHook | None = None
    table_format: TableFormat = "csv"
    executor: ExecutorName = "ray"
    ray_address: str | None = None
    progress: Listener | None = None

    def __post_init__(self) -> None:
        if faults := list(self._faults()):
            raise InputError(faults)

    def plan(self, case: Case) -> Plan:
        options = SolveOptions(
            float(self.gap), float(self.time_limit_s), self.solver, self.pyomo_hook
        )
        return Plan(self.through or default_through(case), options, self.table_format)

    def _faults(self) -> Iterator[Fault]:
        if self.through is not None:
            yield from _outside("through", self.through, get_args(Through))
        yield from _outside("table_format", self.table_format, get_args(TableFormat))
        yield from _outside("executor", self.executor, get_args(ExecutorName))
        if not (isinstance(self.gap, Real) and 0 <= self.gap < 1):
            cure = "Give a share from 0 to under 1, such as 0.005 for 0.5%"
            yield Fault("gap", f"it cannot be {self.gap!r}", cure)
        if not (isinstance(self.time_limit_s, Real) and 0 < self.time_limit_s < math.inf):
            cure = "Give a number of seconds above 0"
            yield Fault("time_limit_s", f"it cannot be {self.time_limit_s!r}", cure)
        if self.ray_address is not None and self.executor == "inline":
            yield Fault("ray_address", "the inline executor uses no Ray", "Leave one of them out")
        try:
            check_solver(self.solver)
        except InputError as error:
            yield from error.faults


def as_date(day: date | str | None) -> date | None:
    if day is None or type(day) is date:
        return day
    try:
        # A datetime is a date too, but would not compare as one.
        return date.fromisoformat(day.isoformat()[:10] if isinstance(day, date) else day)
    except (TypeError, ValueError):
        raise InputError([Fault("day", f"{day!r} is no date", "Write it as YYYY-MM-DD")]) from None


def check_days(days: int) -> None:
    if not (isinstance(days, int) and 1 <= days <= MOST_DAYS):
        cure = f"Give a whole number from 1 to {MOST_DAYS}"
        raise InputError([Fault("days", f"it cannot be {days!r}", cure)])


def _outside(name: str, value: str, choices: tuple[str, ...]) -> Iterator[Fault]:
    if value not in choices:
        cure = suggest(str(value), choices, f"Choose one of {', '.join(choices)}")
        yield Fault(name, f"it cannot be {value!r}", cure)
