"""Which constraints a run enforces, and at what ratings (PRC-34)."""

from dataclasses import dataclass, replace

import numpy as np

from market.case.case import Case, Stage
from market.grid.conditions import Conditions, Unenforced
from market.grid.sites import Sites, positions
from network.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Actions:
    """An entry for each row and hour. Those that wait for an outage come last, and so win."""

    # Counts through the elements, and then the contingencies.
    target: Ints
    hour: Ints
    # The branch that must be out, or -1.
    outage: Ints
    enforces: Bools
    limit_share: Floats
    margin_mw: Floats


def read_actions(case: Case, sites: Sites, stage: Stage) -> Actions | None:
    """None if every constraint is simply enforced."""
    if case["constraint_actions"].empty and not sites.ownership.monitored.any():
        return None
    rows = case.by_hour("constraint_actions", stage).sort_values("outage_of", kind="stable")
    contingency = len(sites.elements) + positions(sites.contingencies, rows["contingency"])
    element = positions(sites.elements, rows["constraint"])
    return Actions(
        target=np.where(element >= 0, element, contingency),
        hour=rows["hour"].to_numpy() - 1,
        outage=positions(sites.elements, rows["outage_of"]),
        enforces=(rows["action"] == "enforce").to_numpy(),
        limit_share=rows["limit_share"].to_numpy(),
        margin_mw=rows["margin_mw"].to_numpy(),
    )


def as_operated(rated: Conditions, actions: Actions, hours: Ints, in_service: Bools) -> Conditions:
    """For intervals in these hours (from 0), with these branches [branch, interval] in service."""
    sites, elements = rated.sites, len(rated.sites.elements)
    shape = (elements + len(sites.contingencies), len(hours))
    enforced, share, margin_mw = np.ones(shape, dtype=bool), np.ones(shape), np.zeros(shape)
    enforced[: sites.grid.branches] = ~sites.ownership.monitored[:, None]

    due = (actions.outage < 0)[:, None] | ~in_service[actions.outage]
    row, interval = np.nonzero(due & np.equal.outer(actions.hour, hours))
    cells = actions.target[row], interval
    enforced[cells] = actions.enforces[row]
    share[cells] = actions.limit_share[row]
    margin_mw[cells] = actions.margin_mw[row]

    normal_mw, emergency_mw = (
        _adjusted(limit_mw, share[:elements], margin_mw[:elements])
        for limit_mw in (rated.ratings.normal_mw, rated.ratings.emergency_mw)
    )
    ratings = replace(rated.ratings, normal_mw=normal_mw, emergency_mw=emergency_mw)
    return replace(
        rated,
        ratings=ratings.only(enforced[:elements]),
        dropped=~enforced[elements:],
        unenforced=Unenforced(rated.ratings, ~enforced[:elements]),
    )


def _adjusted(limit_mw: Floats, share: Floats, margin_mw: Floats) -> Floats:
    """[direction, element, interval]. A margin stops where the two directions' limits meet."""
    scaled_mw = limit_mw * np.where(np.isinf(limit_mw), 1, share)
    return np.asarray(scaled_mw - np.minimum(margin_mw, scaled_mw.mean(axis=0)))
