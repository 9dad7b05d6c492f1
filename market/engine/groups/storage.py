"""State of charge (PRC-44). A store's output is negative while it charges."""

from dataclasses import dataclass

import numpy as np

from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.reach import Reach
from network.arrays import Bools, Floats, Ints

AT_ONCE_MW = 1e-6
# For each interval left, so that a limit is reported as passed when it is, and no sooner.
EARLY_USD_PER_MW = 2e-6


@dataclass(frozen=True)
class Storage:
    """Each is [store, interval]."""

    charge_mw: Linear
    discharge_mw: Linear
    # 1 while it charges. Only a store that loses energy could gain by doing both at once.
    charging: Linear
    # [unit, interval]: what its other limits force beyond full or empty.
    beyond_mw: Linear

    @property
    def modes(self) -> Ints:
        return self.charging.columns

    def both_at_once(self, values: Floats) -> Bools:
        """For each of `modes`."""
        both_mw = np.minimum(self.charge_mw.value(values), self.discharge_mw.value(values))
        return np.asarray(self.charging.per_term(both_mw > AT_ONCE_MW))

    def net_charging(self, values: Floats) -> Floats:
        """For each of `modes`."""
        charges = self.charge_mw.value(values) > self.discharge_mw.value(values) + AT_ONCE_MW
        return np.asarray(self.charging.per_term(charges), dtype=float)


def add_storage(
    program: Program, problem: Problem, reach: Reach, output_mw: Linear
) -> Storage | None:
    stores, hours = problem.fleet.stores, problem.hours
    if not len(stores.units):
        return None
    units, efficiency = stores.units, stores.efficiency[:, None]
    _measure_cost_from_idle(program, problem)
    limited = ~stores.managed[:, None] | (problem.market == "rtd")
    most_in_mw, most_out_mw = np.maximum([-reach.floor_mw[units], reach.top_mw[units]], 0)

    lossy = limited & (efficiency < 1) & (most_in_mw > 0)
    either = lossy & (most_out_mw > 0)
    charge_mw = program.variables(0, most_in_mw * either) - output_mw[units] * (lossy & ~either)
    discharge_mw = output_mw[units] + charge_mw
    charging = program.variables(0, either, integer=True)
    program.at_most(-discharge_mw, 0, either)
    program.at_most(charge_mw, charging * most_in_mw, either)
    program.at_most(discharge_mw, (1 - charging) * most_out_mw, either)

    least_mwh = np.broadcast_to(stores.min_mwh[:, None], either.shape)
    held_mwh = program.variables(least_mwh, stores.max_mwh[:, None])
    penalty = problem.rules.unit_limit_penalty * hours
    spilled_mw, owed_mw = program.slack(most_in_mw, penalty), program.slack(most_out_mw, penalty)
    program.charge(
        (spilled_mw + owed_mw) * (EARLY_USD_PER_MW * np.arange(problem.intervals, 0, -1))
    )
    gained_mw = (charge_mw - spilled_mw) * efficiency - discharge_mw + owed_mw
    before_mwh = held_mwh.before(problem.states.stored_mwh[units])
    program.equal(held_mwh, before_mwh + gained_mw * hours, limited)

    needed_mwh = _needed_mwh(problem) * limited
    short_mw = program.slack((needed_mwh > least_mwh) * needed_mwh / hours, penalty)
    program.at_most(needed_mwh - held_mwh, short_mw * hours)
    beyond_mw = (spilled_mw + owed_mw + short_mw).by_group(units, len(problem.fleet))
    return Storage(charge_mw, discharge_mw, charging, beyond_mw)


def _measure_cost_from_idle(program: Program, problem: Problem) -> None:
    """Any other unit's bid cost counts from Pmin."""
    units, curves = problem.fleet.stores.units, problem.offers.curves
    ends_mw = [curves.from_mw[:, units], curves.to_mw[:, units]]
    from_mw, to_mw = np.clip(ends_mw, problem.fleet.pmin_mw[units, None], 0)
    below_usd_per_h = np.maximum(to_mw - from_mw, 0) * curves.price[:, units]
    program.charge(Linear.of(-below_usd_per_h * problem.hours))


def _needed_mwh(problem: Problem) -> Floats:
    """In the last interval, the least from which charging flat out reaches the day's target."""
    stores = problem.fleet.stores
    ends_at = problem.states.minute + problem.intervals * problem.minutes
    charge_mw = -problem.fleet.pmin_mw[stores.units] * stores.efficiency
    needed_mwh = np.zeros((len(stores.units), problem.intervals))
    needed_mwh[:, -1] = stores.final_mwh - charge_mw * max(stores.day_minutes - ends_at, 0) / 60
    return needed_mwh
