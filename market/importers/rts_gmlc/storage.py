"""RTS-GMLC's storage, which the day-ahead market schedules and real time holds to that."""

import pandas as pd

from market.importers.rts_gmlc.plants import registered
from market.importers.rts_gmlc.source import Source

MWH_PER_GWH = 1000


def storage_units(source: Source) -> pd.DataFrame:
    """The storage rows of `gen`, each with its upper reservoir. One that has none is left out."""
    heads = source["storage"].query("position == 'head'").drop_duplicates("GEN UID")
    units = source["gen"][source["gen"]["Unit Type"] == "STORAGE"]
    return units.join(heads.set_index("GEN UID"), on="GEN UID", how="inner")


def storage_tables(source: Source) -> dict[str, pd.DataFrame]:
    """It ends each day with the energy that it began with, and its losses are all in charging."""
    units = storage_units(source)
    initial_mwh = units["Initial Volume GWh"] * MWH_PER_GWH
    resources = registered(source, units).assign(
        kind="storage",
        technology="other",
        pmin_mw=-units["Pump Load MW"],
        ramp_mw_per_min=units["Ramp Rate MW/Min"],
        max_mwh=units["Max Volume GWh"] * MWH_PER_GWH,
        initial_mwh=initial_mwh,
        final_mwh=initial_mwh,
        charge_efficiency=units["Storage Roundtrip Efficiency"] / 100,
    )
    bids = resources[["resource"]].assign(market="day_ahead")
    charging = bids.assign(from_mw=resources["pmin_mw"], to_mw=0.0, price=0.0)
    discharging = bids.assign(from_mw=0.0, to_mw=resources["pmax_mw"], price=units["VOM"])
    segments = pd.concat([charging, discharging]).query("to_mw > from_mw")
    return {"resources": resources, "energy_bids": segments}
