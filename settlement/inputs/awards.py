"""What the day-ahead and real-time markets both record: offers, reserves and commitments."""

from dataclasses import dataclass

import numpy as np

from market.case.case import Stage
from market.case.tables.common import PRODUCTS
from market.results.report import Tables
from network.arrays import Bools, Floats
from settlement.inputs.fleet import Fleet
from settlement.inputs.sheet import Sheet, places
from settlement.inputs.staircases import Staircases

REG_UP, REG_DOWN, SPIN, NON_SPIN = map(PRODUCTS.index, ("reg_up", "reg_down", "spin", "non_spin"))
UPWARD = [REG_UP, SPIN, NON_SPIN]


@dataclass(frozen=True)
class Offers:
    """Energy bids as they cleared, as [resource, hour]."""

    # The priced MW beyond any self-schedule. Demand's lie below 0, so that every curve rises.
    bids: Staircases
    # The injection that it would choose at a price under all its bids.
    least_mw: Floats
    # Self-schedules, positive for demand too: all, those under ETC or TOR, and those under TOR.
    self_scheduled_mw: Floats
    contract_mw: Floats
    tor_mw: Floats


@dataclass(frozen=True)
class Reserves:
    """Ancillary service awards, as [resource, product, period]."""

    mw: Floats
    self_provided_mw: Floats
    price: Floats
    bid_price: Floats


@dataclass(frozen=True)
class Commitment:
    """As [resource, period]. A resource that needs no commitment is online throughout."""

    online: Bools
    self_scheduled: Bools
    started: Bools
    startup_usd: Floats
    min_load_usd_per_h: Floats


def read_offers(tables: Tables, stage: Stage, fleet: Fleet, hours: int) -> Offers:
    rows = tables["energy_offers"]
    rows = rows[rows["market"] == stage].sort_values("from_mw")
    unit, shape = places(rows["resource"], fleet.names), (len(fleet.names), hours)
    cells = unit * hours + rows["hour"].to_numpy() - 1
    from_mw, to_mw, price = (rows[name].to_numpy() for name in ("from_mw", "to_mw", "price"))
    priced = ~np.isnan(price)

    def stacked_mw(chosen: Bools) -> Floats:
        widths_mw = (to_mw - from_mw)[chosen]
        return np.bincount(cells[chosen], widths_mw, shape[0] * hours).reshape(shape).astype(float)

    def under(*priorities: str) -> Bools:
        return rows["priority"].isin(priorities).to_numpy()

    supplied, taken = np.column_stack([from_mw, to_mw]), np.column_stack([-to_mw, -from_mw])
    steps = np.column_stack([np.where(fleet.supply[unit], supplied, taken), price])
    bids = Staircases.stack(shape, cells[priced], steps[priced])
    own_mw = stacked_mw(~priced)
    return Offers(
        bids=bids,
        least_mw=np.where(bids.any_step, bids.from_mw[:, :, 0], fleet.sign * own_mw),
        self_scheduled_mw=own_mw,
        contract_mw=stacked_mw(under("etc", "tor")),
        tor_mw=stacked_mw(under("tor")),
    )


def read_reserves(awards: Sheet) -> Reserves:
    def by_product(sheet: Sheet) -> list[Floats]:
        mw = sheet.numbers("mw")
        price = sheet.required("price", mw > 0)
        return [mw, sheet.numbers("self_provided_mw"), price, sheet.numbers("bid_price")]

    products = [by_product(awards.where("product", product)) for product in PRODUCTS]
    return Reserves(*(np.stack(column, axis=1) for column in zip(*products, strict=True)))


def read_commitment(commitments: Sheet) -> Commitment:
    started = commitments.flags("started")
    return Commitment(
        online=commitments.flags("online", blank=True),
        self_scheduled=commitments.flags("self_committed"),
        started=started,
        startup_usd=commitments.numbers("startup_usd") * started,
        min_load_usd_per_h=commitments.numbers("min_load_usd_per_h"),
    )
