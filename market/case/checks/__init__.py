"""The checks of a case's tables. A bid that only breaks a market rule is no fault here."""

from collections.abc import Mapping

import pandas as pd

from market.case.checks.definitions import check_definitions
from market.case.findings import Findings


def check_tables(tables: Mapping[str, pd.DataFrame], last_hour: int, findings: Findings) -> None:
    """Add to `findings` all that is wrong with one day's typed, complete tables."""
    check_definitions(tables, last_hour, findings)
