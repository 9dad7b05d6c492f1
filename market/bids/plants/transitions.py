"""Transition times as bid (BID-39)."""

import numpy as np
import pandas as pd

from market.bids.staircases import NOISE
from market.bids.status import Notes
from market.bids.validation import Marks, as_bids, check, validate
from market.case.case import Case
from market.case.rules import Rules
from market.plants.names import unit_names

MOVE = ["resource", "to_configuration"]


@check("rejected", "BID-39", "The transition to {to_configuration!r} takes a negative time")
def time_negative(rows: pd.DataFrame, rules: Rules) -> Marks:
    return rows["minutes"] < 0


@check("invalid", "BID-39", "No transition to {to_configuration!r} is registered")
def not_registered(rows: pd.DataFrame, rules: Rules) -> Marks:
    return rows["registered_minutes"].isna()


@check(
    "invalid",
    "BID-39",
    "A transition of {minutes:g} minutes to {to_configuration!r} is over the registered "
    "{registered_minutes:g}",
)
def too_slow(rows: pd.DataFrame, rules: Rules) -> Marks:
    return rows["minutes"] > rows["registered_minutes"] + NOISE


def under_transition_bids(case: Case) -> tuple[pd.DataFrame, Notes]:
    """The registered transitions, each with its valid bid time or else its registered one."""
    transitions = case["transitions"]
    if case["transition_bids"].empty:
        return transitions, ()
    moves = transitions.assign(resource=unit_names(transitions, "from_configuration"))
    bids = as_bids(case, case["transition_bids"].assign(hour=0, component="transition"))
    bids = bids.join(moves.set_index(MOVE)["minutes"].rename("registered_minutes"), on=MOVE)
    bids, notes = validate(bids, (time_negative, not_registered, too_slow), case.rules)
    bid_minutes = moves[MOVE].merge(bids, on=MOVE, how="left")["minutes"].to_numpy()
    return transitions.assign(minutes=np.fmin(transitions["minutes"], bid_minutes)), notes
