"""No resource that is free to move would rather move at its prices (DA-16, PRC-17, RT-36).

With commitments fixed, a small step that breaks none of a unit's own limits must not pay.
"""

from itertools import permutations

import numpy as np

from market.case.tables.common import PRODUCTS
from market.verify.check import MW, Findings
from market.verify.checks.reserves import headroom_mw
from market.verify.checks.units import in_forbidden_region, shared_ramp_mw
from market.verify.facts.bids import accepted
from market.verify.facts.dispatch import later
from market.verify.facts.reserves import REG_DOWN, REG_UP, UPWARD
from market.verify.run import Run
from market.verify.sheet import places
from network.arrays import Bools, Floats

# Ties are broken by this much for each place in the order of names.
TIE_USD_PER_MWH = 2e-6
GAIN_USD_PER_MWH = 1e-3
# The pricing run may move each slack by its margin, and a unit by many times that.
STEP_MARGINS = 100


def no_better_schedule(run: Run) -> Findings:
    steps = Steps(run)
    for way, name in ((1, "one more MW"), (-1, "one MW less")):
        free = steps.energy_is_free(way) & steps.has_room(way)
        yield from steps.must_not_pay(name, steps.energy_gain(way), free)


def no_better_reserves(run: Run) -> Findings:
    steps = Steps(run)
    for product, name in enumerate(PRODUCTS):
        gain, more, less = steps.reserve_gain(product), *steps.reserve_is_free(product)
        # Upward reserve takes room above a supplier's output, and below a load's.
        side = run.fleet.sign * (-1 if product == REG_DOWN else 1)
        yield from steps.must_not_pay(f"one MW less of {name}", -gain, less)
        for way in (1, -1):
            here = side == way
            yield from steps.must_not_pay(
                f"one more MW of {name}", gain, more & here & steps.has_room(way)
            )
            yield from steps.must_not_pay(
                f"one more MW of {name} in place of energy",
                gain + steps.energy_gain(-way),
                more & here & steps.energy_is_free(-way) & steps.has_room(-way),
            )
            yield from steps.must_not_pay(
                f"one MW of energy in place of {name}",
                steps.energy_gain(way) - gain,
                less & here & steps.energy_is_free(way),
            )
    for taken, given_up in permutations(UPWARD, 2):
        yield from steps.must_not_pay(
            f"one MW of {PRODUCTS[taken]} in place of {PRODUCTS[given_up]}",
            steps.reserve_gain(taken) - steps.reserve_gain(given_up),
            steps.reserve_is_free(taken)[0] & steps.reserve_is_free(given_up)[1],
        )


