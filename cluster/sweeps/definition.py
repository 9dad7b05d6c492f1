"""A sweep: scenarios, and how each of them is run."""

from typing import Annotated

from pydantic import Field

from cluster.plan import Plan, TableFormat, Through, default_through
from market.case.case import Case
from market.options import DEFAULT_GAP, DEFAULT_TIME_LIMIT_S, HIGHS, SolveOptions
from market.scenarios.definition import Part, Study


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


class SweepDefinition(Study, RunChoices):
    """What a file and a request share. Each names its base case in its own way."""

    @property
    def run_choices(self) -> RunChoices:
        return RunChoices(**{key: getattr(self, key) for key in RunChoices.model_fields})


class SweepFile(SweepDefinition):
    """Only a file may name a path or a program."""

    case: Annotated[str, Field(pattern=r"^[^\x00]+$")]
    solver: str = HIGHS
