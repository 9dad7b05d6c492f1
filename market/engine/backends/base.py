"""What the engine asks of a solver."""

import threading
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from market.engine.program import Program
from network.arrays import Floats

# Neither HiGHS nor Pyomo is thread safe, so a process solves one thing at a time.
SOLVER_LOCK = threading.RLock()


@dataclass(frozen=True)
class Solution:
    # Empty if nothing feasible was found.
    values: Floats = field(default_factory=lambda: np.zeros(0))
    # Empty after a mixed-integer solve.
    row_duals: Floats = field(default_factory=lambda: np.zeros(0))
    # No solution of the program costs less.
    bound: float = -np.inf
    timed_out: bool = False

    @property
    def found(self) -> bool:
        return len(self.values) > 0


@dataclass(frozen=True)
class Goal:
    """When a mixed-integer solve may stop, and where it may begin."""

    gap: float
    start: Floats | None = None
    # Any solution that costs no more than this is good enough.
    target: float = -np.inf
    # A limit on effort that, unlike time, is the same on every machine.
    nodes: int | None = None


class Backend(Protocol):
    def relax(self, program: Program, seconds: float) -> Solution:
        """Solve as a linear program, from the last basis if there is one."""
        ...

    def search(self, program: Program, seconds: float, goal: Goal) -> Solution:
        """Solve with the integers enforced."""
        ...
