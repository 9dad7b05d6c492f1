"""A case with some of its tables replaced."""

from dataclasses import replace

import pandas as pd

from market.case.case import Case
from market.case.tables import CASE_TABLES


def edited(case: Case, *warnings: str, **tables: pd.DataFrame) -> Case:
    return replace(case, tables={**case.tables, **tables}, warnings=(*case.warnings, *warnings))


def appended(table: str, rows: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([rows, CASE_TABLES[table].complete(added)], ignore_index=True)
