"""One column for the net injection at each location, which keeps the network's rows short."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from market.engine.linear import Linear
from market.engine.problem import Problem
from market.engine.program import Program, Rows
from network.arrays import Ints


@dataclass(frozen=True)
class Injections:
    # [location, interval]
    net_mw: Linear
    load_mw: Linear
    # The locations whose injection the market can move.
    movable: Ints
    # [DC line, interval]
    transfer_mw: Linear
    # Those that define `net_mw`.
    rows: Rows

    def weighted(self, factors: sparse.csr_array, intervals: Ints) -> Linear:
        """[n]: for factors [n, movable location], each weighted sum in its own interval."""
        row = np.repeat(np.arange(len(intervals)), np.diff(factors.indptr))
        terms = self.net_mw[self.movable[factors.indices], intervals[row]] * factors.data
        return terms.gather(row, intervals.shape)


def add_injections(program: Program, problem: Problem, output_mw: Linear) -> Injections:
    fleet, conditions = problem.fleet, problem.conditions
    lines, locations = conditions.sites.dc_lines, len(conditions.sites.locations)
    demand_mw = problem.demand_mw * conditions.connected

    usable = conditions.connected[lines.from_bus] & conditions.connected[lines.to_bus]
    transfer_mw = program.variables(lines.min_mw[:, None] * usable, lines.max_mw[:, None] * usable)
    total_mw = (
        (output_mw * fleet.sign[:, None]).by_group(fleet.location, locations)
        + transfer_mw.by_group(lines.to_bus, locations)
        - transfer_mw.by_group(lines.from_bus, locations)
        - demand_mw
    )
    varies = total_mw.varies
    net_mw = program.variables(
        np.where(varies, -np.inf, total_mw.constant), np.where(varies, np.inf, total_mw.constant)
    )
    rows = program.equal(net_mw, total_mw)
    load_mw = (output_mw * fleet.is_load[:, None]).by_group(fleet.location, locations) + demand_mw
    return Injections(net_mw, load_mw, np.flatnonzero(varies.any(axis=1)), transfer_mw, rows)
