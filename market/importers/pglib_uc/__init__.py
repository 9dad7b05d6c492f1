"""A PGLib-UC instance as a one-bus case, with the library's own unit commitment model."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from market.case.draft import Draft
from market.importers.common import UNDATED, case_tables, warning
from market.importers.cost_curves import Point, between, energy_bids
from market.importers.pglib_uc.source import Instance, Renewable, Thermal, read_instance

BUS = "system"
LOAD = "demand"
SETTINGS = {"preset": "textbook", "reserves_share_ramp": True}


def import_pglib_uc(path: Path, day: date | None = None) -> Draft:
    instance = read_instance(path)
    units = instance.thermal_generators
    curves = {name: _cost_curve(unit) for name, unit in units.items()}
    bids, not_convex = energy_bids(curves)
    tables = case_tables(
        {
            "buses": pd.DataFrame({"bus": [BUS]}),
            "resources": pd.DataFrame(_resource(name, units[name], curves[name]) for name in units),
            "startup_tiers": _startup_tiers(units),
            "energy_bids": bids,
        },
        _renewables(instance.renewable_generators, instance.time_periods),
        _demand(instance),
        _reserves(instance),
    )
    return Draft(
        trading_day=day or _date_in_name(path),
        tables=tables,
        timezone="UTC",
        hours=instance.time_periods,
        settings=SETTINGS,
        warnings=(*not_convex, *_unmodelled(instance)),
    )


def _date_in_name(path: Path) -> date:
    with suppress(ValueError):
        return date.fromisoformat(path.name[: len("YYYY-MM-DD")])
    return UNDATED


def _cost_curve(unit: Thermal) -> list[Point]:
    points = [Point(point.mw, point.cost) for point in unit.piecewise_production]
    return between(points, unit.power_output_minimum, unit.power_output_maximum)


def _resource(name: str, unit: Thermal, curve: list[Point]) -> dict[str, object]:
    return {
        "resource": name,
        "sc": "thermal",
        "kind": "generator",
        "location": BUS,
        "pmin_mw": unit.power_output_minimum,
        "pmax_mw": unit.power_output_maximum,
        # Only a unit with no range to move in has a rate of 0.
        "ramp_mw_per_min": unit.ramp_up_limit / 60 or np.nan,
        "ramp_down_mw_per_min": unit.ramp_down_limit / 60 or np.nan,
        "startup_mw": unit.ramp_startup_limit,
        "shutdown_mw": unit.ramp_shutdown_limit,
        "min_up_h": unit.time_up_minimum,
        "min_down_h": unit.time_down_minimum,
        "min_load_usd_per_h": curve[0].usd_per_h,
        "must_run": unit.must_run,
        "initial_online": unit.unit_on_t0,
        "initial_mw": unit.power_output_t0 if unit.unit_on_t0 else 0.0,
        "initial_h": unit.time_up_t0 if unit.unit_on_t0 else unit.time_down_t0,
    }


def _startup_tiers(units: Mapping[str, Thermal]) -> pd.DataFrame:
    """Theirs apply from `lag` hours offline, ours from just past `down_minutes` (BID-27)."""
    tiers = [
        (name, 60 * start.lag - 1 if colder else 0, start.cost)
        for name, unit in units.items()
        for colder, start in enumerate(unit.startup)
    ]
    return pd.DataFrame(tiers, columns=["resource", "down_minutes", "startup_usd"])


def _renewables(plants: Mapping[str, Renewable], hours: int) -> dict[str, pd.DataFrame]:
    limits = pd.DataFrame(
        {
            "resource": np.repeat(list(plants), hours),
            "hour": np.tile(np.arange(1, hours + 1), len(plants)),
            "pmin_mw": np.ravel([plant.power_output_minimum for plant in plants.values()]),
            "pmax_mw": np.ravel([plant.power_output_maximum for plant in plants.values()]),
        }
    )
    peaks = limits.groupby("resource", sort=False)["pmax_mw"].max().reset_index()
    offered = peaks[peaks["pmax_mw"] > 0].rename(columns={"pmax_mw": "to_mw"})
    return {
        "resources": peaks.assign(sc="renewable", kind="generator", location=BUS),
        "resource_limits": limits,
        "energy_bids": offered.assign(from_mw=0.0, price=0.0),
    }


def _hourly(mw: list[float]) -> pd.DataFrame:
    return pd.DataFrame({"hour": range(1, len(mw) + 1), "mw": mw})


def _demand(instance: Instance) -> dict[str, pd.DataFrame]:
    load = {"resource": LOAD, "sc": "load", "kind": "load", "location": BUS}
    return {
        "resources": pd.DataFrame([load]),
        "self_schedules": _hourly(instance.demand).assign(resource=LOAD),
    }


def _reserves(instance: Instance) -> dict[str, pd.DataFrame]:
    if not any(instance.reserves):
        return {}
    ranges = [
        (name, unit.power_output_maximum - unit.power_output_minimum)
        for name, unit in instance.thermal_generators.items()
    ]
    offers = pd.DataFrame(ranges, columns=["resource", "mw"])
    return {
        "as_requirements": _hourly(instance.reserves).assign(product="spin"),
        "as_bids": offers[offers["mw"] > 0].assign(product="spin", price=0.0),
    }


def _unmodelled(instance: Instance) -> list[str]:
    units = instance.thermal_generators
    entries = (instance, *units.values(), *instance.renewable_generators.values())
    keys = sorted({key for entry in entries for key in entry.model_extra or ()})
    early = [name for name, unit in units.items() if unit.startup[0].lag > unit.time_down_minimum]
    return [
        *warning("Keys that the PGLib-UC model does not have are ignored", keys),
        *warning("A start sooner than the first lag is charged as the hottest", early),
    ]
