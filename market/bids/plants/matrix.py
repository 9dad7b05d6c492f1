"""Which units are one plant, and how it moves among them (DA-29)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.case.case import Case
from market.plants.names import unit_names
from network.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Matrix:
    """An ordinary resource is a plant of one unit, with no transitions."""

    # [unit]: a number for each resource, whose units follow each other from the smallest up.
    plant: Ints
    # [unit, 1]
    staged: Bools
    can_start: Bools
    # [transition]
    source: Ints
    target: Ints

    @classmethod
    def of(cls, case: Case) -> "Matrix":
        resources, configurations = case["resources"], case["configurations"]
        staged = resources["plant"].to_numpy() != ""
        if not staged.any():
            own = np.arange(len(staged))
            return cls(own, staged[:, None], ~staged[:, None], own[:0], own[:0])
        names = pd.Index(resources["resource"])
        startable = unit_names(configurations[configurations["can_start"]])
        source, target = (
            names.get_indexer(pd.Index(unit_names(case["transitions"], end)))
            for end in ("from_configuration", "to_configuration")
        )
        plant = pd.factorize(resources["plant"].where(staged, resources["resource"]))[0]
        return cls(
            plant, staged[:, None], (~staged | names.isin(startable))[:, None], source, target
        )

    def total(self, values: Floats | Bools) -> Floats:
        """For each unit, the sum over its plant. The first axis is the unit."""
        sums = np.zeros(values.shape)
        np.add.at(sums, self.plant, values)
        return sums[self.plant]

    def anywhere(self, flags: Bools) -> Bools:
        return self.total(flags) > 0

    def members(self) -> list[Ints]:
        """The units of each multi-stage plant."""
        plants = np.unique(self.plant[self.staged[:, 0]])
        return [np.flatnonzero(self.plant == plant) for plant in plants]

    def reached(self, first: Bools, passable: Bools) -> Bools:
        """[unit]: the first ones, and all that they lead to through passable ones."""
        reached = first.copy()
        while (step := reached[self.source] & passable[self.target] & ~reached[self.target]).any():
            reached[self.target[step]] = True
        return reached

    def start_path(self, unit: int, passable: Bools) -> list[int]:
        """The fewest passable units that lead from a start to this one; itself alone if none do."""
        paths, seen = [[unit]], {unit}
        for path in paths:
            if self.can_start[path[0], 0]:
                return path
            before = set(self.source[(self.target == path[0]) & passable[self.source]].tolist())
            paths += [[earlier, *path] for earlier in sorted(before - seen)]
            seen |= before
        return [unit]
