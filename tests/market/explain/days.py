"""Small days to ask about."""

import numpy as np

import gridclear
from market.explain.evidence import Evidence, records
from market.explain.moments import Moment
from market.explain.price_parts import PricedGrid
from tests.cases import case_of

PLAIN = {"losses": False, "mitigation": False}


def cleared(through="ifm", hours=1, rules=None, **tables):
    case = case_of(hours=hours, rules=PLAIN | (rules or {}), **tables)
    return gridclear.run(case, through=through, executor="inline", gap=0)


def worst_miss(results):
    """The most by which the parts miss any published price, and how many limits were in them."""
    grid, misses, limits = PricedGrid(Evidence.of(results.case, results.tables)), [], 0
    rows = results["lmps"].query("market in ('ifm', 'fmm', 'rtd')")
    for row in records(rows.drop_duplicates(["market", "hour", "interval"])):
        parts = grid.parts(Moment.of(row))
        prices, limits = parts.prices, limits + len(parts.limits)
        misses += list(prices["energy"] + prices["loss"] + parts.congestion.sum(0) - prices["lmp"])
    return np.abs(misses).max(), limits
