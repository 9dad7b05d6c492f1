"""What a cleared run publishes about resources: schedules, commitments and reserves."""

from dataclasses import asdict

import numpy as np
from numpy.typing import ArrayLike

from market.case.tables.common import PRODUCTS
from market.engine.cleared import Cleared, ClearedReserves, Effort
from market.engine.groups.requirements import COUNTS
from market.engine.problem import NON_SPIN, Problem, ReserveMarket
from market.results.network_rows import SHOWN_MW
from market.results.sheets import Sheets, Stamps, labels
from network.arrays import Bools, Floats

PRODUCT_LABELS = labels(PRODUCTS)[:, None]


def add_solve(sheets: Sheets, when: Stamps, effort: Effort) -> None:
    sheets.add("solves", when, np.arange(len(when)) == 0, **asdict(effort))


def add_schedules(
    sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared, **more: ArrayLike
) -> None:
    """Loads have schedules only in the IFM; the other runs serve the forecast."""
    fleet, offers = problem.fleet, problem.offers
    sheets.add(
        "schedules",
        when,
        ~fleet.is_load[:, None] | (problem.market == "ifm"),
        resource=labels(fleet.names),
        mw=cleared.output_mw * fleet.sign[:, None],
        online=cleared.online,
        **{"lower_mw": offers.lower_mw, "upper_mw": offers.upper_mw, **more},
    )


def add_unit_shortages(
    sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared, cuts: ArrayLike = True
) -> None:
    """A self-schedule that an outage or a derate rules out is not a cut."""
    offers, names = problem.offers, labels(problem.fleet.names)
    possible_mw = np.where(offers.upper_mw < offers.lower_mw, 0, offers.upper_mw)
    wanted_mw = np.minimum(offers.curves.scheduled_mw, possible_mw)
    cut_mw = (wanted_mw - cleared.output_mw) * (wanted_mw > 0)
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
    """Energy limits and forbidden regions that a unit's other limits left no way to keep."""
    names, beyond_mw = labels(problem.fleet.names), cleared.beyond_limits_mw
    sheets.add("shortages", when, beyond_mw > SHOWN_MW, kind="unit_limit", name=names, mw=beyond_mw)


def add_commitments(
    sheets: Sheets, when: Stamps, problem: Problem, online: Bools, self_committed: Bools
) -> None:
    fleet, states = problem.fleet, problem.states
    started = states.starts(online)
    sheets.add(
        "commitments",
        when,
        fleet.committable[:, None],
        resource=labels(fleet.names),
        online=online,
        started=started,
        self_committed=self_committed & online,
        startup_usd=fleet.tiers.cost_usd(states.minutes_off(online, problem.minutes)) * started,
        min_load_usd_per_h=fleet.min_load_usd_per_h[:, None],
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
        offered,
        resource=labels(problem.fleet.names),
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
    )


def _summed(reserves: ClearedReserves, inside: Bools) -> Floats:
    """A service's price sums the rows that it counts in, over every region around it (PRC-16)."""
    return np.asarray(
        np.einsum("ng,pgt->pnt", inside, np.tensordot(COUNTS.T, reserves.shadow_price, 1))
    )
