"""The hourly real-time price of each LAP (SET-23). It needs the whole market's forecasts."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from market.case.case import Case
from market.results.report import Tables
from network.arrays import Floats
from settlement.inputs.fleet import Fleet
from settlement.inputs.sheet import Sheet, names_in, places
from settlement.ledger import NOISE, Names, Prices
from settlement.money import ratio
from settlement.periods import INTERVALS, INTERVALS_PER_QUARTER, QUARTERS, hold, split


def hourly_price(
    fmm_prices: Floats, rtd_prices: Floats, fmm_weights: Floats, rtd_weights: Floats
) -> Floats:
    """The mean of an hour's 16 prices, by the energy that each market bought for the LAP.

    Prices are [component, ..., period], the whole LMP among them, and weights [..., period].
    """
    prices = np.concatenate([fmm_prices, rtd_prices], axis=-1)
    weights = np.concatenate([fmm_weights, rtd_weights], axis=-1)
    weights = np.where(np.abs(weights) > NOISE, weights, 0.0)
    signed, absolute = (
        ratio((prices * by).sum(axis=-1), by.sum(axis=-1)) for by in (weights, np.abs(weights))
    )
    within = (signed >= prices.min(axis=-1) - NOISE) & (signed <= prices.max(axis=-1) + NOISE)
    usable = within.all(axis=0) & (np.abs(weights.sum(axis=-1)) > NOISE)
    return np.select([usable, weights.any(axis=-1)], [signed, absolute], rtd_prices.mean(axis=-1))


def read_lap_prices(
    case: Case, tables: Tables, sheets: Mapping[str, Sheet], fleet: Fleet, day_ahead_mw: Floats
) -> Prices:
    """For each load, as [resource, hour]; 0 for other resources.

    A load at a bus is its own LAP, and has no part in the weights of a LAP there (PRC-12).
    """
    hours, loads = case.day.hours, fleet.load[:, 0]
    laps, first, lap_of_load = np.unique(fleet.location[loads], True, True)
    scheduled_mw = np.zeros((len(laps), hours))
    np.add.at(scheduled_mw, lap_of_load, -day_ahead_mw[loads])
    fmm_mw, rtd_mw = (_forecast_mw(case, tables, run, laps, scheduled_mw) for run in ("fmm", "rtd"))
    fmm_prices, rtd_prices = (
        split(np.stack([prices.lmp, prices.congestion, prices.loss]), hours)
        for market in ("fmm", "rtd")
        for prices in [sheets["lmps"].during(market).prices(fleet.locations[1][loads][first])]
    )
    fmm_weights = split(fmm_mw - hold(scheduled_mw, QUARTERS), hours) / QUARTERS
    rtd_weights = split(rtd_mw - hold(fmm_mw, INTERVALS_PER_QUARTER), hours) / INTERVALS
    by_resource = np.zeros((3, len(loads), hours))
    by_lap = hourly_price(fmm_prices, rtd_prices, fmm_weights, rtd_weights)
    by_resource[:, loads] = by_lap[:, lap_of_load]
    return Prices(*by_resource)


def _forecast_mw(
    case: Case, tables: Tables, market: str, laps: Names, scheduled_mw: Floats
) -> Floats:
    """The run's forecast for each LAP.

    A forecast made for some other location is shared, bus by bus, among the LAPs there that have
    none of their own, by their day-ahead schedules.
    """
    located = np.union1d(laps, names_in(tables["demand"]["location"]))
    demand = Sheet.of(tables, "demand", "location", located, case.day.hours).during(market)
    given_mw, is_lap = demand.numbers("mw", np.nan), np.isin(located, laps)
    own_mw, weights = given_mw[is_lap], _bus_weights(case, located)
    bus_mw = weights[~is_lap].T @ np.nan_to_num(given_mw[~is_lap])
    steps = own_mw.shape[1] // case.day.hours
    claim_mw = hold(np.maximum(scheduled_mw, NOISE), steps) * np.isnan(own_mw)
    shared_mw = claim_mw * (weights[is_lap] @ ratio(bus_mw, weights[is_lap].T @ claim_mw))
    return np.where(np.isnan(own_mw), shared_mw, own_mw)


def _bus_weights(case: Case, locations: Names) -> sparse.csr_array:
    """Each location's share at each bus, as [location, bus]."""
    buses, members = names_in(case["buses"]["bus"]), case["aggregates"]
    rows = np.append(places(members["aggregate"], locations), np.arange(len(locations)))
    own_bus = np.where(np.isin(locations, buses), np.searchsorted(buses, locations), -1)
    columns = np.append(places(members["bus"], buses), own_bus)
    weights = np.append(members["weight"].to_numpy(), np.ones(len(locations)))
    known = (rows >= 0) & (columns >= 0)
    shape = len(locations), len(buses)
    matrix = sparse.csr_array((weights[known], (rows[known], columns[known])), shape=shape)
    return sparse.csr_array(matrix * ratio(np.ones(shape[0]), matrix.sum(axis=1))[:, None])
