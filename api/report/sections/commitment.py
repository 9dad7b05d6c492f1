"""Which units were online in each hour, and which market committed them."""

import numpy as np
import pandas as pd

from api.report import charts
from api.report.parts import Figure, Section
from api.report.view import View
from api.report.words import count

OFF, DAY_AHEAD, RUC, REAL_TIME, DROPPED = range(5)
STATES = (
    ("Offline", "#edf0f3"),
    ("Day-ahead", charts.BLUE),
    ("Added by RUC", charts.YELLOW),
    ("Added in real time", charts.VERMILION),
    ("Off in real time", charts.GREY),
)
MOST_UNITS = 30


def commitment(view: View) -> Section | None:
    if view["commitments"].empty:
        return None
    states = _states(view)
    in_state = {state: int((states == state).any(axis=1).sum()) for state in range(len(STATES))}
    starts = count(int(view.rows("commitments", "ifm")["started"].sum()), "start")
    sentence = (
        f"The day-ahead market committed {in_state[DAY_AHEAD]:,} of {count(len(states), 'unit')}, "
        f"with {starts}."
    )
    for state, market in ((RUC, "RUC"), (REAL_TIME, "Real time")):
        if in_state[state]:
            sentence += f" {market} added hours for {count(in_state[state], 'unit')}."
    by_unit = _by_unit(view, states)
    return Section("Commitment", sentence, [by_unit, _by_hour(view, states, by_unit.height_px)])


def _states(view: View) -> pd.DataFrame:
    """By unit and hour. In real time, a unit is online if it was for any part of the hour."""
    rows = view["commitments"]
    online = rows.groupby(["resource", "hour", "market"])["online"].any().astype(float).unstack()
    ifm, ruc, fmm = online.reindex(columns=["ifm", "ruc", "fmm"]).to_numpy().T
    tests = [(ifm == 1) & (fmm == 0), ifm == 1, ruc == 1, fmm == 1]
    states = pd.Series(np.select(tests, [DROPPED, DAY_AHEAD, RUC, REAL_TIME], OFF), online.index)
    return states.unstack(fill_value=OFF).reindex(columns=view.hours, fill_value=OFF)


def _by_unit(view: View, states: pd.DataFrame) -> Figure:
    changes = (states.diff(axis=1).fillna(0) != 0).sum(axis=1)
    shown = states.loc[changes.nlargest(MOST_UNITS).index]
    shown = shown.loc[(shown != OFF).sum(axis=1).sort_values(ascending=False, kind="stable").index]
    names = list(shown.index)
    scale = [
        [(state + edge) / len(STATES), colour]
        for state, (_, colour) in enumerate(STATES)
        for edge in (0, 1)
    ]
    cells = {
        "type": "heatmap",
        **{"x": list(view.hours), "y": list(range(len(names))), "z": shown.to_numpy()},
        "text": [
            [f"{name}\n{STATES[state][0]}" for state in row] for name, row in shown.iterrows()
        ],
        **{"colorscale": scale, "zmin": -0.5, "zmax": len(STATES) - 0.5, "showscale": False},
        **{"xgap": 1, "ygap": 2, "hovertemplate": "%{text}, hour %{x}<extra></extra>"},
    }
    key = [entry for state, entry in enumerate(STATES) if (shown == state).any(axis=None)]
    layout = {
        "xaxis": charts.hour_axis(view),
        "yaxis": charts.names_axis(names) | {"zeroline": False},
    }
    note = f"The {len(shown)} units that changed most often." if len(shown) < len(states) else ""
    height_px = max(charts.names_height_px(names, 17), 340)
    return Figure("By unit", [cells], layout, note=note, height_px=height_px, key=key)


def _by_hour(view: View, states: pd.DataFrame, height_px: int) -> Figure:
    bars = [
        charts.hour_bars(name, colour, "units", (states == state).sum())
        | {"hovertemplate": "Hour %{x}: %{y:,} units"}
        for state, (name, colour) in enumerate(STATES)
        if state != OFF and (states == state).any(axis=None)
    ]
    whole = {"dtick": 1} if len(states) < 8 else {}
    layout = {"xaxis": charts.hour_axis(view), "yaxis": charts.axis("Committed", "units", **whole)}
    return Figure("By hour", bars, layout, height_px=height_px)
