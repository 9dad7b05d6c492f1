"""Generators, storage and loads."""

import numpy as np
import pandas as pd

from market.importers.pypsa.components import Components, Network, hourly_rows, varies
from market.importers.pypsa.grid import bounded
from network.arrays import Bools, Floats

Tables = dict[str, pd.DataFrame]

QUADRATIC_STEPS = 20
# A word of the carrier's name, and the technology that it means.
TECHNOLOGIES = {
    "wind": "wind",
    "solar": "solar",
    "hydro(?!gen)|^ror$": "hydro",
    "nuclear": "nuclear",
    "ccgt": "combined_cycle",
    "ocgt": "combustion_turbine",
}


def generators(network: Network) -> Tables:
    units = network["Generator"]
    units.ignore("efficiency")  # It only sizes the emissions of a global constraint.
    sign, committable = units["sign"].astype(float), units["committable"].astype(bool)
    units.refuse(sign == 0, "sign", "is 0", "Make it 1")
    sign = np.where(sign == 0, 1, sign)
    p_nom = bounded(units.capacity("p_nom"))
    lower_mw, upper_mw = _output_limits(units, p_nom, sign)
    # With no commitment, a least output is only an hourly limit, and has no cost of its own.
    pmin_mw = np.where(committable, lower_mw.min(axis=1), lower_mw.min(axis=1, initial=0))
    pmax_mw = np.maximum(upper_mw.max(axis=1), np.where(sign > 0, p_nom * sign, 0))
    bids, pmin_usd_per_h = _costs(units, pmin_mw, pmax_mw, sign)
    online = ~committable | (units["up_time_before"] > 0)
    initial_mw = np.clip(units.hourly("p_init")[:, 0] * sign, pmin_mw, pmax_mw)
    rows = _resources(units, "generation", "generator").assign(
        technology=_technologies(units),
        pmin_mw=pmin_mw,
        pmax_mw=pmax_mw,
        min_load_usd_per_h=pmin_usd_per_h + units.steady("stand_by_cost") * committable,
        must_run=~committable,
        initial_online=online,
        initial_mw=np.where(online, initial_mw, np.nan),
        max_daily_mwh=_most_mwh(units, sign),
        **_ramps(units, p_nom * sign, pmin_mw, pmax_mw, committable),
        **_commitment(units, committable),
    )
    limits = _limits(units.names, lower_mw, upper_mw, pmin_mw, pmax_mw)
    return {"resources": rows, "energy_bids": bids, "resource_limits": limits}


def _output_limits(units: Components, p_nom: Floats, sign: Floats) -> tuple[Floats, Floats]:
    set_mw = units.hourly("p_set")
    lower_mw, upper_mw = (
        np.where(np.isnan(set_mw), p_nom[:, None] * units.hourly(share), set_mw) * sign[:, None]
        for share in ("p_min_pu", "p_max_pu")
    )
    cure = "Fill in every snapshot"
    units.refuse(np.isnan(lower_mw + upper_mw).any(axis=1), "p_min_pu or p_max_pu", "is NaN", cure)
    forwards = sign[:, None] > 0
    return np.where(forwards, lower_mw, upper_mw), np.where(forwards, upper_mw, lower_mw)


