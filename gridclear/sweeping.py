"""Running many scenarios, as `gridclear` exports it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path

import pandas as pd

from cluster.plan import ExecutorName, TableFormat
from cluster.results.folder import read_results
from cluster.results.results import Results
from cluster.sweeps.definition import SweepFile
from cluster.sweeps.folder import check_sweep_place
from cluster.sweeps.running import FolderSweep, SweepListener
from cluster.sweeps.task import Order
from cluster.sweeps.workers import open_workers
from gridclear.api import Place
from gridclear.request import Request
from market.engine.backends import check_solver
from market.faults import InputError, suggest
from market.scenarios.base import BaseCase
from market.scenarios.checks import checked_scenarios
from market.scenarios.definition import read_definition
from market.scenarios.files import read_toml


@dataclass(frozen=True, eq=False)
class SweepResults:
    """The comparison table, and by a scenario's name its own `Results`."""

    table: pd.DataFrame
    folder: Path

    @property
    def ok(self) -> bool:
        return bool((self.table["status"] == "succeeded").all())

    def __getitem__(self, scenario: str) -> Results:
        rows = self.table.set_index("scenario")
        if scenario not in rows.index:
            cure = suggest(str(scenario), rows.index, "The table lists them.")
            raise KeyError(f"There is no scenario {scenario!r}. {cure}")
        if rows.at[scenario, "status"] != "succeeded":
            raise KeyError(f"Scenario {scenario!r} failed: {rows.at[scenario, 'error']!s}")
        return read_results(self.folder / scenario)

    def __repr__(self) -> str:
        return f"<SweepResults of {len(self.table)} scenarios, in {self.folder}>"


def sweep(
    scenarios: Place | Mapping[str, object],
    out: Place,
    *,
    executor: ExecutorName = "ray",
    ray_address: str | None = None,
    table_format: TableFormat = "csv",
    progress: SweepListener | None = None,
) -> SweepResults:
    """Run the scenarios of a TOML file, or of a dict of the same keys, into the folder `out`.

    Those that `out` already holds are not run again. Raises InputError for a bad definition,
    before anything is solved or written. A scenario that fails says so in its row.
    """
    Request(executor=executor, ray_address=ray_address, table_format=table_format)
    definition, file, source = _read(scenarios)
    _check_solver(definition.solver, file)
    base, choices = BaseCase(source), definition.run_choices
    checked = checked_scenarios(definition, file, base.on)
    check_sweep_place(Path(out), [scenario.name for scenario in checked], source)
    orders = [Order(scenario, choices, definition.solver, table_format) for scenario in checked]
    with open_workers(executor, ray_address) as workers:
        comparison = FolderSweep(base, orders, Path(out), table_format, progress).run(workers)
    return SweepResults(comparison.rows, Path(out))


def _read(scenarios: Place | Mapping[str, object]) -> tuple[SweepFile, str, Path]:
    """The definition, what its faults call it, and where its case is."""
    if isinstance(scenarios, Mapping):
        given, file, beside = dict(scenarios), "scenarios", Path()
        if isinstance(case := given.get("case"), PathLike):
            given["case"] = fspath(case)
    else:
        given, file, beside = read_toml(Path(scenarios)), fspath(scenarios), Path(scenarios).parent
    definition = read_definition(SweepFile, given, file)
    return definition, file, beside / definition.case


def _check_solver(solver: str, file: str) -> None:
    try:
        check_solver(solver)
    except InputError as error:
        raise InputError(replace(f, file=f"{file}, solver") for f in error.faults) from None
