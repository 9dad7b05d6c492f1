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
    dispatched = bool((rows["market"] == "rtd").any())
    rows = rows[
        (rows["market"] == ("rtd" if dispatched else "ifm"))
        # A textbook case may look past midnight.
        & (rows["hour"] <= hours_in_day(case.day.date, case.day.timezone))
        & (rows["resource"].map(resources["kind"]) != "load")
    ].sort_values(["hour", "interval"])
    rows = rows.assign(final=rows.groupby("resource")["online"].transform("last"))
    last = rows.drop_duplicates("resource", keep="last").set_index("resource")
    resources = resources.loc[last.index]

    backwards = rows.iloc[::-1]
    changed_since = (backwards["online"] != backwards["final"]).groupby(backwards["resource"])
    by_resource = (~changed_since.cummax()).groupby(backwards["resource"])
    held_h = by_resource.sum()[last.index] / (INTERVALS_PER_HOUR if dispatched else 1)
    was_online = resources["initial_online"] | (resources["initial_mw"] > 0)
    unchanged = by_resource.all()[last.index] & (was_online == last["online"])
    return pd.DataFrame(
        {
            "initial_mw": last["mw"].where(resources["kind"] != "export", -last["mw"]) + 0.0,
            # A blank is "long enough", and stays so.
            "initial_h": held_h + np.where(unchanged, resources["initial_h"], 0),
            "initial_online": last["online"],
        }
    )


def begin_from(case: Case, state: pd.DataFrame) -> Case:
    """The case, with its resources in the state in which the day before left them."""
    resources = case["resources"]
    carried = resources["resource"].isin(state.index)
    columns = {
        name: resources["resource"].map(values).where(carried, resources[name]).astype(values.dtype)
        for name, values in state.items()
    }
    return replace(case, tables={**case.tables, "resources": resources.assign(**columns)})
