"""What a cleared run publishes about resources: schedules, commitments and reserves."""

from dataclasses import asdict

import numpy as np
from numpy.typing import ArrayLike

from market.case.tables.common import PRODUCTS
from market.engine.cleared import Cleared, ClearedReserves, Effort
from market.engine.fleet import Fleet
from market.engine.groups.requirements import COUNTS
from market.engine.problem import NON_SPIN, REGULATION, Problem, ReserveMarket
from market.results.network_rows import SHOWN_MW
from market.results.sheets import Sheets, Stamps, labels
from network.arrays import Bools, Floats

PRODUCT_LABELS = labels(PRODUCTS)[:, None]


def resources(fleet: Fleet, online: Bools) -> dict[str, ArrayLike]:
    """The columns that name each unit's resource, and its configuration while it is in it."""
    if fleet.plants is None:
        return {"resource": fleet.resource[:, None]}
    configuration = np.where(online, fleet.configuration[:, None], "")
    return {"resource": fleet.resource[:, None], "configuration": configuration}


def add_solve(sheets: Sheets, when: Stamps, effort: Effort) -> None:
    sheets.add("solves", when, np.arange(len(when)) == 0, **asdict(effort))


def add_schedules(
    sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared, **more: ArrayLike
) -> None:
    """Loads and virtual bids have schedules only in the IFM; the other runs serve the forecast."""
    fleet, offers, states, online = problem.fleet, problem.offers, problem.states, cleared.online
    usual: dict[str, ArrayLike] = {"lower_mw": offers.lower_mw, "upper_mw": offers.upper_mw}
    if (plants := fleet.plants) is not None:
        moves = plants.moves(states.was_online(online), online)
        usual["in_transition"] = plants.leaving(moves, len(fleet), problem.minutes)
    if len(fleet.stores.units):
        stored_mwh = fleet.stores.held_mwh(states.stored_mwh, cleared.output_mw, problem.minutes)
        stored_mwh[fleet.stores.units[fleet.stores.managed & (problem.market != "rtd")]] = np.nan
        usual["stored_mwh"] = stored_mwh
    sheets.add(
        "schedules",
        when,
        (~fleet.ifm_only[:, None] | (problem.market == "ifm")) & fleet.stands_for_plant(online),
        **resources(fleet, online),
        mw=cleared.output_mw * fleet.sign[:, None],
        online=online,
        **{**usual, **more},
    )


def add_unit_shortages(
    sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared, cuts: ArrayLike = True
) -> None:
    """A self-schedule that an outage or a derate rules out is not a cut."""
    offers, names = problem.offers, problem.fleet.resource[:, None]
    possible_mw = np.where(offers.upper_mw < offers.lower_mw, 0, offers.upper_mw)
    wanted_mw = np.minimum(offers.curves.scheduled_mw, possible_mw)
    cut_mw = (wanted_mw - problem.fleet.plant_sum(cleared.output_mw)) * (wanted_mw > 0)
    if len(problem.fleet.stores.units):
        charge_mw = np.where(offers.curves.cut_penalty < 0, offers.curves.from_mw, 0).min(axis=0)
        cut_mw += (cleared.output_mw - np.maximum(charge_mw, offers.lower_mw)) * (charge_mw < 0)
    connected = problem.conditions.connected[problem.fleet.location]
    kind = np.where(connected, "self_schedule", "disconnected").astype(object)
    sheets.add(
        "shortages",
        when,
        (cut_mw > SHOWN_MW) & (np.asarray(cuts) | ~connected),
        kind=kind,
        name=names,
        mw=cut_mw,
    )
    add_passed_limits(sheets, when, problem, cleared)


def add_passed_limits(sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared) -> None:
    """Those of its own limits that a unit's other limits left no way to keep."""
    fleet = problem.fleet
    beyond_mw = fleet.plant_sum(cleared.beyond_limits_mw)
    shown = (beyond_mw > SHOWN_MW) & fleet.stands_for_plant(cleared.online)
    sheets.add(
        "shortages", when, shown, kind="unit_limit", name=fleet.resource[:, None], mw=beyond_mw
    )


