"""The topologies and ratings in force over a run's intervals (PRC-32)."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from market.case.case import Case, Stage
from market.case.series import spread
from market.grid.layout import INTACT, Layout
from market.grid.sites import Sites
from network.arrays import Bools, Floats, Ints
from network.contingencies import Overloads


@dataclass(frozen=True)
class Ratings:
    """Time is the last axis of each. No limit is infinity."""

    # [direction, element, interval]: the most flow forwards, then backwards, less any bias.
    normal_mw: Floats
    emergency_mw: Floats
    # [direction, intertie, interval]: the most net imports, then net exports.
    intertie_mw: Floats

    def during(self, hours: Ints) -> "Ratings":
        return Ratings(*(getattr(self, part.name)[..., hours] for part in fields(self)))

    def only(self, enforced: Bools) -> "Ratings":
        """With no limit but where `enforced` [element, interval] is set."""
        return replace(
            self,
            normal_mw=np.where(enforced, self.normal_mw, np.inf),
            emergency_mw=np.where(enforced, self.emergency_mw, np.inf),
        )


@dataclass(frozen=True)
class Unenforced:
    # As they stood before the operator acted.
    ratings: Ratings
    # [element, interval]
    elements: Bools


@dataclass(frozen=True)
class Conditions:
    sites: Sites
    # One for each interval.
    layouts: tuple[Layout, ...]
    ratings: Ratings
    # [contingency, interval]: those that are not enforced (PRC-34).
    dropped: Bools | None = None
    unenforced: Unenforced | None = None

    @cached_property
    def spells(self) -> list[tuple[Layout, Ints]]:
        """Each distinct topology and set of weights, with its intervals."""
        return [
            (layout, np.flatnonzero([other is layout for other in self.layouts]))
            for layout in dict.fromkeys(self.layouts)
        ]

    @cached_property
    def connected(self) -> Bools:
        """[location, interval]"""
        return np.column_stack([layout.connected for layout in self.layouts])

    @property
    def most_islands(self) -> int:
        return max(len(layout.first_buses) for layout in self.layouts)

    def competitive_only(self) -> "Conditions":
        """As the competitive constraint run sees it; interties are competitive (DA-2)."""
        return replace(self, ratings=self.ratings.only(self.sites.competitive[:, None]))

    def monitored(self) -> Iterator["Conditions"]:
        """With just the limits that are left out: of elements, and then after contingencies."""
        if self.unenforced is None:
            return
        rated, elements = self.unenforced.ratings, self.unenforced.elements
        if elements.any():
            yield Conditions(self.sites, self.layouts, rated.only(elements))
        if self.dropped is not None and self.dropped.any():
            after = replace(rated.only(~elements), normal_mw=np.full(rated.normal_mw.shape, np.inf))
            yield Conditions(self.sites, self.layouts, after, ~self.dropped)

    def rating_mw(self, element: int, contingency: int, direction: int, interval: int) -> float:
        side = int(direction < 0)
        if contingency == INTACT:
            return float(self.ratings.normal_mw[side, element, interval])
        if self.dropped is not None and self.dropped[contingency, interval]:
            return np.inf
        return float(self.ratings.emergency_mw[side, element, interval])

    def overloads(self, flow_mw: Floats, tolerance_mw: float, share: float = 1) -> list[Overloads]:
        """Base flows and worst post-contingency flows over that share of their rating."""
        forwards_mw = self.sites.monitors @ flow_mw
        loading_mw = np.stack([forwards_mw, -forwards_mw])
        side, element, interval = np.nonzero(
            loading_mw > share * self.ratings.normal_mw + tolerance_mw
        )
        found = [Overloads(element, np.full(len(element), INTACT), 1 - 2 * side, interval)]
        for layout, intervals in self.spells:
            rated_mw = self.ratings.emergency_mw[:, : len(flow_mw), intervals]
            most_mw, backwards_mw = share * rated_mw + tolerance_mw
            dropped = None if self.dropped is None else self.dropped[:, intervals]
            for part in layout.contingencies.overloads(
                flow_mw[:, intervals], -backwards_mw, most_mw, dropped
            ):
                found.append(replace(part, interval=intervals[part.interval]))
        return found


def hourly_ratings(case: Case, sites: Sites, stage: Stage) -> Ratings:
    hours, branches = case.day.hours, case["branches"]
    nomograms = case["nomograms"].groupby("nomogram", sort=False)["limit_mw"].max()
    normal_mw = np.concatenate([branches["limit_mw"], nomograms])[:, None]
    emergency_mw = np.concatenate([branches["emergency_limit_mw"], nomograms])[:, None]

    derates = case.by_hour("derates", stage)
    derated_mw, derated_emergency_mw, bias_mw = (
        spread(derates, "constraint", sites.elements, column, hours)
        for column in ("limit_mw", "emergency_limit_mw", "bias_mw")
    )

    def both_ways(*choices_mw: Floats) -> Floats:
        """The first of the choices that is given."""
        limit_mw = np.full(bias_mw.shape, np.inf)
        for choice_mw in reversed(choices_mw):
            limit_mw = np.where(np.isnan(choice_mw), limit_mw, choice_mw)
        limits_mw = np.stack([limit_mw - np.nan_to_num(bias_mw), limit_mw + np.nan_to_num(bias_mw)])
        limits_mw[1, len(branches) :] = np.inf  # a nomogram limits one direction
        return limits_mw

    return Ratings(
        normal_mw=both_ways(derated_mw, normal_mw),
        emergency_mw=both_ways(derated_emergency_mw, derated_mw, emergency_mw, normal_mw),
        intertie_mw=_intertie_limits(case, sites.locations[sites.interties], stage),
    )


def _intertie_limits(case: Case, names: pd.Index, stage: Stage) -> Floats:
    rows = case.by_hour("interties", stage)
    limits_mw = np.stack(
        [
            spread(rows, "intertie", names, column, case.day.hours)
            for column in ("import_limit_mw", "export_limit_mw")
        ]
    )
    return np.where(np.isnan(limits_mw), np.inf, limits_mw)
