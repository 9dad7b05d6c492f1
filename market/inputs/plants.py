"""Multi-stage plants and storage as arrays."""

import numpy as np
import pandas as pd

from market.case.case import Case
from market.engine.fleet import BOUNDLESS
from market.engine.plants import Plants
from market.engine.stores import Stores
from market.grid.sites import positions
from market.plants.names import unit_names
from network.arrays import Floats, Ints


def first_units(resources: pd.DataFrame) -> Ints:
    """For each unit, the first of the same resource."""
    plant = resources["plant"].to_numpy()
    own = np.arange(len(plant))
    continues = (plant != "") & (plant == np.roll(plant, 1)) & (own > 0)
    return np.maximum.accumulate(np.where(continues, 0, own))


def of_the_plant(case: Case, resources: pd.DataFrame, column: str, blank: float) -> Floats:
    """A figure for each unit that, for a configuration, is its plant's."""
    values = resources[column].to_numpy(dtype=float)
    if len(plants := case["plants"]):
        plant = positions(pd.Index(plants["resource"]), resources["plant"])
        values = np.where(plant >= 0, plants[column].to_numpy(dtype=float)[plant], values)
    return np.where(np.isnan(values), blank, values)


def read_plants(case: Case, resources: pd.DataFrame, transitions: pd.DataFrame) -> Plants | None:
    if (configurations := case["configurations"]).empty:
        return None
    names = pd.Index(resources["resource"])
    flags = configurations.set_index(unit_names(configurations))[["can_start", "can_stop"]]
    flags = flags.reindex(names, fill_value=False)
    return Plants(
        can_start=flags["can_start"].to_numpy(dtype=bool),
        can_stop=flags["can_stop"].to_numpy(dtype=bool),
        min_up_minutes=60 * resources["min_up_h"].to_numpy(),
        min_down_minutes=60 * resources["min_down_h"].to_numpy(),
        source=positions(names, unit_names(transitions, "from_configuration")),
        target=positions(names, unit_names(transitions, "to_configuration")),
        usd=transitions["cost_usd"].to_numpy(),
        minutes=transitions["minutes"].to_numpy(),
    )


def read_stores(resources: pd.DataFrame, hours: int) -> Stores:
    units = np.flatnonzero(resources["kind"].to_numpy() == "storage")

    def figure(column: str, blank: float = 0) -> Floats:
        return np.asarray(np.nan_to_num(resources[column].to_numpy(dtype=float)[units], nan=blank))

    return Stores(
        units=units,
        min_mwh=figure("min_mwh"),
        max_mwh=figure("max_mwh", BOUNDLESS),
        final_mwh=figure("final_mwh"),
        day_minutes=60 * hours,
        efficiency=figure("charge_efficiency"),
        managed=figure("energy_managed") > 0,
    )
