"""Checks of the parts of a bid that hold all day: ramp rates, start-up and minimum load.

A row comes with the master file's figures at its breakpoint, as `registered_...` columns.
"""

import numpy as np
import pandas as pd

from market.bids.checks.energy import segments_apart
from market.bids.staircases import NOISE
from market.bids.validation import Marks, bid_total, check, not_finite, previous
from market.case.rules import Rules

MAX_RAMP_SEGMENTS = 4
MAX_STARTUP_PAIRS = 4
COSTS = ["startup_usd", "min_load_usd_per_h"]
RUN_TIMES = ["min_up_h", "min_down_h"]


@check(
    "rejected", "BID-25", f"A ramp curve has at most {MAX_RAMP_SEGMENTS} segments", waivable=True
)
def too_many_ramp_segments(rows: pd.DataFrame, rules: Rules) -> Marks:
    return bid_total(rows, 1) > MAX_RAMP_SEGMENTS


@check("rejected", "BID-25", "The rate of {mw_per_min:g} MW/min is not a finite number above 0")
def rate_not_positive(rows: pd.DataFrame, rules: Rules) -> Marks:
    return not_finite(rows["mw_per_min"]) | (rows["mw_per_min"] <= 0)


@check("invalid", "BID-25", "The ramp curve's breakpoints are not the registered ones")
def ramp_breakpoints_differ(rows: pd.DataFrame, rules: Rules) -> Marks:
    same_end = (rows["to_mw"] == rows["registered_to_mw"]) | (rows["registered_to_mw"] == np.inf)
    return ~same_end | (rows["registered_rows"] != bid_total(rows, 1))


@check(
    "invalid",
    "BID-25",
    "The rate of {mw_per_min:g} MW/min is outside the registered {registered_min_mw_per_min:g} "
    "to {registered_up_mw_per_min:g}",
)
def rate_out_of_range(rows: pd.DataFrame, rules: Rules) -> Marks:
    rate = rows["mw_per_min"]
    return (rate < rows["registered_min_mw_per_min"]) | (rate > rows["registered_up_mw_per_min"])


RAMP_CHECKS = (
    too_many_ramp_segments,
    rate_not_positive,
    segments_apart.citing("BID-25"),
    ramp_breakpoints_differ,
    rate_out_of_range,
)


@check(
    "rejected", "BID-27", f"A start-up curve has at most {MAX_STARTUP_PAIRS} pairs", waivable=True
)
def too_many_pairs(rows: pd.DataFrame, rules: Rules) -> Marks:
    return bid_total(rows, 1) > MAX_STARTUP_PAIRS


@check("rejected", "BID-27", "Down times must begin at 0 minutes, and none may repeat")
def down_times_out_of_order(rows: pd.DataFrame, rules: Rules) -> Marks:
    down_minutes, before = rows["down_minutes"], previous(rows, "down_minutes")
    return np.where(np.isnan(before), down_minutes != 0, down_minutes == before)


@check("rejected", "BID-27", "A start-up, run or down time is negative")
def time_negative(rows: pd.DataFrame, rules: Rules) -> Marks:
    return (rows[["startup_minutes", *RUN_TIMES]] < 0).any(axis=1)


@check("rejected", "BID-27", "The start-up time does not rise at {down_minutes:g} minutes down")
def startup_time_not_rising(rows: pd.DataFrame, rules: Rules) -> Marks:
    return ~_closes_curve(rows) & (rows["startup_minutes"] <= previous(rows, "startup_minutes"))


@check("rejected", "BID-28", "Start-up costs must be 0 or more, and rise with time offline")
def startup_cost_not_rising(rows: pd.DataFrame, rules: Rules) -> Marks:
    level = ~_closes_curve(rows) & (rows["startup_usd"] <= previous(rows, "startup_usd"))
    return level | (rows["startup_usd"] < 0)


@check("rejected", "BID-29", "The minimum load cost is negative", waivable=True)
def min_load_cost_negative(rows: pd.DataFrame, rules: Rules) -> Marks:
    return (rows["min_load_usd_per_h"] < 0) & ~rows["pump"]


@check(
    "invalid",
    "BID-17",
    "Only a generator, a participating load or a resource-specific import has commitment costs",
)
def costs_not_allowed(rows: pd.DataFrame, rules: Rules) -> Marks:
    return ~rows["has_commitment_costs"] & (rows[COSTS].abs() > 0).any(axis=1)


@check("invalid", "BID-27", "The down times are not the registered ones")
def down_times_differ(rows: pd.DataFrame, rules: Rules) -> Marks:
    tiered = bid_total(rows, rows["startup_minutes"].notna() | rows["startup_usd"].notna()) > 0
    known = rows["registered_startup_minutes"].notna()
    too_few = tiered & (bid_total(rows, known) < rows["registered_rows"])
    return too_few | (~known & ~_closes_curve(rows))


@check(
    "invalid",
    "BID-27",
    "A start of {startup_minutes:g} minutes is over the registered {registered_startup_minutes:g}",
)
def startup_too_slow(rows: pd.DataFrame, rules: Rules) -> Marks:
    return rows["startup_minutes"] > rows["registered_startup_minutes"] + NOISE


@check("invalid", "RA-15", "A minimum run or down time is longer than the registered one")
def run_times_too_long(rows: pd.DataFrame, rules: Rules) -> Marks:
    too_long = [rows[time] > rows[f"registered_{time}"] + NOISE for time in RUN_TIMES]
    return too_long[0] | too_long[1]


def _closes_curve(rows: pd.DataFrame) -> Marks:
    """A fourth pair only ends the third segment (BID-27)."""
    fourth = rows.groupby("bid").cumcount() == MAX_STARTUP_PAIRS - 1
    return fourth & rows["registered_startup_minutes"].isna()


COMMITMENT_CHECKS = (
    too_many_pairs,
    down_times_out_of_order,
    time_negative,
    startup_time_not_rising,
    startup_cost_not_rising,
    min_load_cost_negative,
    costs_not_allowed,
    down_times_differ,
    startup_too_slow,
    run_times_too_long,
)
