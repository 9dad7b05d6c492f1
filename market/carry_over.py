"""What crosses midnight: each resource's output, and how long it has been on or off."""

from dataclasses import replace

import numpy as np
import pandas as pd

from market.case.calendar import INTERVALS_PER_HOUR, hours_in_day
from market.case.case import Case
from market.results.report import Tables


def closing_state(case: Case, tables: Tables) -> pd.DataFrame:
    """The next day's `initial_mw`, `initial_h` and `initial_online`, by resource.

    They follow the real-time dispatch if there was one, and else the IFM. Loads have no state.
    """
    resources = case["resources"].set_index("resource")
    rows = tables["schedules"]
    market = "rtd" if (rows["market"] == "rtd").any() else "ifm"
    latest_first = rows[
        (rows["market"] == market)
        # A textbook case may look past midnight.
        & (rows["hour"] <= hours_in_day(case.day.date, case.day.timezone))
        & (rows["resource"].map(resources["kind"]) != "load")
    ].sort_values(["hour", "interval"], ascending=False)
    last = latest_first.drop_duplicates("resource").set_index("resource").sort_index()
    resources = resources.loc[last.index]

    names = latest_first["resource"]
    as_at_the_end = latest_first["online"] == names.map(last["online"])
    last_spell = as_at_the_end.groupby(names).cummin().groupby(names)
    spell_h = last_spell.sum() / (INTERVALS_PER_HOUR if market == "rtd" else 1)
    was_online = resources["initial_online"] | (resources["initial_mw"] > 0)
    never_changed = last_spell.all() & (was_online == last["online"])
    output_mw = last["mw"].where(resources["kind"] != "export", -last["mw"])
    # A case may not begin outside the registered limits, even by the solver's tolerance.
    output_mw = output_mw.clip(resources["pmin_mw"], resources["pmax_mw"].fillna(np.inf))
    return pd.DataFrame(
        {
            "initial_mw": output_mw.where(last["online"], 0.0),
            # A blank is "long enough", and stays so.
            "initial_h": spell_h + resources["initial_h"].where(never_changed, 0.0),
            "initial_online": last["online"],
        }
    )


def begin_from(case: Case, state: pd.DataFrame) -> Case:
    """The case, with its resources in the state in which the day before left them."""
    resources = case["resources"].copy()
    carried = resources["resource"].isin(state.index)
    for column in state.columns:
        resources.loc[carried, column] = resources.loc[carried, "resource"].map(state[column])
    return replace(case, tables={**case.tables, "resources": resources})
