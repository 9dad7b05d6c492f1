"""An independent check of the ledger, from the case and the result tables alone."""

from collections.abc import Mapping
from typing import Any

from market.case.case import Case
from market.results.report import Tables
from market.verify import Check


def check_ledger(case: Case, tables: Tables, summary: Mapping[str, Any]) -> list[Check]:
    lines = tables["statement_lines"]
    cents = (lines["amount_usd"] * 100).round().sum()
    failures = (f"the lines add up to ${cents / 100:.2f}",) if cents else ()
    return [Check("the trial balance is zero", len(lines), failures)]
