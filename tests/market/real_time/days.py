"""Run a small case through real time, and read its results as lists over time."""

import gridclear
from tests.cases import case_of
from tests.checking import verify_if_asked


def run(pyomo_hook=None, **case):
    """The case is given as to `case_of`."""
    results = gridclear.run(
        case_of(**case), through="real-time", executor="inline", gap=0, pyomo_hook=pyomo_hook
    )
    verify_if_asked(results)
    return results


def column(results, table, name, /, **where):
    """One column of the matching rows, in time order and to three decimals."""
    rows = results[table]
    for key, value in where.items():
        rows = rows[rows[key] == value]
    values = rows.sort_values(["hour", "interval"], kind="stable")[name]
    return (values.round(3) if values.dtype == float else values).tolist()


def mw(results, market, resource):
    return column(results, "schedules", "mw", market=market, resource=resource)


def lmp(results, market, location="A"):
    return column(results, "lmps", "lmp", market=market, location=location)


def instructions(results):
    """Each as (resource, instruction, when it takes effect, the run, when that run began)."""
    return [
        (row.resource, row.instruction, row.interval_start[11:16], row.run, row.issued_at[11:19])
        for row in results["instructions"].itertuples()
    ]
