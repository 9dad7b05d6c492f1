"""One hour's dispatch with soft limits, in Pyomo, solved again as suppliers are removed (DA-13).

Each limited flow obeys `flow <= rating * (1 + over - spare)`, so `spare - over` is its
feasibility index. Rows are added only when a flow would break them.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs
from pyomo.core.expr import LinearExpression
from scipy import sparse

from market.competition.study import StudyDay
from market.faults import SolveError
from market.grid.conditions import Conditions
from market.grid.layout import INTACT
from network.arrays import Floats

# For each MW. Load is shed only when supply runs out, and a candidate is passed before any other
# limit. Room under a candidate is worth a little, so that what can relieve it runs flat out.
SPARE_REWARD = 1e-2
CANDIDATE_PENALTY = 1e2
LIMIT_PENALTY = 1e4
SHED_PENALTY = 1e7
TOLERANCE_MW = 1e-5
# A flow this near its limit is at it, and passes.
INDEX_NOISE_MW = 1e-3
# A rating of 0 MW would have no index.
LEAST_SCALE_MW = 1.0
UPDATE_SCANS = (
    "check_for_new_or_removed_constraints",
    "check_for_new_or_removed_vars",
    "check_for_new_or_removed_params",
    "check_for_new_objective",
    "update_constraints",
    "update_vars",
    "update_params",
    "update_named_expressions",
    "update_objective",
)

# Element, contingency and direction.
Limit = tuple[int, int, int]


@dataclass(frozen=True)
class Loading:
    """A candidate's tightest limit in one solve. The flow is in the limit's direction."""

    feasibility_index: float
    contingency: int
    flow_mw: float
    limit_mw: float


class SoftDispatch:
    """`conditions` are those of the one hour."""

    def __init__(self, study: StudyDay, conditions: Conditions, hour: int) -> None:
        self._study, self._conditions, self._layout = study, conditions, conditions.layouts[0]
        self._capacity_mw = study.capacity_mw[:, hour]
        self._load_mw = self._layout.spread @ study.demand_mw[:, hour]
        self._effect = self._injections()
        self._limits: set[Limit] = set()
        self._solver = Highs(only_child_vars=True)
        self._solver.config.load_solution = False
        for scan in UPDATE_SCANS:
            setattr(self._solver.update_config, scan, False)
        self._build()

    def without(self, suppliers: tuple[int, ...]) -> dict[int, Loading]:
        """By element, for each candidate that has a limit."""
        most_mw = np.where(np.isin(self._study.supplier, suppliers), 0.0, self._capacity_mw)
        bounds = zip(self._model.supply_mw.values(), most_mw.tolist(), strict=True)
        changed = [(supply, mw) for supply, mw in bounds if supply.ub != mw]
        for supply, mw in changed:
            supply.setub(mw)
        self._solver.update_variables([supply for supply, _ in changed])
        while True:
            flow_mw, excess = self._solve()
            if not (broken := self._broken(flow_mw, excess) - self._limits):
                return self._loadings(flow_mw[:, 0])
            self._add_limits(broken)

    def _injections(self) -> sparse.csr_array:
        """[bus, decision]: the sources, each island's load shed pro rata, and the DC lines."""
        layout, lines = self._layout, self._conditions.sites.dc_lines
        island_mw = layout.by_island(self._load_mw[:, None])[:, 0]
        share = self._load_mw / np.where(island_mw > 0, island_mw, 1)
        bus = sparse.eye_array(len(share), format="csc")
        in_service = sparse.diags_array(
            1.0 * layout.live[lines.from_bus] * layout.live[lines.to_bus]
        )
        parts = [
            layout.spread[:, self._study.location],
            sparse.diags_array(share) @ layout.members.T,
            (bus[:, lines.to_bus] - bus[:, lines.from_bus]) @ in_service,
        ]
        return sparse.csr_array(sparse.hstack(parts))

    def _build(self) -> None:
        sites, members = self._conditions.sites, self._layout.members
        lines, ratings = sites.dc_lines, self._conditions.ratings
        rated_mw = np.minimum(ratings.normal_mw, ratings.emergency_mw).min(axis=0)[:, 0]
        self._rated = np.flatnonzero(np.isfinite(rated_mw)).tolist()
        candidate, scale_mw = self._study.candidate, _scale_mw(rated_mw)
        island_mw = members @ self._load_mw

        model = self._model = pyo.ConcreteModel()
        model.supply_mw = pyo.Var(range(len(self._capacity_mw)), bounds=(0, 0))
        model.shed_mw = pyo.Var(range(len(island_mw)), bounds=lambda _, n: (0, island_mw[n]))
        model.transfer_mw = pyo.Var(
            range(len(lines.names)),
            bounds=lambda _, n: (min(lines.min_mw[n], 0), max(lines.max_mw[n], 0)),
        )
        model.over = pyo.Var(self._rated, bounds=(0, None))
        model.spare = pyo.Var(self._rated, bounds=lambda _, n: (0, int(candidate[n])))
        self._decisions = [
            variable
            for block in (model.supply_mw, model.shed_mw, model.transfer_mw)
            for variable in block.values()
        ]
        penalty = np.where(candidate, CANDIDATE_PENALTY, LIMIT_PENALTY)
        model.cost = pyo.Objective(
            expr=SHED_PENALTY * sum(model.shed_mw.values())
            + sum(
                scale_mw[n] * (penalty[n] * model.over[n] - SPARE_REWARD * model.spare[n])
                for n in self._rated
            )
        )
        model.rows = pyo.ConstraintList()
        for served, mw in zip((members @ self._effect).toarray(), island_mw, strict=True):
            if served.any():
                model.rows.add(self._sum(served) == mw)
        for tie, limit_mw in enumerate(ratings.intertie_mw[0, :, 0]):
            imports = np.isin(self._study.location, sites.tied[sites.tied_to == tie])
            if imports.any() and np.isfinite(limit_mw):
                model.rows.add(self._sum(imports.astype(np.float64)) <= limit_mw)
        self._solver.set_instance(model)

    def _sum(self, coefficients: Floats) -> Any:
        used = np.flatnonzero(np.abs(coefficients) > 1e-9)
        return LinearExpression(
            linear_coefs=coefficients[used].tolist(), linear_vars=[self._decisions[n] for n in used]
        )

    def _add_limits(self, limits: set[Limit]) -> None:
        model, layout, rows = self._model, self._layout, []
        unserved_mw = layout.topology.flows_mw(-self._load_mw[:, None])[:, 0]
        for limit in sorted(limits):
            element, contingency, direction = limit
            base_mw = direction * layout.limited_flow_mw(element, contingency, unserved_mw)
            flow_mw = base_mw + self._sum(layout.shift_factors(*limit) @ self._effect)
            rating_mw = self._conditions.rating_mw(*limit, 0)
            excess = model.over[element] - model.spare[element]
            rows.append(model.rows.add(flow_mw <= rating_mw + float(_scale_mw(rating_mw)) * excess))
        self._solver.add_constraints(rows)
        self._limits |= limits

    def _solve(self) -> tuple[Floats, Floats]:
        """The flows as [branch, 1], and each element's share over its rating."""
        model = self._model
        ended = self._solver.solve(model).termination_condition
        if ended != TerminationCondition.optimal:
            raise SolveError(f"A pivotal supplier test found no dispatch ({ended.name}).")
        values = self._solver.get_primals()
        decided_mw = np.array([values.get(variable, 0.0) for variable in self._decisions])
        excess = np.zeros(len(self._study.candidate))
        excess[self._rated] = [values[model.over[n]] - values[model.spare[n]] for n in self._rated]
        injection_mw = self._effect @ decided_mw - self._load_mw
        return self._layout.topology.flows_mw(injection_mw[:, None]), excess

    def _broken(self, flow_mw: Floats, excess: Floats) -> set[Limit]:
        ratings = self._conditions.ratings
        normal_mw, emergency_mw = (
            rated_mw + _scale_mw(rated_mw) * excess[:, None]
            for rated_mw in (ratings.normal_mw, ratings.emergency_mw)
        )
        moved = replace(ratings, normal_mw=normal_mw, emergency_mw=emergency_mw)
        overloads = replace(self._conditions, ratings=moved).overloads(flow_mw, TOLERANCE_MW)
        return {tuple(row) for found in overloads for row in found.rows()[:, :3].tolist()}

    def _loadings(self, flow_mw: Floats) -> dict[int, Loading]:
        """A rated candidate with no row carries nothing."""
        tightest = {
            element: Loading(1.0, INTACT, 0.0, self._conditions.rating_mw(element, INTACT, 1, 0))
            for element in self._rated
            if self._study.candidate[element]
        }
        for element, contingency, direction in sorted(self._limits):
            if element in tightest:
                mw = direction * self._layout.limited_flow_mw(element, contingency, flow_mw)
                limit_mw = self._conditions.rating_mw(element, contingency, direction, 0)
                room_mw = 0.0 if abs(limit_mw - mw) < INDEX_NOISE_MW else limit_mw - mw
                index = room_mw / float(_scale_mw(limit_mw))
                if index < tightest[element].feasibility_index:
                    tightest[element] = Loading(index, contingency, mw, limit_mw)
        return tightest


def _scale_mw(rating_mw: Floats | float) -> Floats:
    return np.where(np.isinf(rating_mw), 0, np.maximum(np.abs(rating_mw), LEAST_SCALE_MW))
