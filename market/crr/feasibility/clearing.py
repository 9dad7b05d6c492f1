"""Solve, add the limits that are overloaded, refine the slopes, and repeat (CRR-7, CRR-23)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.case.terms import Period
from market.crr.feasibility.limits import FeasibilityTest, Limit
from market.crr.feasibility.model import RightsModel
from market.crr.feasibility.segments import Segments, Staircase
from market.faults import SolveError
from network.arrays import Floats

MOST_ROUNDS = 500
BINDS = 1e-6
# A smaller overload comes of rounding awards down, and is listed without a warning.
WARNED_MW = 0.1


@dataclass(frozen=True)
class Cleared:
    # By segment, before rounding.
    mw: Floats
    # By location (CRR-24).
    price: Floats
    # Rows of `crr_constraints`.
    constraints: pd.DataFrame


def clear(test: FeasibilityTest, segments: Segments) -> Cleared:
    """The awards that have the greatest area under their segments."""
    if not len(segments.width_mw):
        return _priced(test, np.zeros(0), np.zeros(len(test.network.island)), [], np.zeros(0))
    merged, into = segments.merged()
    staircase = Staircase(merged)
    model = RightsModel(test, merged, staircase.owner)
    overloaded = True
    for _ in range(MOST_ROUNDS):
        step_mw, price, shadow_price = model.solve(*staircase.steps())
        mw = np.bincount(staircase.owner, step_mw).clip(0, merged.width_mw)
        injection_mw, limits = model.paths @ mw, list(model.limits)
        rough = staircase.refine(mw, price)
        # Refining moves flows little, so the screen rests until it is done.
        if overloaded or not rough:
            known = {(at.element, at.contingency, at.direction) for at in limits}
            found = test.overloaded(injection_mw)
            new = [at for at in found if (at.element, at.contingency, at.direction) not in known]
            if overloaded := bool(new):
                model.enforce(new)
            elif not rough:
                shared_mw = segments.width_mw * (mw / merged.width_mw)[into]
                return _priced(test, shared_mw, injection_mw, limits, shadow_price)
    raise SolveError(f"The feasibility test had not settled after {MOST_ROUNDS} rounds.")


def _priced(
    test: FeasibilityTest, mw: Floats, injection_mw: Floats, limits: list[Limit], duals: Floats
) -> Cleared:
    network, topology = test.network, test.network.topology
    binding = sorted(np.flatnonzero(duals > BINDS), key=lambda row: limits[row].element)
    limits, shadow_price = [limits[row] for row in binding], duals[np.array(binding, dtype=int)]
    on_flows, on_injections = test.rows(limits)
    flow_mw = topology.flow_changes((network.weights @ injection_mw)[:, None])[:, 0]
    by_bus = topology.shift_factors((on_flows.T @ shadow_price)[:, None])[:, 0]
    rows = test.describe(limits).assign(
        limit_mw=[limit.fixed_mw + limit.room_mw for limit in limits],
        flow_mw=on_flows @ flow_mw + on_injections @ injection_mw,
        shadow_price=shadow_price,
    )
    return Cleared(mw, -(network.weights.T @ by_bus + on_injections.T @ shadow_price), rows)


def raised_limits(test: FeasibilityTest, period: Period) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Rows of `crr_raised_limits`, and a warning if there is more to them than rounding."""
    rows = test.describe(test.raised()).rename(columns={"fixed_mw": "raised_to_mw"})
    names = rows["constraint"][rows["raised_to_mw"] > rows["limit_mw"] + WARNED_MW].unique()
    if not len(names):
        return rows, ()
    which = f"{names[0]}" + f" and {len(names) - 1} more" * (len(names) > 1)
    return rows, (f"{period}: limits are raised to fit the rights held (CRR-8): {which}.",)