def _costs(
    units: Components, pmin_mw: Floats, pmax_mw: Floats, sign: Floats
) -> tuple[pd.DataFrame, Floats]:
    """The bids above Pmin, and the cost at it."""
    price = units.hourly("marginal_cost") / sign[:, None]
    square = units.hourly("marginal_cost_quadratic") / sign[:, None] ** 2
    curved = square.any(axis=1)
    units.warn(curved, f"A quadratic cost becomes {QUADRATIC_STEPS} steps")
    at_pmin = price * pmin_mw[:, None] + square * pmin_mw[:, None] ** 2
    committed = units["committable"].astype(bool)
    units.warn(committed & varies(at_pmin), "The cost at minimum load is its mean over the hours")
    steps = np.where(curved & (pmax_mw > pmin_mw), QUADRATIC_STEPS, pmax_mw != 0)
    steps = np.maximum(steps, pmin_mw != 0)
    unit, step = np.nonzero(np.arange(QUADRATIC_STEPS) < steps[:, None])
    from_mw, to_mw = (
        (pmin_mw[unit] * (1 - share) + pmax_mw[unit] * share)[:, None].repeat(price.shape[1], 1)
        for share in (step / steps[unit], (step + 1) / steps[unit])
    )
    mean_price = price[unit] + square[unit] * (from_mw + to_mw)
    bids = hourly_rows(
        "resource", units.names[unit], from_mw=from_mw, to_mw=to_mw, price=mean_price
    )
    return bids, at_pmin.mean(axis=1)


def _ramps(
    units: Components, size_mw: Floats, pmin_mw: Floats, pmax_mw: Floats, committable: Bools
) -> dict[str, Floats]:
    up, down = units.steady("ramp_limit_up"), units.steady("ramp_limit_down")
    up_mw, down_mw = np.where(size_mw > 0, [up, down], [down, up]) * abs(size_mw)
    ends = {}
    for column, attribute, ramp_mw in (
        ("startup_mw", "ramp_limit_start_up", up_mw),
        ("shutdown_mw", "ramp_limit_shut_down", down_mw),
    ):
        ends[column] = np.where(committable, units[attribute] * abs(size_mw), np.nan)
        slowed = committable & (pmin_mw + ramp_mw < np.fmin(ends[column], pmax_mw))
        units.warn(slowed, f"{attribute} is held to the minimum load plus one hour's ramp")
    # A blank rate down would be the rate up.
    down_mw = np.where(np.isnan(down_mw) & ~np.isnan(up_mw), pmax_mw - pmin_mw, down_mw)
    moves = np.where(pmax_mw > pmin_mw, 1 / 60, np.nan)
    return {"ramp_mw_per_min": up_mw * moves, "ramp_down_mw_per_min": down_mw * moves, **ends}


def _commitment(units: Components, committable: Bools) -> dict[str, Floats]:
    up_h, down_h = units["up_time_before"], units["down_time_before"]
    figures = {
        "startup_usd": units.steady("start_up_cost"),
        "min_up_h": units["min_up_time"],
        "min_down_h": units["min_down_time"],
        "initial_h": np.where(up_h > 0, up_h, np.where(down_h > 0, down_h, np.nan)),
    }
    return {column: np.where(committable, own, np.nan) for column, own in figures.items()}


def _most_mwh(units: Components, sign: Floats) -> Floats:
    limited = np.isfinite(units["e_sum_max"])
    units.warn(limited & (sign < 0), "e_sum_max is not modelled")
    return np.where(limited & (sign > 0), units["e_sum_max"] * sign, np.nan)


def _technologies(units: Components) -> np.ndarray:
    carriers = units.rows["carrier"].astype(str).str.lower()
    found = [carriers.str.contains(word).to_numpy(bool) for word in TECHNOLOGIES]
    return np.select(found, list(TECHNOLOGIES.values()), "other")


def storage_units(network: Network) -> Tables:
    """A case counts the energy that can be delivered, and so takes both losses on charging."""
    units = network["StorageUnit"]
    p_nom, delivered = bounded(units.capacity("p_nom")), units.steady("efficiency_dispatch")
    price = units.hourly("marginal_cost")
    units.warn((price < 0).any(axis=1), "A negative marginal_cost is raised to 0")
    energy = {
        "max_mwh": p_nom * units["max_hours"] * delivered,
        "initial_mwh": units["state_of_charge_initial"] * delivered,
        "charge_efficiency": units.steady("efficiency_store") * delivered,
    }
    lower_mw, upper_mw = (p_nom[:, None] * units.hourly(pu) for pu in ("p_min_pu", "p_max_pu"))
    prices = np.zeros_like(price), np.maximum(price, 0)
    return _storage(units, "cyclic_state_of_charge", (lower_mw, upper_mw), prices, energy)


