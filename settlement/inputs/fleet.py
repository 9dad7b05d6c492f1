"""What the master file says of each resource."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.tables.resources import INTERMITTENT, SUPPLY_KINDS, VIRTUAL_KINDS
from network.arrays import Bools, Floats, Ints
from settlement.inputs.sheet import places
from settlement.inputs.staircases import Staircases
from settlement.ledger import Names, Payers

ANY_MW = 1e9


@dataclass(frozen=True)
class Fleet:
    """Resources in order of SC and name. Facts are [resource, 1], to broadcast over time."""

    payers: Payers
    location: Names
    kind: Names
    supply: Bools
    dynamic: Bools
    # What it takes is Measured Demand: all physical demand, and storage that cannot generate.
    measured: Bools
    intermittent: Bools
    recovers_costs: Bools
    short_start: Bools
    min_load_mw: Floats
    tolerance_mw: Floats
    initial_mw: Floats
    initially_online: Bools
    min_up_h: Floats
    min_down_h: Floats
    max_daily_starts: Floats
    # Their heights are minutes per MW, so that an area is the time that a move takes.
    ramp_up: Staircases
    ramp_down: Staircases

    @property
    def names(self) -> Names:
        return self.payers.resource

    @property
    def sign(self) -> Floats:
        """What turns MW that are positive for demand too into injections."""
        return np.where(self.supply, 1.0, -1.0)

    @property
    def load(self) -> Bools:
        return np.equal(self.kind, "load")

    @property
    def pump(self) -> Bools:
        return np.equal(self.kind, "pump")

    @property
    def storage(self) -> Bools:
        return np.equal(self.kind, "storage")

    @property
    def virtual(self) -> Bools:
        return np.isin(self.kind, VIRTUAL_KINDS)

    @property
    def intertie(self) -> Bools:
        return np.isin(self.kind, ("import", "export"))

    @property
    def hourly_block(self) -> Bools:
        """An import or export that holds one MW for the hour (RT-6)."""
        return self.intertie & ~self.dynamic

    @property
    def locations(self) -> tuple[Names, Ints]:
        """The distinct locations, and each resource's place among them."""
        return np.unique(self.location, return_inverse=True)


def read_fleet(case: Case) -> Fleet:
    rules, resources = case.rules, case["resources"].sort_values(["sc", "resource"])

    def text(column: str) -> Names:
        return np.array(resources[column].tolist(), dtype=str)

    def number(column: str, blank: float = 0.0) -> Floats:
        return np.asarray(
            np.nan_to_num(resources[column].to_numpy(dtype=float), nan=blank)[:, None]
        )

    names, kind = text("resource"), text("kind")[:, None]
    supply, dynamic = np.isin(kind, SUPPLY_KINDS), number("dynamic") > 0
    telemetered = np.isin(names, case["telemetry"]["resource"].unique().tolist())[:, None]
    unproven_import = (kind == "import") & (number("resource_specific") > 0) & ~dynamic
    band_mw = np.maximum(rules.tolerance_band_mw, rules.tolerance_band_share * number("pmax_mw"))
    up_mw_per_min = resources["ramp_mw_per_min"]
    down_mw_per_min = resources["ramp_down_mw_per_min"].fillna(up_mw_per_min)
    return Fleet(
        payers=Payers(text("sc"), names, np.full(len(names), "")),
        location=text("location"),
        kind=kind,
        supply=supply,
        dynamic=dynamic,
        measured=~supply | ((kind == "storage") & (number("pmax_mw", np.inf) == 0)),  # SET-37
        intermittent=np.isin(text("technology"), INTERMITTENT)[:, None],
        recovers_costs=supply & (telemetered | ~unproven_import),  # BCR-1
        short_start=number("startup_minutes") / 60 + number("min_up_h") <= rules.short_start_h,
        min_load_mw=np.maximum(number("pmin_mw"), 0) * supply,
        tolerance_mw=band_mw,  # SET-3
        initial_mw=np.where(supply, 1, -1) * number("initial_mw", np.nan),
        initially_online=(number("initial_online") > 0) | (number("initial_mw") > 0),
        min_up_h=number("min_up_h"),
        min_down_h=number("min_down_h"),
        max_daily_starts=number("max_daily_starts", np.inf),
        ramp_up=_ramp_times(case, names, up_mw_per_min),
        ramp_down=_ramp_times(case, names, down_mw_per_min),
    )


def _ramp_times(case: Case, names: Names, mw_per_min: "pd.Series[float]") -> Staircases:
    """Each resource's ramp curve, or else one step at its single rate."""
    curves = case["ramp_curves"]
    curved = places(curves["resource"], names)
    level = np.setdiff1d(np.arange(len(names)), curved)
    rates = np.nan_to_num(mw_per_min.to_numpy()[level], nan=np.inf)
    columns = [
        np.append(curves["from_mw"].to_numpy(), np.full(len(level), -ANY_MW)),
        np.append(curves["to_mw"].to_numpy(), np.full(len(level), ANY_MW)),
        1 / np.append(curves["mw_per_min"].to_numpy(), rates),
    ]
    return Staircases.stack((len(names), 1), np.append(curved, level), np.column_stack(columns))
