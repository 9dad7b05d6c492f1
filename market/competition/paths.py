"""Which limits the assessment tests, and what it makes of each (DA-12)."""

from datetime import date

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.designations import in_effect
from market.case.tables.mitigation import COMPETITIVE_PATHS
from market.grid.sites import Sites


def list_paths(case: Case, sites: Sites) -> pd.DataFrame:
    """A row for each branch and nomogram. One that joins two areas is an interface too."""
    known = case["paths"].set_index("constraint")
    area, grid = case["buses"]["area"].to_numpy(), sites.grid
    interface = sites.elements.isin(known.index[known["interface"]])
    interface[: grid.branches] |= area[grid.from_bus] != area[grid.to_bus]
    congested_h = known["congested_h"].reindex(sites.elements).fillna(0).to_numpy()
    return pd.DataFrame(
        {
            "constraint": sites.elements,
            "was_competitive": sites.competitive,
            "interface": interface,
            "congested_h": congested_h,
            "candidate": ~interface & (congested_h > case.rules.candidate_congested_h),
        }
    )


def designate(
    case: Case, paths: pd.DataFrame, tests: pd.DataFrame, effective: date
) -> pd.DataFrame:
    """The rows of `competitive_paths`. `tests` has those of `pivotal_tests`."""
    worst = tests.sort_values("feasibility_index", kind="stable").drop_duplicates("constraint")
    rows = paths.merge(worst, on="constraint", how="left")
    competitive = rows["interface"] | (rows["feasibility_index"] >= 0)
    return COMPETITIVE_PATHS.complete(
        rows[["constraint", "feasibility_index"]].assign(
            effective_on=effective.isoformat(),
            competitive=competitive,
            changed=competitive != rows["was_competitive"],
            reason=_reasons(case, rows),
        )
    )


def _reasons(case: Case, rows: pd.DataFrame) -> "pd.Series[str]":
    rules, index = case.rules, rows["feasibility_index"]
    untested = f"Not tested: congested for no more than {rules.candidate_congested_h:g} hours"
    reasons = np.select(
        [rows["interface"], ~rows["candidate"], index.isna()],
        ["An interface", untested, "Not tested: it has no limit in the hours studied"],
        f"No set of up to {rules.pivotal_suppliers} suppliers is pivotal",
    )
    pivotal = "It cannot be kept without " + rows["suppliers"].replace("", "more supply")
    return pd.Series(reasons).mask(index < 0, pivotal)


def overdue(case: Case) -> tuple[str, ...]:
    """A warning if the newest assessment in force has stood for over a year."""
    if case["competitive_paths"].empty:
        return ()
    today = case.day.date
    newest = max(in_effect(case["competitive_paths"], today)["effective_on"], default="")
    if not "" < newest <= f"{today.year - 1:04}-{today:%m-%d}":
        return ()
    return (
        f"The competitive path assessment of {newest} is over a year old (DA-12)."
        " Run `gridclear assess-paths` again.",
    )
