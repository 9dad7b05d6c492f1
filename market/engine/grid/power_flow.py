"""The flows and losses of a schedule, against a distributed reference (PRC-2, PRC-3)."""

from dataclasses import dataclass

import numpy as np

from market.engine.problem import Problem
from market.grid.conditions import Conditions
from network.arrays import Floats


@dataclass(frozen=True)
class PowerFlow:
    # [location, interval]
    injection_mw: Floats
    # [branch, interval]
    flow_mw: Floats
    # [island, interval]
    losses_mw: Floats


def reference_weights(conditions: Conditions, load_mw: Floats) -> Floats:
    """[bus, interval]: each bus's share of its island's load; equal shares if there is none."""
    weights = np.zeros((conditions.sites.grid.buses, len(conditions.layouts)))
    for layout, intervals in conditions.spells:
        bus_mw = np.maximum(layout.spread @ load_mw[:, intervals], 0)
        bus_mw = np.where(layout.by_island(bus_mw) > 1e-9, bus_mw, layout.live[:, None])
        weights[:, intervals] = bus_mw / np.where(layout.live[:, None], layout.by_island(bus_mw), 1)
    return weights


def power_flow(problem: Problem, injection_mw: Floats, reference: Floats) -> PowerFlow:
    """The reference takes each island's losses, and any shortage or surplus."""
    conditions, grid = problem.conditions, problem.conditions.sites.grid
    flow_mw = np.zeros((grid.branches, problem.intervals))
    losses_mw = np.zeros((conditions.most_islands, problem.intervals))
    for layout, intervals in conditions.spells:
        bus_mw = layout.spread @ injection_mw[:, intervals]
        bus_mw -= reference[:, intervals] * layout.by_island(bus_mw)
        flow_mw[:, intervals] = layout.topology.flows_mw(bus_mw)
        if problem.rules.losses:
            lost_mw = np.asarray(layout.branch_members @ grid.losses_mw(flow_mw[:, intervals]))
            losses_mw[: len(lost_mw), intervals] = lost_mw
    return PowerFlow(injection_mw, flow_mw, losses_mw)


def loss_factors(problem: Problem, flow_mw: Floats, reference: Floats) -> Floats:
    """[bus, interval]: the MW lost of one more MW sent from the bus to the reference."""
    factors = np.zeros(reference.shape)
    if problem.rules.losses:
        for layout, intervals in problem.conditions.spells:
            marginal = layout.sites.grid.marginal_losses(flow_mw[:, intervals])
            to_slack = layout.topology.shift_factors(marginal)
            factors[:, intervals] = layout.against(reference[:, intervals], to_slack)
    return factors


def rebased_loss_factors(conditions: Conditions, factors: Floats, reference: Floats) -> Floats:
    """The same factors against another reference, which only scales each island's balance."""
    rebased = np.zeros(factors.shape)
    for layout, intervals in conditions.spells:
        arrives = 1 - factors[:, intervals]
        at_reference = layout.by_island(reference[:, intervals] * arrives)
        rebased[:, intervals] = 1 - arrives / np.where(layout.live[:, None], at_reference, 1)
    return rebased
