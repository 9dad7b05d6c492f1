"""RTS-GMLC's network, and the load and hub of each area."""

import pandas as pd

from market.importers.outages import can_be_lost
from market.importers.rts_gmlc.series import Profiles
from market.importers.rts_gmlc.source import Source

LINK = {"From Bus": "from_bus", "To Bus": "to_bus"}


def zone(areas: "pd.Series[str]") -> "pd.Series[str]":
    return "area_" + areas


def network_tables(source: Source) -> dict[str, pd.DataFrame]:
    bus, branch, dc = source["bus"], source["branch"], source["dc_branch"]
    places = {"Bus ID": "bus", "BaseKV": "kv", "lat": "latitude", "lng": "longitude"}
    lines = {"UID": "branch", **LINK, "R": "r_pu", "X": "x_pu"}
    lines |= {"Cont Rating": "limit_mw", "STE Rating": "emergency_limit_mw"}
    branches = renamed(branch, lines).assign(
        tap=branch["Tr Ratio"].replace(0, 1),
        competitive=source.areas(branch["From Bus"]) != source.areas(branch["To Bus"]),
    )
    transfers = renamed(dc, {"UID": "dc_line", **LINK, "MW Load": "max_mw"})
    outages = branch["UID"][can_be_lost(branch["From Bus"], branch["To Bus"])]
    return {
        "buses": renamed(bus, places).assign(zone=zone(bus["Area"])),
        "branches": branches,
        "dc_lines": transfers.assign(min_mw=-transfers["max_mw"]),
        "contingencies": pd.DataFrame({"contingency": "loss_of_" + outages, "branch": outages}),
    }


def renamed(rows: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    return rows[list(names)].rename(columns=names)


def load_tables(source: Source, profiles: Profiles) -> dict[str, pd.DataFrame]:
    """Each area's load self-schedules the day-ahead forecast at the area's Default LAP."""
    served = source["bus"][source["bus"]["MW Load"] > 0]
    laps = renamed(served, {"Bus ID": "bus", "MW Load": "weight"})
    areas = served["Area"].drop_duplicates()
    loads = {"resource": "load_" + areas, "sc": "lse_" + areas, "location": "lap_" + areas}
    schedules = profiles.day_ahead(areas).rename(columns={"name": "resource"})
    forecasts = profiles.by_interval(areas).rename(columns={"name": "location"})
    return {
        "aggregates": laps.assign(aggregate="lap_" + served["Area"], kind="default_lap"),
        "resources": pd.DataFrame(loads).assign(kind="load"),
        "self_schedules": schedules.assign(
            resource="load_" + schedules["resource"], market="day_ahead"
        ),
        "forecasts": forecasts.assign(location="lap_" + forecasts["location"]),
    }


def hub_tables(source: Source, plants: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each area's hub weighs its buses by the capacity there."""
    capacity = renamed(plants, {"Bus ID": "bus", "PMax MW": "weight"})
    hubs = capacity.groupby("bus")["weight"].sum().reset_index()
    return {"aggregates": hubs.assign(aggregate="hub_" + source.areas(hubs["bus"]), kind="hub")}
