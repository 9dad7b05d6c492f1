"""More or less load, wind and sun.

A resource is scaled whole, with its limits, bids, schedules, ramps and meters, so a bid that was
valid stays valid and its prices stay as they were.
"""

import pandas as pd

from market.case.case import Case
from market.case.tables import CASE_TABLES
from market.case.tables.resources import INTERMITTENT
from market.scenarios import targets
from market.scenarios.definition import Levers
from market.scenarios.levers.editing import edited

# What grows with the size of a resource, as prices, times and heat rates do not.
SIZE_UNITS = ("MW", "MWh", "MW/min", "MMBtu", "$", "$/h")
FORECASTS = ("forecasts", "sc_forecasts")
RESOURCE_TABLES = {name: table for name, table in CASE_TABLES.items() if "resource" in table.names}


def scale_load(case: Case, scale: float) -> Case:
    """Exports and the reserve requirements that the case gives stay as they are."""
    if scale == 1:
        return case
    forecasts = {name: case[name].assign(mw=case[name]["mw"] * scale) for name in FORECASTS}
    return edited(_resized(case, targets.loads(case), scale), **forecasts)


def scale_renewables(case: Case, levers: Levers) -> Case:
    for technologies, scale in renewable_scales(levers):
        # An earlier scale of 0 may have left none.
        if case["resources"]["technology"].isin(technologies).any():
            case = _resized(case, targets.plants(case, technologies), scale)
    return case


def renewable_scales(levers: Levers) -> list[tuple[tuple[str, ...], float]]:
    scales = (
        (INTERMITTENT, levers.renewable_scale),
        (("wind",), levers.wind_scale),
        (("solar",), levers.solar_scale),
    )
    return [(technologies, scale) for technologies, scale in scales if scale != 1]


def _resized(case: Case, resources: "pd.Series[str]", scale: float) -> Case:
    """A resource of no size is left out, as it could have no valid bid or ramp rate."""
    tables = {}
    for name, table in RESOURCE_TABLES.items():
        rows = case[name]
        own = rows["resource"].isin(resources)
        sizes = [column.name for column in table.columns if column.unit in SIZE_UNITS]
        scaled = {size: rows[size].mask(own, rows[size] * scale) for size in sizes}
        tables[name] = rows.assign(**scaled) if scale else rows[~own]
    return edited(case, **tables)
