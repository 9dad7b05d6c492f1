"""The competitive path assessment, as `gridclear` exports it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd

from cluster.days import read_days
from cluster.executors import open_executor
from cluster.paths import PATH_TABLES, assess
from cluster.plan import ExecutorName
from cluster.progress import Listener
from cluster.results.folder import write_table
from cluster.results.placing import check_new_place, staged
from cluster.results.summary import Summary
from gridclear.api import Place
from gridclear.request import Request, as_date, check_days
from market.case.case import Case
from market.faults import Fault, InputError
from market.results.report import Tables

FILES = tuple(f"{name}.csv" for name in PATH_TABLES)


@dataclass(frozen=True, eq=False)
class PathAssessment:
    """The tables `competitive_paths` and `pivotal_tests`, and what was studied."""

    tables: Tables
    summary: Summary

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self.tables[table]


def assess_paths(
    case: Case | Place,
    out: Place | None = None,
    *,
    day: date | str | None = None,
    days: int = 1,
    effective: date | str | None = None,
    settings: Mapping[str, object] | None = None,
    executor: ExecutorName = "ray",
    ray_address: str | None = None,
    progress: Listener | None = None,
) -> PathAssessment:
    """Find which limits are competitive, and write both tables to the folder `out` if given.

    Every hour of `days` days is studied. The flags hold from `effective`, by default 1 January
    of the first day's year. Raises InputError for bad input, before anything is solved or written.
    """
    request, effective = Request(executor=executor, ray_address=ray_address), _as_day(effective)
    check_days(days)
    if isinstance(case, Case) and (day is not None or days > 1 or settings):
        problem = "a loaded case has its one day and its settings"
        raise InputError([Fault("case", problem, "Give the case's path instead")])
    if out is not None:
        check_new_place(Path(out), FILES)
    cases = (
        [case]
        if isinstance(case, Case)
        else read_days(Path(case), as_date(day), days, settings or {})
    )
    with open_executor(request.executor, request.ray_address) as opened:
        found = PathAssessment(*assess(cases, effective, opened, progress))
    if out is not None:
        with staged(Path(out)) as staging:
            for table, file in zip(PATH_TABLES.values(), FILES, strict=True):
                write_table(table, found[table.name], staging / file, "csv")
            check_new_place(Path(out), FILES)
    return found


def _as_day(effective: date | str | None) -> date | None:
    try:
        return as_date(effective)
    except InputError as error:
        fault = error.faults[0]
        raise InputError([Fault("effective", fault.problem, fault.cure)]) from None
