"""How hard, and with what, each market is solved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

DEFAULT_GAP = 0.005
DEFAULT_TIME_LIMIT_S = 600.0
HIGHS = "highs"
PYOMO_PREFIX = "pyomo:"

# Called with the market's name and its Pyomo model before each solve.
PyomoHook = Callable[[str, Any], None]


@dataclass(frozen=True)
class SolveOptions:
    gap: float = DEFAULT_GAP
    time_limit_s: float = DEFAULT_TIME_LIMIT_S
    # `highs`, or `pyomo:NAME`.
    solver: str = HIGHS
    pyomo_hook: PyomoHook | None = None
