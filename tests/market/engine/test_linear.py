"""An operation on expressions, once evaluated, equals the same one on their values."""

import numpy as np
import pytest

from market.engine.program import Program

SHAPE = (3, 5)
TABLE = np.arange(15.0).reshape(SHAPE) - 4
GROUP, NEAREST, FARTHEST = np.array([1, 0, 1]), np.array([0, 1, 3]), np.array([2, 9, 2])
LAG = np.subtract.outer(np.arange(5), np.arange(5))
IN_WINDOW = (NEAREST[:, None, None] <= LAG) & (FARTHEST[:, None, None] >= LAG)

ALIKE = {
    "arithmetic": lambda x: 2 - TABLE * x + x * 3 - x - TABLE[0],
    "broadcast": lambda x: x * np.array([2.0, 0.0])[:, None, None],
    "slice": lambda x: x[1:, ::2],
    "pick": lambda x: x[np.array([2, 2, 0]), np.array([4, 4, 1])],
    "mask": lambda x: x[TABLE > 2],
    "sum over units": lambda x: x.sum(axis=0),
    "sum over time": lambda x: x.sum(axis=1),
}
OPERATIONS = {name: (operation, operation) for name, operation in ALIKE.items()} | {
    "repeated": (lambda x: x.repeated((2, *SHAPE)), lambda x: np.stack([x, x])),
    "by group": (lambda x: x.by_group(GROUP, 3), lambda x: np.eye(3)[GROUP].T @ x),
    "before": (lambda x: x.before(TABLE[:, 0]), lambda x: np.hstack([TABLE[:, :1], x[:, :-1]])),
    "after": (lambda x: x.after(), lambda x: np.pad(x[:, 1:], ((0, 0), (0, 1)))),
    "window": (
        lambda x: x.window(NEAREST, FARTHEST),
        lambda x: np.einsum("uts,us->ut", IN_WINDOW, x),
    ),
}


@pytest.mark.parametrize("free_share", [0, 0.6, 1])
@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operation_matches_numpy(name, free_share):
    random, program = np.random.default_rng(0), Program()
    first, second = (
        program.variables(TABLE, TABLE + (random.random(SHAPE) < free_share)) for _ in range(2)
    )
    expression, solution = first * 2 - second, random.normal(size=len(program.cost))
    on_expressions, on_values = OPERATIONS[name]
    expected = on_values(expression.value(solution))
    assert on_expressions(expression).value(solution) == pytest.approx(expected)
