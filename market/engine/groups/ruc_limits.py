"""RUC's limits on minimum load energy, and on capacity that could be started later (DA-24)."""

from dataclasses import dataclass

import numpy as np

from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.units import Units
from network.arrays import Bools, Floats

LIMITS = ("min_load", "quick_start")


@dataclass(frozen=True)
class RucLimits:
    # [unit, interval]: what committing it adds to the day-ahead schedule.
    min_load_mw: Floats
    # [unit, 1]
    quick_start: Bools
    # [limit, interval]
    limit_mw: Floats

    def used_mw(self, online: Bools, output_mw: Floats) -> Floats:
        """[limit, interval]"""
        used_mw = online * self.min_load_mw, output_mw * self.quick_start
        return np.stack([mw.sum(axis=0) for mw in used_mw])

    def __call__(self, program: Program, problem: Problem, units: Units) -> None:
        rules = problem.rules
        used = (units.commitment.on * self.min_load_mw, units.energy.output_mw * self.quick_start)
        for used_mw, limit_mw in zip(used, self.limit_mw, strict=True):
            passed_mw = program.slack(
                np.where(np.isfinite(limit_mw), np.inf, 0),
                rules.ruc_share_penalty * problem.hours,
                rules.ruc_price_cap * problem.hours,
            )
            program.at_most(used_mw.sum() - passed_mw, limit_mw)
