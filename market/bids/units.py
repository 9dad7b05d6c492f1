"""Within this package a resource is its `unit`: its place in the case's `resources`."""

import numpy as np
import pandas as pd

from market.case.case import Case
from network.arrays import Ints


def unit_numbers(case: Case, rows: pd.DataFrame) -> Ints:
    """The unit of each row's `resource`."""
    if rows.empty:
        return np.zeros(0, dtype=int)
    names = pd.Index(case["resources"]["resource"])
    return np.asarray(names.get_indexer(pd.Index(rows["resource"])), dtype=int)


def named(case: Case, rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """These columns, after the name of each row's `unit` as `resource`."""
    resource = case["resources"]["resource"].array[rows["unit"].to_numpy()]
    return pd.DataFrame({"resource": resource, **{name: rows[name].array for name in columns}})
