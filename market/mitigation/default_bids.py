"""The default energy bids that mitigation holds supply to."""

import pandas as pd

from market.bids.clean import Characteristics
from market.bids.costs import default_curves
from market.case.case import Case
from market.case.tables.resources import SUPPLY_KINDS


def default_energy_bids(case: Case, characteristics: Characteristics) -> pd.DataFrame:
    """A rising curve for each hour of each supply resource that has an option (DA-7, DA-8)."""
    curves = default_curves(case)
    owners = characteristics.resources.iloc[curves.pop("unit")]
    curves.insert(0, "resource", owners["resource"].array)
    return curves[owners["kind"].isin(SUPPLY_KINDS).to_numpy()].reset_index(drop=True)
