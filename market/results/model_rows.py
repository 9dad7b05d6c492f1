"""What a run publishes about its network model: weights that moved, and unenforced overloads."""

import numpy as np
from scipy import sparse

from market.engine.cleared import Cleared
from market.engine.problem import Problem
from market.grid.conditions import Conditions
from market.grid.layout import INTACT
from market.results.sheets import Sheets, Stamps, labels
from network.arrays import Floats, Ints

OVERLOAD_MW = 0.01


def add_weights(sheets: Sheets, when: Stamps, conditions: Conditions) -> None:
    names = labels(conditions.sites.locations)
    for layout, intervals in conditions.spells:
        if layout.sources is not None and intervals[0] < len(when):
            spread = sparse.coo_array(layout.spread)
            shown = (layout.sources[spread.col] != "") & (spread.data > 0)
            sheets.add(
                "weights",
                when,
                shown[:, None] & np.isin(np.arange(len(when)), intervals),
                location=names[spread.col],
                bus=names[spread.row],
                factor=spread.data[:, None],
                source=layout.sources[spread.col, None],
            )


def add_overloads(sheets: Sheets, when: Stamps, problem: Problem, cleared: Cleared) -> None:
    """The operator, or the MSS, must deal with these outside the market (PRC-34, 38, 39)."""
    flow_mw = cleared.grid.power_flow.flow_mw
    for watched in problem.conditions.monitored():
        found = np.concatenate([each.rows() for each in watched.overloads(flow_mw, OVERLOAD_MW)])
        found = found[(found[:, -1] < len(when)) & problem.enforced[found[:, -1]]]
        if len(found):
            _add_overloads(sheets, when, watched, found, flow_mw)


def _add_overloads(
    sheets: Sheets, when: Stamps, watched: Conditions, found: Ints, flow_mw: Floats
) -> None:
    sites, (element, contingency, direction, interval) = watched.sites, found.T
    limit_mw = np.array([watched.rating_mw(*limit) for limit in found.tolist()])
    over_mw = np.array(
        [watched.layouts[t].limited_flow_mw(own, lost, flow_mw[:, t]) for own, lost, _, t in found]
    )
    # A nomogram belongs to no area.
    nomograms = np.full(len(sites.elements) - sites.grid.branches, "")
    area, sc = (labels([*own, *nomograms]) for own in (sites.ownership.area, sites.ownership.sc))
    sheets.add(
        "overloads",
        when,
        np.equal.outer(interval, np.arange(len(when))),
        constraint=labels(sites.elements[element]),
        contingency=labels(["" if n == INTACT else sites.contingencies[n] for n in contingency]),
        direction=direction[:, None],
        flow_mw=over_mw[:, None],
        limit_mw=limit_mw[:, None],
        overload_mw=(direction * over_mw - limit_mw)[:, None],
        area=area[element],
        sc=sc[element],
    )
