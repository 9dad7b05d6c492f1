"""RTS-GMLC's generators: their master file, their bids and their state before the first hour."""

import numpy as np
import pandas as pd

from market.importers.rts_gmlc.grid import renamed
from market.importers.rts_gmlc.series import Profiles
from market.importers.rts_gmlc.source import HEAT_RATE_POINTS, STARTS, Source

# Unit types, with their technologies.
THERMAL = {
    "NUCLEAR": "nuclear",
    "STEAM": "steam",
    "CC": "combined_cycle",
    "CT": "combustion_turbine",
}
CURTAILABLE = {"WIND": "wind", "PV": "solar", "CSP": "solar"}
SELF_SCHEDULED = {"HYDRO": "hydro", "ROR": "hydro", "RTPV": "solar"}
TECHNOLOGIES = THERMAL | CURTAILABLE | SELF_SCHEDULED

# The source marks a unit that is never restarted with a start time of 9999 hours.
LONGEST_NOTICE_H = 24
# Units online at the start could carry this much of the first hour's net load.
INITIAL_MARGIN = 1.25


def of_types(plants: pd.DataFrame, types: dict[str, str]) -> pd.DataFrame:
    return plants[plants["Unit Type"].isin(list(types))]


def registered(source: Source, plants: pd.DataFrame) -> pd.DataFrame:
    names = {"GEN UID": "resource", "Bus ID": "location", "PMax MW": "pmax_mw"}
    owners = plants["Category"].str.lower().str.replace(" ", "_")
    return renamed(plants, names).assign(
        sc=owners + "_" + source.areas(plants["Bus ID"]),
        kind="generator",
        technology=plants["Unit Type"].map(TECHNOLOGIES),
    )


def renewable_tables(
    source: Source, plants: pd.DataFrame, profiles: Profiles
) -> dict[str, pd.DataFrame]:
    plants = of_types(plants, CURTAILABLE | SELF_SCHEDULED)
    nameplate_mw = plants.set_index("GEN UID")["PMax MW"]

    def within_nameplate(rows: pd.DataFrame) -> pd.DataFrame:
        mw = rows["mw"].clip(0, rows["name"].map(nameplate_mw))
        return rows.assign(mw=mw).rename(columns={"name": "resource"})

    bids = {"GEN UID": "resource", "PMax MW": "to_mw", "VOM": "price"}
    limits = within_nameplate(profiles.by_interval(plants["GEN UID"]))
    schedules = within_nameplate(profiles.by_hour(of_types(plants, SELF_SCHEDULED)["GEN UID"]))
    return {
        "resources": registered(source, plants),
        "resource_limits": limits.rename(columns={"mw": "pmax_mw"}),
        "energy_bids": renamed(of_types(plants, CURTAILABLE), bids).assign(from_mw=0.0),
        "self_schedules": schedules,
    }


def thermal_tables(
    source: Source, plants: pd.DataFrame, net_load_mw: float
) -> dict[str, pd.DataFrame]:
    """Commitment costs are left to the proxy formulas, and energy is bid at cost (BID-4)."""
    units = of_types(plants, THERMAL)
    master_file = {
        "PMin MW": "pmin_mw",
        "PMax MW": "ra_mw",
        "Ramp Rate MW/Min": "ramp_mw_per_min",
        "Min Up Time Hr": "min_up_h",
        "Min Down Time Hr": "min_down_h",
        "Fuel Price $/MMBTU": "fuel_usd_per_mmbtu",
        "VOM": "vom_usd_per_mwh",
        "HR_avg_0": "min_load_btu_per_kwh",
    }
    resources = registered(source, units).join(renamed(units, master_file))
    resources["startup_minutes"] = 60 * units["Start Time Hot Hr"].clip(upper=LONGEST_NOTICE_H)
    resources["must_run"] = units["Unit Type"] == "NUCLEAR"
    heat_rates = _heat_rates(units)
    costs = resources.loc[heat_rates.index]
    price = (
        heat_rates["btu_per_kwh"] * costs["fuel_usd_per_mmbtu"] / 1000 + costs["vom_usd_per_mwh"]
    )
    bids = heat_rates.drop(columns="btu_per_kwh").assign(price=price)
    return {
        "resources": resources.assign(initial_mw=_initial_mw(resources, bids, net_load_mw)),
        "startup_tiers": _startup_tiers(units),
        "heat_rates": heat_rates,
        "energy_bids": bids,
    }


def _heat_rates(units: pd.DataFrame) -> pd.DataFrame:
    """A row for each segment, under its unit's index."""
    segments = [
        pd.DataFrame(
            {
                "resource": units["GEN UID"],
                # The shares are rounded, and would otherwise miss Pmax or leave long fractions.
                "to_mw": (units[f"Output_pct_{point}"] * units["PMax MW"]).round(4),
                "btu_per_kwh": units[f"HR_incr_{point}"],
            }
        )
        for point in HEAT_RATE_POINTS
    ]
    rows = pd.concat(segments).dropna().sort_index(kind="stable")
    pmin_mw = units["PMin MW"].loc[rows.index].to_numpy()
    below_mw = rows.groupby("resource")["to_mw"].shift().to_numpy()
    return rows.assign(from_mw=np.where(np.isnan(below_mw), pmin_mw, below_mw))


def _startup_tiers(units: pd.DataFrame) -> pd.DataFrame:
    """A start is of a kind from its `Start Time` offline. Kinds that cannot occur are dropped."""
    tiers = []
    for unit in units.to_dict("records"):
        lags_h = [unit[f"Start Time {start} Hr"] for start in STARTS]
        ends_h = [*lags_h[1:], np.inf]
        possible = [
            (lag_h, unit[f"Start Heat {start} MBTU"])
            for start, lag_h, end_h in zip(STARTS, lags_h, ends_h, strict=True)
            if end_h > max(lag_h, unit["Min Down Time Hr"])
        ]
        tiers += [
            (unit["GEN UID"], 60 * lag_h - 1 if colder else 0, fuel_mmbtu)
            for colder, (lag_h, fuel_mmbtu) in enumerate(possible)
        ]
    return pd.DataFrame(tiers, columns=["resource", "down_minutes", "startup_fuel_mmbtu"])


def _initial_mw(units: pd.DataFrame, bids: pd.DataFrame, net_load_mw: float) -> "pd.Series[float]":
    """The cheapest units share the net load, each at the same point of its range."""
    energy_usd = (bids["price"] * (bids["to_mw"] - bids["from_mw"])).groupby(level=0).sum()
    min_load_usd = units["pmin_mw"] * (
        units["min_load_btu_per_kwh"] * units["fuel_usd_per_mmbtu"] / 1000
        + units["vom_usd_per_mwh"]
    )
    merit = units.loc[
        ((min_load_usd + energy_usd) / units["pmax_mw"]).sort_values(kind="stable").index
    ]
    cheaper_mw = merit["pmax_mw"].cumsum() - merit["pmax_mw"]
    online = merit[(cheaper_mw < INITIAL_MARGIN * net_load_mw) | merit["must_run"]]
    range_mw = online["pmax_mw"] - online["pmin_mw"]
    share = np.clip((net_load_mw - online["pmin_mw"].sum()) / max(range_mw.sum(), 1), 0, 1)
    initial_mw: pd.Series[float] = (online["pmin_mw"] + share * range_mw).round(1)
    return initial_mw.clip(online["pmin_mw"], online["pmax_mw"])
