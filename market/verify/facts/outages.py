"""What was out of service, as far as each run knew (PRC-32, RT-3)."""

import numpy as np

from market.verify.sheet import Names, Sheet, places
from network.arrays import Bools, Floats

# How long before its binding interval a run begins.
LEAD_MINUTES = {"fmm": 22.5, "rtd": 7.5}


def known_failures(sheet: Sheet, key: str, names: Names) -> Floats:
    """[name, interval]: the MW that a known forced outage leaves; infinite where there is none."""
    left_mw = np.full((len(names), sheet.count), np.inf)
    if sheet.stage == "day_ahead":
        return left_mw
    outages = sheet.case["forced_outages"]
    outages = outages[outages[key] != ""]
    begins = (60 * (outages["hour"] - 1) + 5 * (outages["interval"] - 1)).to_numpy()[:, None]
    ends = begins + outages[["minutes"]].fillna(np.inf).to_numpy()
    starts = sheet.minutes * np.arange(sheet.count)
    known = (begins <= starts - LEAD_MINUTES[sheet.market]) & (starts < ends)
    np.minimum.at(
        left_mw, places(names, outages[key]), np.where(known, outages[["pmax_mw"]], np.inf)
    )
    return left_mw


def branches_in_service(sheet: Sheet, branches: Names) -> Bools:
    """[branch, interval]"""
    planned = sheet.case.by_hour("branch_outages", sheet.stage)
    in_service = np.ones((len(branches), sheet.case.day.hours), dtype=bool)
    in_service[places(branches, planned["branch"]), planned["hour"] - 1] = False
    return in_service[:, sheet.hour] & np.isinf(known_failures(sheet, "branch", branches))
