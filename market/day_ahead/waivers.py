"""The steps of the day-ahead market that the operator skips or delays (DA-1)."""

import numpy as np

from market.case.case import Case
from market.results.report import Report


def is_skipped(case: Case, step: str) -> bool:
    waivers = case["waivers"]
    return bool(len(waivers) and waivers["delay_minutes"][waivers["step"] == step].isna().any())


def delay_minutes(case: Case) -> float:
    """Each step waits for the last, so the results come out late by all the delays."""
    return float(np.nansum(case["waivers"]["delay_minutes"].to_numpy()))


def waiver_notices(case: Case) -> Report:
    waivers = case["waivers"]
    if waivers.empty:
        return Report()
    notices = waivers[["step", "delay_minutes", "reason", "expected_until"]].assign(
        market="day_ahead", action=np.where(waivers["delay_minutes"].isna(), "skipped", "delayed")
    )
    warnings = tuple(
        f"The operator {action} the day-ahead step {step} (DA-1): {reason}"
        for action, step, reason in notices[["action", "step", "reason"]].itertuples(index=False)
    )
    return Report({"waiver_notices": notices}, warnings)
