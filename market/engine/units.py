"""The variables of the units, which side constraints are written in."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from market.engine.groups.commitment import Commitment
    from market.engine.groups.energy import Energy
    from market.engine.groups.reserves import Reserves
    from market.engine.problem import Problem
    from market.engine.program import Program
    from market.engine.reach import Reach


@dataclass(frozen=True)
class Units:
    reach: Reach
    commitment: Commitment
    energy: Energy
    reserves: Reserves


# A group that one market, or one contract, adds to a run. Its rows need priced slack.
SideConstraint: TypeAlias = Callable[["Program", "Problem", Units], None]
