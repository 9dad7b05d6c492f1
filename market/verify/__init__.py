"""An independent check of the markets' results, from the case and the result tables alone."""

from collections.abc import Mapping
from typing import Any

from market.case.case import Case
from market.results.report import Tables
from market.verify.check import Check

__all__ = ["Check", "check_markets"]


def check_markets(case: Case, tables: Tables, summary: Mapping[str, Any]) -> list[Check]:
    lmps = tables["lmps"]
    parts = lmps["energy"] + lmps["congestion"] + lmps["loss"]
    wrong = lmps[(lmps["lmp"] - parts).abs() > 1e-5]
    failures = tuple(f"{row.market} hour {row.hour}: {row.location}" for row in wrong.itertuples())
    return [Check("each LMP is the sum of its components", len(lmps), failures)]
