"""Days of NREL's RTS-GMLC test system, as a market under the `caiso` rules."""

from datetime import date
from pathlib import Path

import pandas as pd

from market.case.draft import Draft
from market.importers.common import case_tables, warning
from market.importers.rts_gmlc.grid import hub_tables, load_tables, network_tables
from market.importers.rts_gmlc.plants import (
    CURTAILABLE,
    SELF_SCHEDULED,
    TECHNOLOGIES,
    THERMAL,
    of_types,
    renewable_tables,
    thermal_tables,
)
from market.importers.rts_gmlc.reserves import reserve_tables
from market.importers.rts_gmlc.series import Profiles, read_profiles
from market.importers.rts_gmlc.source import Source, read_source
from market.importers.rts_gmlc.storage import storage_tables, storage_units

DEFAULT_DAY = date(2020, 7, 15)
# UTC-8 all year, since the data have 24 hours on clock-change days too.
TIMEZONE = "Etc/GMT+8"
# Congestion curtails wind, so the units online at the start count on only this much of it.
FIRM_SHARE = 0.5


def import_rts_gmlc(folder: Path, day: date | None = None, days: int = 1) -> Draft:
    day = day or DEFAULT_DAY
    source = read_source(folder)
    profiles = read_profiles(source, day, days)
    plants = of_types(source["gen"], TECHNOLOGIES)
    loads = load_tables(source, profiles)
    renewables = renewable_tables(source, plants, profiles)
    thermal = thermal_tables(source, plants, _first_net_load_mw(source["bus"], plants, profiles))
    reserves, unknown_reserves = reserve_tables(source, plants, profiles)
    tables = case_tables(
        network_tables(source),
        thermal,
        renewables,
        storage_tables(source),
        loads,
        hub_tables(source, plants),
        reserves,
    )
    warnings = (*profiles.warnings, *_unmodelled(source), *unknown_reserves)
    return Draft(day, tables, TIMEZONE, settings={"preset": "caiso"}, warnings=warnings)


def _first_net_load_mw(bus: pd.DataFrame, plants: pd.DataFrame, profiles: Profiles) -> float:
    def first_hour_mw(names: "pd.Series[str]") -> float:
        return float(sum(profiles.hourly_mw[name][0] for name in names.unique()))

    return (
        first_hour_mw(bus["Area"][bus["MW Load"] > 0])
        - first_hour_mw(of_types(plants, SELF_SCHEDULED)["GEN UID"])
        - first_hour_mw(of_types(plants, CURTAILABLE)["GEN UID"]) * FIRM_SHARE
    )


def _unmodelled(source: Source) -> list[str]:
    gen = source["gen"]
    names, types = gen["GEN UID"], gen["Unit Type"]
    thermal = of_types(gen, THERMAL)
    costly = thermal[["Non Fuel Start Cost $", "Non Fuel Shutdown Cost $"]].any(axis=1)
    return [
        *warning(
            "Condensers and unknown unit types are left out",
            names[~types.isin(list(TECHNOLOGIES)) & ~names.isin(storage_units(source)["GEN UID"])],
        ),
        *warning("Concentrating solar follows the sun, with no heat store", names[types == "CSP"]),
        *warning("Start and stop costs other than fuel are left out", thermal["GEN UID"][costly]),
    ]
