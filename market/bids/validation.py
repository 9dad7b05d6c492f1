"""Running a list of checks over submitted rows (BID-30, steps 1 and 2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from market.bids.staircases import firsts
from market.bids.status import Notes, note
from market.bids.units import unit_numbers
from market.case.case import Case
from market.case.rules import Rules
from network.arrays import Bools, Floats

Failure = Literal["rejected", "invalid"]
# True for each row at fault.
Marks: TypeAlias = "pd.Series[bool] | Bools"
Test = Callable[[pd.DataFrame, Rules], Marks]
# A fault of structure is rejected in step 1; a break of the market's rules is invalid in step 2.
STEPS: tuple[Failure, ...] = ("rejected", "invalid")


@dataclass(frozen=True)
class Check:
    """One way for a bid to fail. `message` may name the row's columns and the settings."""

    failure: Failure
    rule: str
    message: str
    fails: Test
    # A limit of the tariff's own, which `bid_limits = false` waives.
    waivable: bool

    def citing(self, rule: str) -> "Check":
        """The same check, where another rule asks for it."""
        return replace(self, rule=rule)


def check(
    failure: Failure, rule: str, message: str, *, waivable: bool = False
) -> Callable[[Test], Check]:
    """Make a check of a function that marks the rows at fault."""
    return lambda fails: Check(failure, rule, message, fails, waivable)


def validate(
    rows: pd.DataFrame, checks: Sequence[Check], rules: Rules
) -> tuple[pd.DataFrame, Notes]:
    """The rows of the bids that pass, and notes on all. Rows of one `bid` stand or fall together.

    A bid is told of every fault found in the step that stops it, each at its first row.
    """
    notes: Notes = ()
    for failure in STEPS:
        bids, failed = rows["bid"].to_numpy(), []
        for each in checks:
            if each.failure != failure or (each.waivable and not rules.bid_limits):
                continue
            at_fault = np.asarray(each.fails(rows, rules))
            if at_fault.any():
                failed.append(bids[at_fault])
                faults = rows[at_fault].drop_duplicates("bid")
                notes += note(faults, failure, each.rule, each.message, **rules.model_dump())
        if failed:
            rows = rows[~np.isin(bids, np.concatenate(failed))]
    return rows, notes + note(rows[firsts(rows, ["bid"])], "valid", "", "")


def as_bids(case: Case, rows: pd.DataFrame, *order: str) -> pd.DataFrame:
    """The rows sorted into bids, one for each resource, hour and component, and then by `order`.

    They gain `unit`, the resource's place in the case, and `bid`, a number for each bid.
    """
    units = unit_numbers(case, rows)
    component, names = pd.factorize(rows["component"], sort=True)
    bids = (units * (case.day.hours + 1) + rows["hour"].to_numpy()) * len(names) + component
    sort = np.lexsort([*(rows[name].to_numpy() for name in reversed(order)), bids])
    return rows.iloc[sort].reset_index(drop=True).assign(unit=units[sort], bid=bids[sort])


def bid_total(rows: pd.DataFrame, values: "pd.Series[float] | pd.Series[bool] | int") -> Floats:
    """For each row, the sum of the values over its bid."""
    run = np.cumsum(firsts(rows, ["bid"])) - 1
    return np.asarray(np.bincount(run, np.broadcast_to(values, len(rows)))[run], dtype=float)


def previous(rows: pd.DataFrame, column: str) -> Floats:
    """For each row, the value in the row before; blank in the first row of a bid."""
    return np.where(firsts(rows, ["bid"]), np.nan, np.roll(rows[column].to_numpy(), 1))


def not_finite(values: "pd.Series[float]") -> "pd.Series[bool]":
    return ~(values.abs() < np.inf)
