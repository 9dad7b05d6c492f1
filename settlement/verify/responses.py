"""The energy at which demand response settles (SET-36)."""

import numpy as np

from market.case.case import Case
from market.case.series import spread_intervals
from network.arrays import Floats

NO_MWH = 1e-6 / 12


def measured_mwh(case: Case, metered_mwh: Floats, expected_mwh: Floats) -> Floats:
    """Every resource's meter, with measurements in place, as [resource, five minutes]."""
    resources = case["resources"]
    responds = (resources["kind"] == "demand_response").to_numpy()[:, None]
    if not responds.any():
        return metered_mwh
    rows = case.by_interval("response_meters", "real_time")
    by_load = rows["baseline_mwh"] - rows["consumption_mwh"]
    by_generator = (
        rows["output_mwh"].clip(upper=rows["consumption_mwh"]) - rows["output_baseline_mwh"]
    )
    rows = rows.assign(mwh=by_load.fillna(0) + by_generator.clip(lower=0).fillna(0))
    given_mwh = spread_intervals(
        rows, "resource", resources["resource"].tolist(), "mwh", case.day.hours
    )
    mwh = np.where(np.isnan(given_mwh), metered_mwh, given_mwh)
    return mwh * (~responds | (expected_mwh > NO_MWH))
