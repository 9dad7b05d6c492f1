"""The three files of the California Test System, checked against each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from market.faults import Fault, InputError
from market.importers.california.fuels import FUELS
from market.importers.common import warning
from market.importers.matpower import import_matpower
from market.importers.rts_gmlc.source import cell_faults, read_cells, typed

GRID, BUSES, PLANTS = "CaliforniaTestSystem.m", "CATS_buses.csv", "CATS_gens.csv"
ORIGIN = "github.com/WISPO-POP/CATS-CaliforniaTestSystem"
# From the south up, with the latitudes at which they meet.
ZONES = ("south", "central", "north")
ZONE_EDGES_DEG = (-90, 35, 37, 90)


@dataclass(frozen=True)
class Source:
    # bus, kv, latitude, longitude, zone, load_mw
    buses: pd.DataFrame
    # As in a case.
    branches: pd.DataFrame
    # resource, plant, bus, zone, fuel, pmax_mw
    plants: pd.DataFrame
    warnings: list[str]


def read_source(folder: Path) -> Source:
    paths = _find_files(folder)
    grid = import_matpower(paths[GRID]).tables
    if "self_schedules" not in grid or "branches" not in grid:
        cure = f"Copy the file from {ORIGIN}"
        raise InputError([Fault(GRID, "the grid has no load, or no branch", cure)])
    loads = grid["self_schedules"].merge(grid["resources"][["resource", "location"]])
    buses = _placed(grid["buses"][["bus", "kv"]], _table(paths[BUSES], ["bus_i"], ["Lat", "Lon"]))
    buses = buses.assign(load_mw=buses["bus"].map(loads.set_index("location")["mw"]).fillna(0))

    units = _table(paths[PLANTS], ["PlantCode", "bus", "FuelType"], ["Pmax"])
    strays = units["bus"][~units["bus"].isin(buses["bus"])]
    if faults := cell_faults(PLANTS, strays, "is not a bus", f"Add it to {GRID}"):
        raise InputError(faults)
    units = units[units["Pmax"] > 0]
    if units.empty:
        raise InputError([Fault(PLANTS, "no plant has any capacity", f"Copy it from {ORIGIN}")])
    fuel = units["FuelType"].map({name: key for key, own in FUELS.items() for name in own.names})
    unknown = warning("Fuels taken as `other`", units["FuelType"][fuel.isna()].unique())
    fuel = fuel.fillna("other")
    plants = {
        "resource": fuel + "_" + (units.groupby(fuel).cumcount() + 1).astype(str),
        # Imports have no plant.
        "plant": units["PlantCode"].mask(fuel == "import", "tie " + units["bus"]),
        "bus": units["bus"],
        "zone": units["bus"].map(buses.set_index("bus")["zone"]),
        "fuel": fuel,
        "pmax_mw": units["Pmax"].round(3),
    }
    return Source(buses, grid["branches"], pd.DataFrame(plants).reset_index(drop=True), unknown)


def _find_files(folder: Path) -> dict[str, Path]:
    """In the folder or one below it, as in the data's own repository."""
    found = {
        name: [*folder.glob(name), *sorted(folder.glob(f"*/{name}"))]
        for name in (GRID, BUSES, PLANTS)
    }
    cure = f"Name a folder that holds it, from {ORIGIN}"
    if missing := [name for name, paths in found.items() if not paths]:
        raise InputError([Fault(str(folder), f"there is no {name}", cure) for name in missing])
    return {name: paths[0] for name, paths in found.items()}


def _table(path: Path, texts: Sequence[str], numbers: Sequence[str]) -> pd.DataFrame:
    return typed(read_cells(path), path.name, texts, numbers)


def _placed(buses: pd.DataFrame, places: pd.DataFrame) -> pd.DataFrame:
    names = places["bus_i"]
    faults = cell_faults(BUSES, names[names.duplicated()], "is repeated", "Give each bus one row")
    if len(unplaced := buses["bus"][~buses["bus"].isin(names)]):
        problem = f"bus {unplaced.iloc[0]} of {GRID} has no row"
        faults.append(Fault(BUSES, problem, "Give every bus its latitude and longitude"))
    if faults:
        raise InputError(faults)
    buses = buses.merge(
        places.rename(columns={"bus_i": "bus", "Lat": "latitude", "Lon": "longitude"})
    )
    return buses.assign(zone=pd.cut(buses["latitude"], ZONE_EDGES_DEG, labels=ZONES).astype(str))
