"""Ancillary service awards, and the capacity that they take from energy (DA-15, PRC-15)."""

from dataclasses import dataclass

import numpy as np

from market.case.tables.common import PRODUCTS
from market.engine.linear import Linear
from market.engine.problem import NON_SPIN, UPWARD, Problem, ReserveMarket
from market.engine.program import Program
from market.engine.reach import Reach
from network.arrays import Floats


@dataclass(frozen=True)
class Reserves:
    """[product, unit, interval]"""

    bought_mw: Linear
    held_mw: Linear

    @property
    def total_mw(self) -> Linear:
        return self.bought_mw + self.held_mw

    @property
    def upward_mw(self) -> Linear:
        """[unit, interval]"""
        return self.total_mw[UPWARD].sum()


def add_reserves(program: Program, problem: Problem, reach: Reach, on: Linear) -> Reserves:
    if (market := problem.reserves) is None:
        nothing = Linear.of(np.zeros((len(PRODUCTS), *on.shape)))
        return Reserves(nothing, nothing)
    wanted = np.isfinite(market.required_mw).any(axis=1, keepdims=True)
    offline_mw = np.zeros(market.offered_mw.shape)
    offline_mw[NON_SPIN] = offline_room_mw(market, reach)
    room_mw = np.maximum(reach.ceiling_mw - reach.floor_mw, 0) * reach.may_on
    online_mw = np.minimum(market.offered_mw + market.held_mw, room_mw)
    most_mw = np.maximum(online_mw, offline_mw)

    offered_mw = np.maximum(market.offered_mw, offline_mw - market.held_mw)
    bought_mw = program.variables(0, np.minimum(offered_mw, most_mw) * wanted)
    program.charge(bought_mw * (market.price * problem.hours))
    held_mw = np.minimum(market.held_mw, most_mw)
    dropped_mw = program.slack(held_mw, problem.rules.self_provision_penalty * problem.hours)

    reserves = Reserves(bought_mw, held_mw - dropped_mw)
    # Where the offer is the unit's whole range, the capacity rows already say this.
    tighter = (online_mw < room_mw) | (offline_mw[NON_SPIN] > 0)
    limit_mw = on * (online_mw - offline_mw) + offline_mw
    program.at_most(reserves.total_mw, limit_mw, tighter & reserves.total_mw.varies)
    return reserves


def offline_room_mw(market: ReserveMarket, reach: Reach) -> Floats:
    return np.minimum(market.offline_mw, reach.ceiling_mw) * ~reach.must_on
