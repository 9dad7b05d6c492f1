"""The Pyomo model of a feasibility test: the most value that the network can carry."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core.expr import LinearExpression
from scipy import sparse

from market.crr.feasibility.limits import FeasibilityTest, Limit
from market.crr.feasibility.segments import Segments
from market.engine.backends.base import SOLVER_LOCK
from market.faults import SolveError
from network.arrays import Floats, Ints


class RightsModel:
    """Flows are written in bus angles, so a row has a few terms however many bids there are."""

    def __init__(self, test: FeasibilityTest, segments: Segments, owner: Ints) -> None:
        """There is an award for each entry of `owner`, which names its segment."""
        self._test, network = test, test.network
        topology, self.limits = network.topology, list[Limit]()
        self.paths = network.paths(segments.source, segments.sink)
        self._sides = _bundle_sides(segments)
        # Angles are scaled to read roughly as MW. Each island's first bus is at 0.
        susceptance = topology.grid.mw_per_radian * topology.in_service
        scale = np.median(np.abs(topology.grid.mw_per_radian)) if len(susceptance) else 1.0
        buses = np.arange(topology.grid.buses)
        free = np.setdiff1d(buses, np.unique(topology.island, return_index=True)[1])
        self._flows = sparse.diags_array(susceptance / scale) @ topology.incidence[:, free]
        leaving = sparse.csr_array(topology.incidence.T @ self._flows)

        model = self._model = pyo.ConcreteModel()
        model.award_mw = pyo.Var(range(len(owner)), bounds=(0, 0))
        model.injection_mw = pyo.Var(range(len(network.sites.locations)))
        model.angle = pyo.Var(range(len(free)))
        self._awards = list(model.award_mw.values())
        injections = list(model.injection_mw.values())
        self._state = [*model.angle.values(), *injections]
        model.locations = _equalities(
            sparse.hstack([self.paths[:, owner], -sparse.eye_array(len(injections))]),
            [*self._awards, *injections],
        )
        model.buses = _equalities(
            sparse.hstack([leaving[free], -network.weights[free]]), self._state
        )
        model.bundles = _equalities(self._sides[:, owner], self._awards)  # CRR-2
        model.limits = pyo.ConstraintList()
        # Prices are parameters, since HiGHS forgets its basis when it is given a new objective.
        model.price = pyo.Param(range(len(owner)), initialize=0.0, mutable=True, within=pyo.Any)
        area_usd = LinearExpression(
            linear_coefs=list(model.price.values()), linear_vars=self._awards
        )
        model.area_usd = pyo.Objective(expr=area_usd, sense=pyo.maximize)
        self._width_mw, self._price = np.zeros((2, len(owner)))
        self._solver = Highs()
        for update in self._solver.config.auto_updates:
            self._solver.config.auto_updates[update] = False
        self._loaded = False

    def enforce(self, limits: list[Limit]) -> None:
        on_flows, on_injections = self._test.rows(limits)
        flows = _sums(sparse.hstack([on_flows @ self._flows, on_injections]), self._state)
        rows = [
            self._model.limits.add(flow_mw <= limit.room_mw)
            for flow_mw, limit in zip(flows, limits, strict=True)
        ]
        self._solver.add_constraints(rows)
        self.limits += limits

    def solve(self, width_mw: Floats, price: Floats) -> tuple[Floats, Floats, Floats]:
        """Each award's MW, each segment's clearing price, and each limit's shadow price."""
        model, changed = self._model, np.flatnonzero(width_mw != self._width_mw).tolist()
        for number in changed:
            self._awards[number].setub(float(width_mw[number]))
        for number in np.flatnonzero(price != self._price).tolist():
            model.price[number] = float(price[number])
        self._width_mw, self._price = width_mw, price
        # The first solve loads the model. Later ones keep its basis.
        if self._loaded:
            self._solver.update_variables([self._awards[number] for number in changed])
            self._solver.update_parameters()
        solution, self._loaded = self._optimum(), True
        awards, duals = solution.get_vars(self._awards), solution.get_duals()
        at_locations, in_bundles, shadow_price = (
            np.array([duals[row] for row in rows.values()])
            for rows in (model.locations, model.bundles, model.limits)
        )
        clearing_price = self.paths.T @ at_locations + self._sides.T @ in_bundles
        return np.array(list(awards.values())), clearing_price, shadow_price

    def _optimum(self) -> Any:
        """Awarding nothing is always feasible, so only numerical trouble can fail."""
        for method in ("simplex", "ipm"):
            with SOLVER_LOCK:
                results = self._solver.solve(
                    self._model,
                    load_solutions=False,
                    raise_exception_on_nonoptimal_result=False,
                    solver_options={"solver": method, "output_flag": False},
                )
            if results.termination_condition == TerminationCondition.convergenceCriteriaSatisfied:
                return results.solution_loader
        ended = results.termination_condition.name
        raise SolveError(f"The feasibility test could not be solved ({ended}).")


def _bundle_sides(segments: Segments) -> sparse.csr_array:
    """[multi-point bid, segment]: 1 at its sources and -1 at its sinks."""
    bundled = np.flatnonzero(segments.bundle >= 0)
    bundles, row = np.unique(segments.bundle[bundled], return_inverse=True)
    signs = np.where(segments.source[bundled] >= 0, 1.0, -1.0)
    return sparse.csr_array((signs, (row, bundled)), shape=(len(bundles), len(segments.bundle)))


def _sum(weights: Floats, variables: Sequence[Any]) -> Any:
    return LinearExpression(linear_coefs=weights.tolist(), linear_vars=variables)


def _sums(matrix: Any, variables: Sequence[Any]) -> list[Any]:
    rows = sparse.csr_array(matrix)
    return [
        _sum(rows.data[start:end], [variables[column] for column in rows.indices[start:end]])
        for start, end in zip(rows.indptr[:-1], rows.indptr[1:], strict=True)
    ]


def _equalities(matrix: Any, variables: Sequence[Any]) -> Any:
    sums = _sums(matrix, variables)
    return pyo.Constraint(range(len(sums)), rule=lambda _, row: sums[row] == 0)