def stores(network: Network) -> Tables:
    """A store has no loss, and can fill or empty in one hour."""
    units = network["Store"]
    e_nom, price = bounded(units.capacity("e_nom")), units.hourly("marginal_cost")
    energy = {
        "max_mwh": e_nom * units.steady("e_max_pu"),
        "min_mwh": e_nom * units.steady("e_min_pu"),
        "initial_mwh": units["e_initial"],
    }
    rate_mw = energy["max_mwh"][:, None].repeat(network.hours, axis=1)
    return _storage(units, "e_cyclic", (-rate_mw, rate_mw), (price, price), energy)


def _storage(
    units: Components,
    cycle_attribute: str,
    limits_mw: tuple[Floats, Floats],
    prices: tuple[Floats, Floats],
    energy: dict[str, Floats],
) -> Tables:
    """`prices` are those of charging and of discharging."""
    cyclic = units[cycle_attribute].astype(bool)
    units.warn(cyclic, "Cyclic storage begins at its initial level, and ends with no less")
    initial_mwh = np.maximum(energy["initial_mwh"], energy.get("min_mwh", 0))
    pmin_mw, pmax_mw = limits_mw[0].min(axis=1, initial=0), limits_mw[1].max(axis=1, initial=0)
    rows = _resources(units, "storage", "storage").assign(
        **energy | {"initial_mwh": initial_mwh},
        pmin_mw=pmin_mw,
        pmax_mw=pmax_mw,
        final_mwh=np.where(cyclic, initial_mwh, np.nan),
    )
    idle = np.zeros_like(prices[0])
    # Both segments need rows in the same hours, as an hour's rows replace the whole curve.
    segments = hourly_rows(
        "resource",
        np.tile(units.names, 2),
        from_mw=np.vstack([idle + pmin_mw[:, None], idle]),
        to_mw=np.vstack([idle, idle + pmax_mw[:, None]]),
        price=np.vstack(prices),
        other_price=np.vstack(prices[::-1]),
    )
    return {
        "resources": rows,
        "energy_bids": segments[segments["to_mw"] > segments["from_mw"]].drop(
            columns="other_price"
        ),
        "resource_limits": _limits(units.names, *limits_mw, pmin_mw, pmax_mw),
    }


def loads(network: Network) -> Tables:
    """In the hours when a load is negative, a generator beside it injects those MW."""
    units = network["Load"]
    demand_mw = -units["sign"].astype(float)[:, None] * units.hourly("p_set")
    injects = (demand_mw < 0).any(axis=1)
    rows = _resources(units, "load", "load")
    sources = rows[injects].assign(
        resource=units.names[injects] + " injection",
        kind="generator",
        pmax_mw=-demand_mw[injects].min(axis=1),
    )
    both = pd.concat([rows, sources])
    mw = np.maximum(np.vstack([demand_mw, -demand_mw[injects]]), 0)
    schedules = hourly_rows("resource", both["resource"].to_numpy(object), mw=mw)
    return {"resources": both, "self_schedules": schedules}


def _resources(units: Components, sc: str, kind: str) -> pd.DataFrame:
    return pd.DataFrame({"resource": units.names, "location": units["bus"], "sc": sc, "kind": kind})


def _limits(
    names: np.ndarray, lower_mw: Floats, upper_mw: Floats, pmin_mw: Floats, pmax_mw: Floats
) -> pd.DataFrame:
    """The hourly limits that are tighter than the registered ones."""
    rows = hourly_rows(
        "resource",
        names,
        pmin_mw=np.where(lower_mw > pmin_mw[:, None], lower_mw, np.nan),
        pmax_mw=np.where(upper_mw < pmax_mw[:, None], upper_mw, np.nan),
    )
    return rows.dropna(subset=["pmin_mw", "pmax_mw"], how="all")
