"""Regulation mileage: one requirement each way, over the whole system (PRC-21, PRC-22)."""

from dataclasses import dataclass

import numpy as np

from market.engine.linear import Linear
from market.engine.problem import REGULATION, MileageMarket, Problem, ReserveMarket
from market.engine.program import Program, Rows
from network.arrays import Floats


@dataclass(frozen=True)
class Mileage:
    # [direction, unit, interval]
    awarded_mw: Linear
    # [direction, interval]
    required_mw: Floats
    rows: Rows


def add_mileage(
    program: Program, problem: Problem, market: ReserveMarket, terms: MileageMarket, mw: Linear
) -> Mileage:
    """`mw` is the capacity held, awarded or self-provided, as [product, unit, interval]."""
    capacity_mw = mw[REGULATION]
    spare = np.maximum(terms.multiplier - 1, 0)
    extra_mw = program.variables(0, spare * program.most(capacity_mw))
    program.at_most(extra_mw, capacity_mw * spare)
    awarded_mw = capacity_mw + extra_mw
    program.charge(awarded_mw * (terms.price * problem.hours))

    required_mw = terms.system_multiplier * np.nan_to_num(market.required_mw[REGULATION, 0])
    shortage_usd = problem.rules.mileage_shortage_price * problem.hours
    short_mw = program.slack(required_mw, shortage_usd, shortage_usd)
    rows = program.at_most(required_mw - awarded_mw.sum(axis=1), short_mw)
    return Mileage(awarded_mw, required_mw, rows)
