"""Loading cases, running them and reading their results, as `gridclear` exports it.

The markets are imported only for a run, so that loading a case starts quickly.
"""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

from cluster.progress import Announcer
from cluster.results import folder
from cluster.results.placing import check_results_place, replacing_results
from cluster.results.results import Results
from gridclear.request import Request, RunOptions, as_date, check_days
from market.case import load
from market.case.case import Case
from market.faults import Fault, InputError

Place = str | PathLike[str]


def load_case(
    source: Place, *, day: date | str | None = None, settings: Mapping[str, object] | None = None
) -> Case:
    """Read and check a case, or a file that Gridclear imports. `settings` override `[rules]`."""
    return load.load_case(Path(source), day=as_date(day), overrides=settings)


def run(case: Case | Place, out: Place | None = None, **options: Unpack[RunOptions]) -> Results:
    """Clear and settle one trading day, and write its results to the folder `out` if given.

    Raises InputError for bad input, before anything is solved or written, and SolveError if a
    market ends with no schedule.
    """
    from cluster.executors import open_executor
    from cluster.workflow import run_day

    request = Request(**options)
    if out is not None:
        check_results_place(Path(out), None if isinstance(case, Case) else Path(case))
    if not isinstance(case, Case):
        case = load_case(case, day=request.day, settings=request.settings)
    elif request.day is not None or request.settings:
        problem = "a loaded case has its day and its settings"
        raise InputError([Fault("case", problem, "Give `day` and `settings` to load_case")])
    plan = request.plan(case)
    with open_executor(request.executor, request.ray_address) as executor:
        results = run_day(case, plan, executor, request.progress)
    if out is not None:
        announce = Announcer(case.day.date, request.progress)
        with announce.step("writing"), replacing_results(Path(out)) as staging:
            folder.write_results(results, staging, plan.table_format)
    return results


def run_days(source: Place, out: Place, days: int, **options: Unpack[RunOptions]) -> dict[str, Any]:
    """Run days back to back into `out`/YYYY-MM-DD, and return the summary of them all.

    Days that `out` already holds from the same inputs and options are not run again.
    """
    from cluster import days as several_days
    from cluster.executors import open_executor

    request = Request(**options)
    check_days(days)
    check_results_place(Path(out), Path(source))
    cases = several_days.read_days(Path(source), as_date(request.day), days, request.settings)
    plan = request.plan(cases.first)
    with open_executor(request.executor, request.ray_address) as executor:
        return several_days.run_days(cases, plan, Path(out), executor, request.progress)


def read_results(out: Place) -> Results:
    """One day's results, as a run wrote them."""
    return folder.read_results(Path(out))