def add_commitments(
    sheets: Sheets, when: Stamps, problem: Problem, online: Bools, self_committed: Bools
) -> None:
    fleet, was_online = problem.fleet, problem.states.was_online(online)
    states, running = problem.states.of_plants(fleet), fleet.plant_any(online)
    started = states.starts(running)
    from_configuration, transition_usd = (
        np.full(online.shape, "", dtype=object),
        np.zeros(online.shape),
    )
    if (plants := fleet.plants) is not None:
        move, interval = np.nonzero(plants.moves(was_online, online))
        from_configuration[plants.target[move], interval] = fleet.configuration[plants.source[move]]
        transition_usd[plants.target[move], interval] = plants.usd[move]
    sheets.add(
        "commitments",
        when,
        fleet.committable[:, None] & fleet.stands_for_plant(online),
        **resources(fleet, online),
        online=online,
        started=started,
        self_committed=self_committed & online,
        startup_usd=fleet.tiers.cost_usd(states.minutes_off(running, problem.minutes)) * started,
        min_load_usd_per_h=fleet.min_load_usd_per_h[:, None],
        from_configuration=from_configuration,
        transition_usd=transition_usd,
        shutdown_usd=fleet.shutdown_usd[:, None] * (was_online & ~online),
    )


def add_reserves(
    sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared, **awards: ArrayLike
) -> None:
    market, reserves = problem.reserves, cleared.reserves
    if market is None or reserves is None:
        return
    offered = (market.offered_mw > 0) | (market.held_mw > 0)
    offered[NON_SPIN] |= market.offline_mw > 0
    sheets.add(
        "as_awards",
        when,
        offered & (cleared.online | ~problem.fleet.staged[:, None]),
        **resources(problem.fleet, cleared.online),
        **_mileage_awards(market, reserves),
        product=PRODUCT_LABELS,
        price=_summed(reserves, market.members.T),
        bid_price=market.price,
        **{"mw": reserves.bought_mw, **awards},
    )
    regions, short_mw = labels(market.regions), reserves.short_mw
    sheets.add(
        "shortages", when, short_mw > SHOWN_MW, kind=PRODUCT_LABELS, name=regions, mw=short_mw
    )
    add_reserve_prices(sheets, when, market, reserves)


def _by_product(values: Floats) -> Floats:
    """From the two directions of regulation to every product; blank for the others."""
    spread = np.full((len(PRODUCTS), *values.shape[1:]), np.nan)
    spread[REGULATION] = values
    return spread


def _mileage_awards(market: ReserveMarket, reserves: ClearedReserves) -> dict[str, Floats]:
    if market.mileage is None or reserves.mileage is None:
        return {}
    return {
        "mileage_mw": _by_product(reserves.mileage.awarded_mw),
        "mileage_price": _by_product(reserves.mileage.price[:, None]),
        "mileage_bid_price": _by_product(market.mileage.price),
    }


def _mileage_prices(market: ReserveMarket, reserves: ClearedReserves) -> dict[str, Floats]:
    if (mileage := reserves.mileage) is None:
        return {}
    system = np.where(np.arange(len(market.regions)) == 0, 1, np.nan)[:, None]
    return {
        "mileage_price": _by_product(mileage.price[:, None] * system),
        "mileage_requirement_mw": _by_product(mileage.required_mw[:, None] * system),
    }


def add_reserve_prices(
    sheets: Sheets, when: Stamps, market: ReserveMarket, reserves: ClearedReserves
) -> None:
    sheets.add(
        "as_prices",
        when,
        np.isfinite(market.required_mw).any(axis=1, keepdims=True),
        region=labels(market.regions),
        product=PRODUCT_LABELS,
        price=_summed(reserves, market.within),
        shadow_price=reserves.shadow_price,
        requirement_mw=market.required_mw,
        shortage_mw=reserves.short_mw,
        **_mileage_prices(market, reserves),
    )


def _summed(reserves: ClearedReserves, inside: Bools) -> Floats:
    """A service's price sums the rows that it counts in, over every region around it (PRC-16)."""
    return np.asarray(
        np.einsum("ng,pgt->pnt", inside, np.tensordot(COUNTS.T, reserves.shadow_price, 1))
    )
