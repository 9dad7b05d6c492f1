"""A synthetic trading day on the California Test System.

The grid, the plants' sizes and fuels, and one hour's load come from the data. All else is drawn
from a seed: shapes, weather, costs, commitment data, owners and bids. See docs/california.md.
"""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from market.case.calendar import DEFAULT_TIMEZONE, INTERVALS_PER_HOUR, hours_in_day
from market.case.draft import Draft
from market.case.series import coarsen
from market.importers.california.demand import demand_tables, load_mw, requirement_tables
from market.importers.california.grid import bulk_outages, network_tables
from market.importers.california.plants import draw_plants, plant_tables
from market.importers.california.reinforcement import reinforced
from market.importers.california.source import read_source
from market.importers.california.weather import available_mw, limit_tables
from market.importers.common import case_tables, warning

DEFAULT_DAY = date(2026, 7, 15)
SYNTHETIC = "Daily shapes, costs, commitment data, owners and bids are synthetic."


def generate_california(
    folder: Path, seed: int, day: date | None = None, *, reinforce: bool = False
) -> Draft:
    """The same data and seed give the same case."""
    day, source = day or DEFAULT_DAY, read_source(folder)
    hours = hours_in_day(day, DEFAULT_TIMEZONE)
    # A stream for each subject, so that a change to one leaves the others' draws alone.
    of_plants, of_weather, of_demand = np.random.default_rng(seed).spawn(3)
    plants = draw_plants(source.plants, of_plants)
    forecast_mw, actual_mw = available_mw(plants, hours, of_weather)
    zone_mw, lost = load_mw(source.buses, hours), bulk_outages(source)
    warnings = [SYNTHETIC, *source.warnings]
    if reinforce:
        hourly_mw = coarsen(zone_mw.sum().to_numpy(), INTERVALS_PER_HOUR)
        branches = reinforced(source, lost, forecast_mw, hourly_mw)
        raised = branches["limit_mw"] > source.branches["limit_mw"]
        warnings += warning("Branches rated higher than in the data", branches["branch"][raised])
        source = replace(source, branches=branches)
    tables = case_tables(
        network_tables(source, lost),
        plant_tables(plants),
        limit_tables(plants, forecast_mw, actual_mw),
        demand_tables(source.buses, zone_mw, of_demand),
        requirement_tables(zone_mw),
    )
    return Draft(day, tables, settings={"preset": "caiso"}, warnings=tuple(warnings))
