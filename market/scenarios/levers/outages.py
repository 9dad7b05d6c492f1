"""Planned outages, which both markets know of."""

from collections.abc import Sequence

import pandas as pd

from market.case.case import Case
from market.case.tables.common import MARKET
from market.scenarios import targets
from market.scenarios.definition import Outage
from market.scenarios.levers.editing import appended, edited

MEASUREMENTS = ("meters", "telemetry")


def take_out(case: Case, outage: Outage) -> Case:
    hours = outage.hours or range(1, case.day.hours + 1)
    if outage.branch:
        case = _branches_out(case, targets.branches(case, outage), hours)
    if outage.names:
        case = _resources_out(case, targets.chosen(case, outage)["resource"].tolist(), hours)
    return case


def _branches_out(case: Case, names: Sequence[str], hours: Sequence[int]) -> Case:
    """PRC-32."""
    rows = appended("branch_outages", case["branch_outages"], _each(branch=names, hour=hours))
    return edited(case, branch_outages=rows.drop_duplicates())


def _resources_out(case: Case, names: Sequence[str], hours: Sequence[int]) -> Case:
    """Their bids stand, as under any derate. What was measured of them in those hours goes."""

    def others(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[~(rows["resource"].isin(names) & rows["hour"].isin(hours))]

    # A row that gives its market and its hour beats every row that leaves the hour blank.
    limits = _each(resource=names, market=MARKET.choices, hour=hours).assign(pmin_mw=0, pmax_mw=0)
    return edited(
        case,
        resource_limits=appended("resource_limits", others(case["resource_limits"]), limits),
        **{name: others(case.by_interval(name, "real_time")) for name in MEASUREMENTS},
    )


def _each(**choices: Sequence[object]) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(list(map(list, choices.values())), names=list(choices))
    return index.to_frame(index=False).drop_duplicates()
