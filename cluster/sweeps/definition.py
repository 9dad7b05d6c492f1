"""A sweep: scenarios, and how each of them is run."""

import tomllib
from pathlib import Path
from typing import Annotated

from pydantic import Field

from cluster.plan import Plan, TableFormat, Through, default_through
from market.case.case import Case
from market.case.csv_text import as_utf8, read_bytes
from market.faults import Fault, InputError
from market.options import DEFAULT_GAP, DEFAULT_TIME_LIMIT_S, HIGHS, SolveOptions
from market.scenarios.definition import Part, Study

MOST_FILE_BYTES = 20_000_000


class RunChoices(Part):
    through: Through | None = None
    """Where each run stops; by default at real time, or at the IFM under `textbook` rules."""
    gap: Annotated[float, Field(strict=True, ge=0, lt=1)] = DEFAULT_GAP
    """The optimality gap to prove; 0.01 is 1%."""
    time_limit_s: Annotated[float, Field(strict=True, gt=0)] = DEFAULT_TIME_LIMIT_S
    """The longest that one solve may take."""

    def plan(self, case: Case, table_format: TableFormat, solver: str = HIGHS) -> Plan:
        options = SolveOptions(self.gap, self.time_limit_s, solver)
        return Plan(self.through or default_through(case), options, table_format)


class Sweep(Study, RunChoices):
    """What a file and a request share. Each names its base case in its own way."""

    @property
    def run_choices(self) -> RunChoices:
        return RunChoices(**{key: getattr(self, key) for key in RunChoices.model_fields})


class SweepFile(Sweep):
    """Only a file may name a path or a program."""

    case: Annotated[str, Field(pattern=r"^[^\x00]+$")]
    solver: str = HIGHS


def read_toml(path: Path) -> dict[str, object]:
    content = read_bytes(path, MOST_FILE_BYTES + 1)
    if len(content) > MOST_FILE_BYTES:
        problem = f"it is over {MOST_FILE_BYTES // 10**6} MB"
        raise InputError([Fault(str(path), problem, "Name a TOML file of scenarios")])
    try:
        return tomllib.loads(as_utf8(content, str(path)).decode())
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cure = "Write each line as key = value, with quotes round text"
        raise InputError([Fault(str(path), f"it is not valid TOML: {error}", cure)]) from None
