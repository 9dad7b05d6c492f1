"""All that is known of one market: its published rows, and what follows from them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from market.case.rules import Rules
from market.verify.check import MW, Subject
from market.verify.facts.bids import Bids
from market.verify.facts.dispatch import Dispatch
from market.verify.facts.fleet import Fleet
from market.verify.facts.grid import Grid
from market.verify.facts.offers import Offers, read_offers
from market.verify.facts.outages import unit_limits_mw
from market.verify.facts.power_flow import PowerFlow
from market.verify.facts.ratings import Ratings, read_ratings
from market.verify.facts.reserves import REG_DOWN, Reserves
from market.verify.facts.rests import resting
from market.verify.facts.ruc import ruc_offers
from market.verify.sheet import Sheet
from network.arrays import Bools, Floats


@dataclass(frozen=True)
class Run:
    """An array is [unit, interval] unless it says otherwise."""

    sheet: Sheet
    grid: Grid
    fleet: Fleet
    bids: Bids
    # The markets that cleared before it.
    earlier: dict[str, Run]

    @property
    def market(self) -> str:
        return self.sheet.market

    @property
    def rules(self) -> Rules:
        return self.sheet.case.rules

    @cached_property
    def units(self) -> Subject:
        return self.sheet.about(self.fleet.names)

    @cached_property
    def locations(self) -> Subject:
        return self.sheet.about(self.grid.locations)

    @cached_property
    def islands(self) -> Subject:
        return self.sheet.about("the island of " + self.grid.buses)

    @cached_property
    def dispatch(self) -> Dispatch:
        return Dispatch(self.sheet, self.fleet)

    @cached_property
    def flow(self) -> PowerFlow:
        return PowerFlow(self.sheet, self.grid, self.fleet)

    @cached_property
    def ratings(self) -> Ratings:
        return read_ratings(self.sheet, self.grid)

    @cached_property
    def reserves(self) -> Reserves:
        return Reserves(self.sheet, self.grid, self.fleet, self.bids)

    @cached_property
    def offers(self) -> Offers:
        if self.market == "ruc":
            ifm = self.earlier["ifm"]
            return ruc_offers(
                self.sheet, self.fleet, self.bids, ifm.offers, ifm.reserves, self.floor_mw
            )
        return read_offers(self.sheet, self.fleet, self.bids)

    @cached_property
    def operating_limits_mw(self) -> tuple[Floats, Floats]:
        """The case's lower and upper limits, with the forced outages that the run knew of."""
        return unit_limits_mw(self.sheet)

    @cached_property
    def floor_mw(self) -> Floats:
        """The least output while online: a firm self-schedule or, in RUC, the IFM's raises it."""
        lower_mw, upper_mw = self.operating_limits_mw
        if self.market == "ruc":
            ifm = self.earlier["ifm"].dispatch
            return np.where(ifm.online, ifm.output_mw, lower_mw)
        if not self.rules.firm_self_schedules:
            return lower_mw
        is_firm = (self.offers.scheduled_mw > 0) & ~self.on_hour_ramp
        firm_mw = np.where(is_firm, self.offers.scheduled_mw, -np.inf)
        return np.maximum(lower_mw, np.minimum(firm_mw, upper_mw))

    @cached_property
    def ceiling_mw(self) -> Floats:
        """The most output. RUC leaves room for the IFM's upward reserves (DA-23)."""
        upper_mw = self.operating_limits_mw[1]
        if self.market != "ruc":
            return upper_mw
        ifm = self.earlier["ifm"]
        least_mw = np.where(ifm.dispatch.online, self.floor_mw, -np.inf)
        return np.asarray(np.maximum(upper_mw - ifm.reserves.upward_mw, least_mw))

    @cached_property
    def available(self) -> Bools:
        """Neither on outage nor cut off from the grid."""
        connected = self.flow.connected[self.grid.unit_location]
        in_service = self.ceiling_mw >= self.floor_mw - 1e-7
        return np.asarray(connected & in_service & self.dispatch.listed)

    @cached_property
    def fit_to_run(self) -> Bools:
        """Available, and not resting after a real-time trip or stop."""
        return self.available & ~resting(self.sheet, self.fleet)

    @cached_property
    def enforced(self) -> Bools:
        """[interval]: whether the balance and the network's limits apply."""
        balances = self.sheet.rows("balances")
        return np.isin(np.arange(self.sheet.count), balances["at"][balances["enforced"]])

    def price(self, column: str) -> Floats:
        """[location, interval]"""
        return self.sheet.spread(self.sheet.rows("lmps"), "location", self.grid.locations, column)

    def balance(self, column: str) -> Floats:
        """[bus, interval], with each island's figure at its first bus."""
        return self.sheet.spread(self.sheet.rows("balances"), "island", self.grid.buses, column, 0)

    def shortage_mw(self, kind: str) -> Floats:
        """What `shortages` reports of each unit."""
        rows = self.sheet.rows("shortages", kind=kind)
        return self.sheet.spread(rows, "name", self.fleet.names, "mw", 0)

    @cached_property
    def flex_mw(self) -> Floats:
        """[direction, unit, interval]: up, then down."""
        rows, names = self.sheet.rows("flex_awards"), self.fleet.names
        return np.stack(
            [self.sheet.spread(rows, "resource", names, mw, 0) for mw in ("up_mw", "down_mw")]
        )

    @cached_property
    def headroom_mw(self) -> tuple[Floats, Floats]:
        """How far above its output, and how far below it, a unit may be called to go."""
        up_mw = self.reserves.upward_mw + self.flex_mw[0]
        down_mw, supplies = self.reserves.total_mw[REG_DOWN] + self.flex_mw[1], self.fleet.supplies
        return np.where(supplies, up_mw, down_mw), np.where(supplies, down_mw, up_mw)

    @property
    def shared_ramp_mw(self) -> Floats:
        """The reserves that use up a unit's ramp."""
        return np.asarray(self.reserves.upward_mw * self.rules.reserves_share_ramp)

    @cached_property
    def falls_at_full_rate(self) -> Bools:
        dispatch = self.dispatch
        minutes = self.fleet.ramps.fall_minutes(dispatch.before_mw + MW, dispatch.output_mw - MW)
        return minutes >= self.sheet.minutes

    @property
    def held_for_the_hour(self) -> Bools:
        """[unit, 1]: real time fixes a non-dynamic intertie, whatever its ramp or bid (RT-6)."""
        return self.fleet.hourly_intertie & (self.sheet.stage == "real_time")

    @cached_property
    def nearby_schedules_mw(self) -> Floats:
        """[3, unit, interval]: the self-schedules of the hour before, this hour and the next."""
        at, step = np.arange(self.sheet.count), self.sheet.per_hour
        nearby = np.clip([at - step, at, at + step], 0, at[-1])
        return self.offers.scheduled_mw[:, nearby].transpose(1, 0, 2)

    @cached_property
    def on_hour_ramp(self) -> Bools:
        """RTD moves a unit that has no priced offer gradually between self-schedules (RT-20)."""
        changes = np.ptp(self.nearby_schedules_mw, axis=0) > 0
        unpriced = np.isnan(self.offers.price).all(axis=0)
        return np.asarray(changes & unpriced & (self.market == "rtd"))

    @property
    def scheduled_load_mw(self) -> Floats:
        """[location, interval]"""
        return np.asarray(self.grid.units_at @ (self.offers.scheduled_mw * self.fleet.is_load))
