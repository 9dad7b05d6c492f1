"""Each market has the rows that it must have, and no others."""

import numpy as np
from numpy.typing import ArrayLike

from market.verify.check import Findings
from market.verify.run import Run
from market.verify.sheet import Names

PRICED = ("ifm", "ruc", "fmm", "rtd")
COMMITTING = ("ifm", "ruc", "fmm")


def rows_complete(run: Run) -> Findings:
    fleet, grid, market = run.fleet, run.grid, run.market
    yield from _has(run, "schedules", "resource", fleet.names, run.dispatch.listed)
    yield from _has(run, "balances", "island", grid.buses, run.flow.is_island)
    yield from _has(run, "transfers", "dc_line", run.sheet.case["dc_lines"]["dc_line"], True)
    yield from _has(run, "lmps", "location", grid.locations, market in PRICED)
    yield from _has(run, "flows", "branch", grid.branches, market == "ifm")
    in_ruc = fleet.supplies & ~fleet.is_virtual & (market == "ruc")
    yield from _has(run, "ruc_awards", "resource", fleet.names, in_ruc)
    committed = fleet.committable & (market in COMMITTING)
    yield from _has(run, "commitments", "resource", fleet.names, committed)
    yield from _has(run, "meters", "resource", fleet.names, ~fleet.is_virtual & (market == "rtd"))


def _has(run: Run, table: str, key: str, names: Names, due: ArrayLike) -> Findings:
    present = run.sheet.spread(run.sheet.rows(table), key, names, "hour", 0) > 0
    subject = run.sheet.about(names)
    yield subject.never(~present, f"its row in {table} is missing", due)
    yield subject.never(np.logical_not(due), f"it should have no row in {table}", present)
