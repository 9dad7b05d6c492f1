"""What real time inherits from the day-ahead market, read from its published tables (RT-3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.case.series import spread
from market.engine.fleet import Fleet
from market.engine.grid.prices import Prices
from market.inputs.reserves import by_product
from market.results.report import Tables
from network.arrays import Bools, Floats


@dataclass(frozen=True)
class Awards:
    """An array with no stated shape is [unit, hour]."""

    # Positive for demand too.
    schedule_mw: Floats
    # By the IFM, or by a start that RUC instructed. Real time does not reverse these.
    committed: Bools
    # [product, unit, hour]
    reserve_mw: Floats
    self_provided_mw: Floats
    contingency_only: Bools
    prices: Prices


def read_awards(tables: Tables, fleet: Fleet, locations: pd.Index, hours: int) -> Awards:
    def rows(table: str, market: str) -> pd.DataFrame:
        return tables[table][tables[table]["market"] == market]

    def by_unit(table: str, market: str, column: str) -> Floats:
        return np.nan_to_num(spread(rows(table, market), "resource", fleet.names, column, hours))

    def reserves(column: str) -> Floats:
        return np.nan_to_num(by_product(rows("as_awards", "ifm"), column, fleet.names, hours))

    committed = by_unit("schedules", "ifm", "online") > 0
    in_ruc = by_unit("schedules", "ruc", "online") > 0
    instructed = by_unit("ruc_awards", "ruc", "start_instruction") > 0
    running = np.zeros(len(fleet), dtype=bool)
    for hour in range(hours):
        running = in_ruc[:, hour] & (running | instructed[:, hour])
        committed[:, hour] |= running
    return Awards(
        schedule_mw=by_unit("schedules", "ifm", "mw") * fleet.sign[:, None],
        committed=committed,
        reserve_mw=reserves("mw"),
        self_provided_mw=reserves("self_provided_mw"),
        contingency_only=reserves("contingency_only") > 0,
        prices=Prices(
            *(
                spread(rows("lmps", "ifm"), "location", locations, component, hours)
                for component in ("energy", "congestion", "loss")
            )
        ),
    )
