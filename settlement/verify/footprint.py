"""The balancing area of each location, resource and constraint (SET-30)."""

from functools import cached_property

import numpy as np

from market.case.case import Case
from market.case.tables.resources import VIRTUAL_KINDS
from network.arrays import Bools, Floats


class Footprint:
    """A share is an array by area. The ISO's own area is first, and has no name."""

    def __init__(self, case: Case) -> None:
        self._case, self.names = case, ["", *case["eim_areas"]["area"]]
        listed = case["eim_members"].set_index("member")["area"]
        buses = case["buses"].set_index("bus", drop=False)
        area = buses["bus"].map(listed).fillna(buses["zone"].map(listed)).fillna("")
        self.of_location = {bus: self._only(name) for bus, name in area.items()}
        for tie, bus in zip(case["interties"]["intertie"], case["interties"]["bus"], strict=True):
            self.of_location[tie] = self.of_location[bus]
        for name, rows in case["aggregates"].groupby("aggregate"):
            parts = [self.of_location[bus] for bus in rows["bus"]]
            self.of_location[name] = np.average(parts, axis=0, weights=rows["weight"])

    @cached_property
    def resources(self) -> Bools:
        """[area, resource]. Virtual awards are the ISO's."""
        rows = self._case["resources"]
        home = np.array([self.of_location[name].argmax() for name in rows["location"]])
        home[rows["kind"].isin(VIRTUAL_KINDS).to_numpy()] = 0
        return np.asarray(np.arange(len(self.names))[:, None] == home)

    def of_constraint(self, kind: str, name: str) -> Floats:
        if kind == "intertie":
            return self.of_location[name]
        if kind == "branch":
            return (self._side(name, "from") + self._side(name, "to")) / 2
        rows = self._case["nomograms"][self._case["nomograms"]["nomogram"] == name]
        parts = [self.of_constraint("branch", branch) for branch in rows["branch"]]
        return np.asarray(np.average(parts, axis=0, weights=rows["coefficient"].abs()))

    def _side(self, branch: str, side: str) -> Floats:
        ties, branches = self._case["eim_ties"], self._case["branches"]
        rows = ties[(ties["branch"] == branch) & (ties["side"] == side)]
        if rows.empty:
            return self.of_location[branches[f"{side}_bus"][branches["branch"] == branch].iloc[0]]
        parts = [self._only(area) for area in rows["area"]]
        return np.asarray(np.average(parts, axis=0, weights=rows["transfer_limit_mw"]))

    def _only(self, area: str) -> Floats:
        return np.array([name == area for name in self.names], dtype=float)
