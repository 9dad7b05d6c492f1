"""What a run is asked to do, beyond its case."""

from dataclasses import dataclass
from typing import Literal

from market.case.case import Case
from market.options import SolveOptions

Through = Literal["ifm", "day-ahead", "real-time"]
CrrProcess = Literal["allocate", "auction", "transfer", "migrate", "credit"]
TableFormat = Literal["csv", "parquet"]
ExecutorName = Literal["ray", "inline"]


@dataclass(frozen=True)
class Plan:
    through: Through
    options: SolveOptions
    table_format: TableFormat


def default_through(case: Case) -> Through:
    return "ifm" if case.rules.preset == "textbook" else "real-time"
