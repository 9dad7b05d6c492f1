"""Where a resource meets the grid, when that is not simply its location (PRC-35, 39, 40).

Each function gives a name for every row of `resources`.
"""

import pandas as pd

from market.case.case import Case
from market.case.tables.grid import DEFAULT_POINT_KINDS


def injects_at(resources: pd.DataFrame) -> pd.Series:
    """A generator is priced at its meter, but injects at its connection (PRC-35)."""
    return resources["connection"].where(resources["connection"] != "", resources["location"])


def intertie_of(case: Case) -> pd.Series:
    """The intertie whose limits it shares: its location, or its pricing point's. Else blank."""
    points, ties = case["aggregates"], case["interties"]["intertie"]
    known = dict(zip(points["aggregate"], points["intertie"], strict=True))
    known |= dict(zip(ties, ties, strict=True))
    return case["resources"]["location"].map(lambda name: known.get(name, "")).astype(str)


def default_point_of(case: Case) -> pd.Series:
    """At an MEEA point, the location that prices its uncertified MWh (PRC-40). Else blank."""
    resources, points = case["resources"], case["aggregates"]
    keys = zip(points["intertie"], points["kind"], strict=True)
    defaults = dict(zip(keys, points["aggregate"], strict=True))
    kinds = resources["kind"].map(DEFAULT_POINT_KINDS)
    names = [defaults.get(key, key[0]) for key in zip(intertie_of(case), kinds, strict=True)]
    agreed = resources["location"].isin(points["aggregate"][points["kind"] == "meea"])
    return pd.Series(names, index=resources.index, dtype=str).where(agreed, "")
