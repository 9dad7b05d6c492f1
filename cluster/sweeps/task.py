"""One scenario from its levers to its files: the work of one task, on one CPU."""

import time
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from cluster.executor import InlineExecutor
from cluster.plan import TableFormat
from cluster.results.folder import write_results
from cluster.sweeps.comparison import Standing, failure
from cluster.sweeps.definition import RunChoices
from cluster.sweeps.figures import comparison_figures
from cluster.workflow import run_day
from market.case.draft import Draft
from market.scenarios.expansion import Scenario
from market.scenarios.levers import scenario_case


@dataclass(frozen=True)
class Order:
    """All that decides a scenario's results, but for the base case."""

    scenario: Scenario
    choices: RunChoices
    solver: str
    table_format: TableFormat


@dataclass(frozen=True)
class Delivery:
    standing: Standing
    # The results folder by file name, since a worker may share no disk with the sweep.
    files: dict[str, bytes] = field(default_factory=dict)


def run_scenario(base: Draft, order: Order) -> Delivery:
    """Whatever goes wrong is this scenario's failure, and no other's."""
    began_s = time.monotonic()
    try:
        case = scenario_case(base, order.scenario.levers)
        plan = order.choices.plan(case, order.table_format, order.solver)
        results = run_day(case, plan, InlineExecutor(), None)
        with TemporaryDirectory(prefix="gridclear-") as temporary:
            folder = Path(temporary)
            write_results(results, folder, order.table_format)
            paths = (path for path in folder.rglob("*") if path.is_file())
            files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
        figures = comparison_figures(results)
    except Exception as error:
        return Delivery(failure(error))
    seconds = round(time.monotonic() - began_s, 2)
    return Delivery(Standing("succeeded", figures=figures, seconds=seconds), files)
