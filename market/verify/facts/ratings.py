"""The limits of branches, nomograms and interties in each interval (PRC-32, PRC-33)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.case.series import spread
from market.verify.facts.grid import Grid
from market.verify.sheet import Sheet
from network.arrays import Floats

DIRECTIONS = (1, -1)


@dataclass(frozen=True)
class Ratings:
    """As [direction, element or intertie, interval]: forwards first, and infinite for no limit."""

    normal_mw: Floats
    emergency_mw: Floats
    intertie_mw: Floats


def read_ratings(sheet: Sheet, grid: Grid) -> Ratings:
    case, hours = sheet.case, sheet.case.day.hours
    nomograms = case["nomograms"].groupby("nomogram")[["limit_mw", "competitive"]].max()
    usual = pd.concat([case["branches"].set_index("branch"), nomograms]).loc[grid.elements]
    derates, ties = case.by_hour("derates", sheet.stage), case.by_hour("interties", sheet.stage)

    def derated(column: str) -> Floats:
        return spread(derates, "constraint", grid.elements, column, hours)

    def both_ways(*choices_mw: Floats) -> Floats:
        limit_mw, bias_mw = _first_given(*choices_mw), np.nan_to_num(derated("bias_mw"))
        limits_mw = np.stack([limit_mw - bias_mw, limit_mw + bias_mw])
        limits_mw[1, len(grid.branches) :] = np.inf
        if sheet.market == "ccr":
            limits_mw[:, ~usual["competitive"].to_numpy(dtype=bool)] = np.inf  # DA-2
        return limits_mw[..., sheet.hour]

    normal_mw, emergency_mw = (usual[[n]].to_numpy() for n in ("limit_mw", "emergency_limit_mw"))
    intertie_mw = [
        _first_given(spread(ties, "intertie", grid.interties, column, hours))
        for column in ("import_limit_mw", "export_limit_mw")
    ]
    return Ratings(
        both_ways(derated("limit_mw"), normal_mw),
        both_ways(derated("emergency_limit_mw"), derated("limit_mw"), emergency_mw, normal_mw),
        np.stack(intertie_mw)[..., sheet.hour],
    )


def _first_given(choice_mw: Floats, *others_mw: Floats) -> Floats:
    return np.where(
        np.isnan(choice_mw), _first_given(*others_mw) if others_mw else np.inf, choice_mw
    )
