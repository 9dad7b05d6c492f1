"""Ancillary service requirements in nested regions, and scarcity (PRC-15 to PRC-19, AS-3)."""

from dataclasses import dataclass

import numpy as np

from market.case.rules import Rules
from market.case.tables.common import PRODUCTS
from market.engine.linear import Linear
from market.engine.problem import UPWARD, Problem, ReserveMarket
from market.engine.program import Program, Rows
from network.arrays import Floats

# [row, product]: a service counts in its own row and in those of the services it can replace.
COUNTS = np.eye(len(PRODUCTS))
COUNTS[np.ix_(UPWARD, UPWARD)] = np.tri(len(UPWARD))

# PRC-18: for each product, the shortage at which each step ends, and its share of the bid cap.
SCARCITY_CURVES = {
    "reg_up": ((np.inf, np.inf, np.inf), (0.2, 0.2, 0.2)),
    "reg_down": ((32, 84, np.inf), (0.5, 0.6, 0.7)),
    "spin": ((np.inf, np.inf, np.inf), (0.1, 0.1, 0.1)),
    "non_spin": ((70, 210, np.inf), (0.5, 0.6, 0.7)),
}
SHORT_MW = 1e-6


def _scarcity_steps(rules: Rules) -> tuple[Floats, Floats]:
    """Where each step ends, and its price, as [step, product, 1, 1]."""
    curves = np.array([SCARCITY_CURVES[product] for product in PRODUCTS])
    ends_mw, shares = curves.transpose(1, 2, 0)[..., None, None]
    if not rules.scarcity_curves:
        return np.full(ends_mw.shape, np.inf), np.full(shares.shape, rules.shortage_penalty)
    return ends_mw, shares * rules.energy_bid_cap


@dataclass(frozen=True)
class Requirements:
    market: ReserveMarket
    # [product, region, interval]
    rows: Rows
    # [step, product, region, interval]
    short_mw: Linear

    def scarcity_prices(self, rules: Rules, values: Floats) -> Floats:
        """What each row's shortage costs in the pricing run, as [product, region, interval].

        It is the table's value even at a step's edge, and regions do not add up (PRC-19).
        """
        short_mw = self.short_mw.value(values).sum(axis=0)
        ends_mw, prices = _scarcity_steps(rules)
        step = (short_mw > ends_mw + SHORT_MW).sum(axis=0, keepdims=True)
        own = np.take_along_axis(prices, step, axis=0)[0] * (short_mw > SHORT_MW)
        around = self.market.within & np.tri(len(self.market.within), k=-1, dtype=bool)
        outer = (around[None, :, :, None] * own[:, None]).max(axis=2)
        return np.asarray(np.maximum(own - outer, 0))


def add_requirements(
    program: Program, problem: Problem, market: ReserveMarket, total_mw: Linear
) -> Requirements:
    """Regions come widest first."""
    listed = np.isfinite(market.required_mw)
    needed_mw = np.einsum("rp,pgt->rgt", COUNTS, np.nan_to_num(market.required_mw)) * listed
    ends_mw, prices = _scarcity_steps(problem.rules)
    widths_mw = np.diff(np.minimum(ends_mw, needed_mw), axis=0, prepend=0)
    short_mw = program.slack(widths_mw, prices * problem.hours)

    region, unit = np.nonzero(market.members)
    cell = np.arange(needed_mw.size).reshape(needed_mw.shape)
    row, product = np.nonzero(COUNTS * np.expand_dims(listed.any(axis=(1, 2)), 1))
    counted_mw = total_mw[product[:, None], unit].gather(cell[row[:, None], region], cell.shape)
    rows = program.at_most(needed_mw - counted_mw, short_mw.sum(), where=listed)
    return Requirements(market, rows, short_mw)
