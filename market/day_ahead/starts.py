"""Which units the day-ahead market has time to start, and those committed before it (DA-28)."""

import numpy as np

from market.case.case import Case
from market.day_ahead.waivers import delay_minutes
from market.engine.fleet import Fleet
from market.inputs.curves import mentioned
from network.arrays import Bools, Floats


def startable(case: Case, notice_minutes: Floats) -> Bools:
    """[unit, hour]: notice counts from when the results are published (DA-1)."""
    rules, hours = case.rules, np.arange(case.day.hours)
    given_minutes = 60 * (rules.day_ahead_notice_h + hours) - delay_minutes(case)
    return notice_minutes <= np.clip(given_minutes, 0, 60 * rules.long_start_h)


def long_start_commitments(case: Case, fleet: Fleet) -> Bools:
    """[unit, hour]: held online by the operator, so not self-committed (BCR-2)."""
    table = "long_start_commitments"
    if case[table].empty:
        return np.zeros((len(fleet), case.day.hours), dtype=bool)
    return mentioned(case.by_hour(table, "day_ahead"), fleet.names, case.day.hours)
