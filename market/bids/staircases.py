"""Curves as tables: a row for each segment, sorted by the curve's keys and then by MW."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from network.arrays import Bools

# Differences up to this size are rounding, in MW and in dollars alike.
NOISE = 1e-9
# A cleared quantity may be off by this much.
SOLVER_NOISE_MW = 1e-6


def firsts(rows: pd.DataFrame, keys: Sequence[str]) -> Bools:
    """Which rows begin a run of equal keys."""
    first = np.arange(len(rows)) < 1
    for key in keys:
        values = rows[key].to_numpy()
        first[1:] |= values[1:] != values[:-1]
    return first


def lasts(rows: pd.DataFrame, keys: Sequence[str]) -> Bools:
    """Which rows end a run of equal keys."""
    return np.roll(firsts(rows, keys), -1)


def rising(curves: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """The curves in order, each price raised to the highest before it."""
    curves = curves.sort_values([*keys, "from_mw"], ignore_index=True)
    return curves.assign(price=curves.groupby(list(keys))["price"].cummax())


def first_available(options: Sequence[pd.DataFrame], keys: Sequence[str]) -> pd.DataFrame:
    """Each curve from the first of the tables that has it."""
    ranked = pd.concat(
        [option.assign(rank=rank) for rank, option in enumerate(options)], ignore_index=True
    )
    best = ranked["rank"] == ranked.groupby(list(keys))["rank"].transform("min")
    return ranked[best].drop(columns="rank").sort_values([*keys, "from_mw"], ignore_index=True)


def overlay(segments: pd.DataFrame, costs: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """The segments, split at the breakpoints of the cost curves, with each piece's `cost`.

    A cost curve keeps its end prices beyond its ends. With no cost curve, `cost` is blank.
    """
    step_to_mw = np.where(lasts(costs, keys), np.inf, costs["to_mw"])
    steps = costs[list(keys)].assign(
        step_from_mw=np.where(firsts(costs, keys), -np.inf, np.roll(step_to_mw, 1)),
        step_to_mw=step_to_mw,
        cost=costs["price"],
    )
    pieces = segments.merge(steps, on=list(keys), how="left")
    point = (pieces["from_mw"] == pieces["to_mw"]) & (pieces["to_mw"] != pieces["step_from_mw"])
    from_mw = pieces["from_mw"].clip(lower=pieces.pop("step_from_mw"))
    to_mw = pieces["to_mw"].clip(upper=pieces.pop("step_to_mw"))
    overlaps = (from_mw < to_mw) | (point & (from_mw == to_mw))
    return pieces.assign(from_mw=from_mw, to_mw=to_mw)[overlaps]


def join_level_pieces(pieces: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Neighbours with the same keys and price, as one segment."""
    level = [*keys, "price"]
    to_mw = pieces["to_mw"].to_numpy()[lasts(pieces, level)]
    return pieces[firsts(pieces, level)].assign(to_mw=to_mw)