class Steps:
    """Small moves of each unit, as [unit, interval]. `way` is 1 for more MW and -1 for less."""

    def __init__(self, run: Run) -> None:
        self._run, self._mw = run, STEP_MARGINS * run.rules.pricing_margin_mw
        self._gain = GAIN_USD_PER_MWH + 4 * TIE_USD_PER_MWH * len(run.fleet.names)
        self._running = run.dispatch.online & run.available & run.sheet.solved

    def must_not_pay(self, step: str, gain: Floats, free: Bools) -> Findings:
        yield self._run.units.at_most(
            (f"its gain from {step}, in $/MWh,", gain),
            ("the most at a clearing price", 0),
            self._gain,
            free & np.isfinite(gain),
        )

    def energy_gain(self, way: int) -> Floats:
        """Blank where the step is not one that the unit's offer prices."""
        run, offers, rules = self._run, self._run.offers, self._run.rules
        stepped_mw = run.dispatch.output_mw + way * self._mw
        bid = offers.at(offers.price, stepped_mw)
        if rules.pricing_parameters:
            bid = np.where(bid < rules.energy_bid_floor, np.nan, bid)  # BID-10
            # A self-schedule that is cut would be restored at the floor, or for demand the cap.
            is_cut = (offers.at(offers.cut_penalty, stepped_mw) > 0) & (way > 0)
            cut_price = np.where(run.fleet.supplies, rules.energy_bid_floor, rules.energy_bid_cap)
            bid = np.where(is_cut, cut_price, bid)
        return way * run.fleet.sign * (run.price("lmp")[run.grid.unit_location] - bid)

    def has_room(self, way: int) -> Bools:
        """Within its operating and regulating limits, beside the capacity that it holds."""
        run, total_mw = self._run, self._run.reserves.total_mw
        stepped_mw, (above_mw, below_mw) = run.dispatch.output_mw + way * self._mw, headroom_mw(run)
        if way > 0:
            in_range = stepped_mw + total_mw[REG_UP] <= run.fleet.figure("reg_max_mw", np.inf)
            return in_range & (stepped_mw + above_mw <= run.ceiling_mw)
        in_range = stepped_mw - total_mw[REG_DOWN] >= run.fleet.figure("reg_min_mw", -np.inf)
        return in_range & (stepped_mw - below_mw >= run.floor_mw)

    def energy_is_free(self, way: int) -> Bools:
        """Held by no ramp, start, stop, forbidden region, block or energy limit."""
        run, dispatch = self._run, self._run.dispatch
        stepped_mw = dispatch.output_mw + way * self._mw
        used_mwh = dispatch.output_mw.sum(axis=1, keepdims=True) / run.sheet.per_hour
        has_energy = used_mwh + self._mw < run.fleet.figure("max_daily_mwh", np.inf)
        return (
            self._running
            & has_energy
            & self._can_ramp(stepped_mw + shared_ramp_mw(run) * (way > 0))
            & ~self._at_a_breakpoint(stepped_mw)
            & ~self._in_block()
        )

    def reserve_gain(self, product: int) -> Floats:
        reserves = self._run.reserves
        return np.asarray(reserves.awards("price")[product] - reserves.offered("price")[product])

    def reserve_is_free(self, product: int) -> tuple[Bools, Bools]:
        """Whether it could sell more, and whether it could sell less."""
        run, reserves = self._run, self._run.reserves
        bought_mw, total_mw = reserves.bought_mw[product], reserves.total_mw[product]
        more = (
            (bought_mw + self._mw <= reserves.offered("mw")[product])
            & (total_mw + self._mw <= reserves.online_reach_mw[product])
            & np.isfinite(reserves.required_mw[product]).any(axis=0)
            & (not run.rules.reserves_share_ramp)
        )
        if product in (REG_UP, REG_DOWN):
            # Whether a unit with a range of its own regulates is fixed like a commitment.
            ranged = np.isfinite(
                np.fmin(run.fleet.figure("reg_min_mw"), run.fleet.figure("reg_max_mw"))
            )
            more &= ~ranged
        return more & self._running, (bought_mw >= self._mw) & run.sheet.solved

    def _can_ramp(self, stepped_mw: Floats) -> Bools:
        """Into the interval and out of it. A start or a stop counts as a limit that binds."""
        run, dispatch, ramps = self._run, self._run.dispatch, self._run.fleet.ramps
        next_mw, online_next = (
            later(dispatch.output_mw + shared_ramp_mw(run), np.nan),
            later(dispatch.online * 1.0, 1) > 0,
        )
        minutes = [
            move(from_mw, to_mw)
            for move in (ramps.rise_minutes, ramps.fall_minutes)
            for from_mw, to_mw in ((dispatch.before_mw, stepped_mw), (stepped_mw, next_mw))
        ]
        return (np.max(minutes, axis=0) <= run.sheet.minutes) & dispatch.was_online & online_next

    def _at_a_breakpoint(self, stepped_mw: Floats) -> Bools:
        """The band of a ramp curve or forbidden region that a unit is in is fixed for pricing."""
        run = self._run
        curves = run.sheet.case["ramp_curves"]
        unit, edge_mw = places(run.fleet.names, curves["resource"]), curves[["from_mw"]].to_numpy()
        near = np.zeros(stepped_mw.shape, dtype=bool)
        np.logical_or.at(near, unit, np.abs(stepped_mw[unit] - edge_mw) <= self._mw + MW)
        return near | in_forbidden_region(run, stepped_mw, -self._mw / 2)

    def _in_block(self) -> Bools:
        run = self._run
        bids = accepted(run.sheet.case, run.sheet.tables, "energy_bids", "day_ahead")
        bids = bids[bids["block"] != ""].assign(at=bids["hour"] - 1)
        return run.sheet.spread(bids, "resource", run.fleet.names, "hour", 0) > 0
