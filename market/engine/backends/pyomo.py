"""The Pyomo back end: the same matrix for any solver, and open to a user's own constraints."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.core.expr import LinearExpression

from market.engine.backends.base import SOLVER_LOCK, Goal, Solution
from market.engine.linear import Linear
from market.engine.program import Program
from market.faults import SolveError

# What each family of solvers calls its relative gap.
GAP_OPTIONS = {
    "highs": "mip_rel_gap",
    "gurobi": "MIPGap",
    "cplex": "mip_tolerances_mipgap",
    "xpress": "miprelstop",
    "cbc": "ratioGap",
    "glpk": "mipgap",
    "scip": "limits/gap",
}
Ended = pyo.TerminationCondition
NO_SOLUTION = (Ended.infeasible, Ended.infeasibleOrUnbounded)


def gap_option(solver: str) -> str | None:
    return next((option for family, option in GAP_OPTIONS.items() if family in solver), None)


def is_available(solver: str) -> bool:
    if solver not in pyo.SolverFactory:
        return False
    with SOLVER_LOCK, LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        return bool(pyo.SolverFactory(solver).available(exception_flag=False))


class PyomoBackend:
    """`named` holds the [resource, interval] expressions that the hook may constrain."""

    def __init__(
        self,
        solver: str,
        resources: Sequence[str],
        named: Mapping[str, Linear],
        hook: Callable[[Any], None] | None,
    ) -> None:
        self._solver, self._resources, self._named, self._hook = solver, resources, named, hook

    def relax(self, program: Program, seconds: float) -> Solution:
        with SOLVER_LOCK:
            model = self._model(program, integers=False)
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            results = self._solve(model, seconds, {})
            if (ended := results.solver.termination_condition) != Ended.optimal:
                return Solution(timed_out=ended == Ended.maxTimeLimit)
            values = _values(model, results, program)
            if len(model.rows) and not len(model.dual):
                raise SolveError(f"The solver {self._solver} gives no duals, so no prices.")
            duals = np.zeros(len(program.row_upper))
            for number, row in model.rows.items():
                duals[number] = model.dual.get(row, 0.0)
            return Solution(values, duals, program.objective(values))

    def search(self, program: Program, seconds: float, goal: Goal) -> Solution:
        with SOLVER_LOCK:
            model = self._model(program, integers=True)
            option = gap_option(self._solver)
            results = self._solve(model, seconds, {option: goal.gap} if option else {})
            timed_out = results.solver.termination_condition == Ended.maxTimeLimit
            if not len(results.solution):
                return Solution(timed_out=timed_out)
            bound = results.problem.lower_bound
            return Solution(
                values=_values(model, results, program),
                bound=-np.inf if bound is None else float(bound),
                timed_out=timed_out,
            )

    def _solve(self, model: Any, seconds: float, options: Mapping[str, float]) -> Any:
        def solve(options: Mapping[str, object]) -> Any:
            solver, limit = pyo.SolverFactory(self._solver), max(1, math.ceil(seconds))
            return solver.solve(model, load_solutions=False, timelimit=limit, options=options)

        results = solve(dict(options))
        if "highs" in self._solver and results.solver.termination_condition in NO_SOLUTION:
            return solve({**options, "presolve": "off"})
        return results

    def _model(self, program: Program, *, integers: bool) -> Any:
        model = pyo.ConcreteModel()
        model.columns = pyo.Var(
            range(len(program.cost)),
            domain=lambda _, n: pyo.Integers if integers and program.integer[n] else pyo.Reals,
            bounds=dict(
                enumerate(
                    zip(map(_finite, program.lower), map(_finite, program.upper), strict=True)
                )
            ),
        )
        columns = list(model.columns.values())
        matrix = program.matrix()

        def row(_: Any, number: int) -> Any:
            terms = slice(matrix.indptr[number], matrix.indptr[number + 1])
            if terms.start == terms.stop or np.isinf(program.row_upper[number]):
                return pyo.Constraint.Skip
            body = _sum(0.0, matrix.data[terms], [columns[n] for n in matrix.indices[terms]])
            lower, upper = _finite(program.row_lower[number]), _finite(program.row_upper[number])
            return body == upper if lower == upper else (lower, body, upper)

        model.rows = pyo.Constraint(range(len(program.row_upper)), rule=row)
        model.cost = pyo.Objective(expr=_sum(program.offset, program.cost, columns))
        if self._hook is not None:
            for name, expression in self._named.items():
                self._expose(model, name, expression, columns)
            self._hook(model)
        return model

    def _expose(self, model: Any, name: str, expression: Linear, columns: list[Any]) -> None:
        """A variable of its own, so that a constraint on it stands even where it is fixed."""
        intervals = range(1, expression.shape[1] + 1)
        variable = pyo.Var(list(self._resources), intervals)
        model.add_component(name, variable)
        sums = expression.constant.reshape(-1).tolist()
        terms = zip(expression.cells, expression.columns, expression.weights.tolist(), strict=True)
        for cell, column, weight in terms:
            sums[cell] = sums[cell] + weight * columns[column]
        links = pyo.ConstraintList()
        model.add_component(f"{name}_links", links)
        for cell, total in zip(variable.values(), sums, strict=True):
            links.add(cell == total)


def _finite(bound: float) -> float | None:
    return float(bound) if np.isfinite(bound) else None


def _sum(constant: float, weights: Any, variables: list[Any]) -> Any:
    return LinearExpression(constant=constant, linear_coefs=weights.tolist(), linear_vars=variables)


def _values(model: Any, results: Any, program: Program) -> Any:
    with LoggingIntercept(module="pyomo", level=logging.ERROR):
        model.solutions.load_from(results)
    # A solver may never see a column that is in no row and has no cost.
    values = np.array([column.value or 0.0 for column in model.columns.values()])
    return np.clip(values, program.lower, program.upper)
