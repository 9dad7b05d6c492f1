"""The picture of a race."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

BAR = 0.4
GREY, BLUE = "#999999", "#0072b2"


@dataclass(frozen=True)
class Lap:
    day: str
    egret_s: float
    gridclear_s: float

    @property
    def speed_up(self) -> float:
        return self.egret_s / self.gridclear_s


def draw_race(laps: Sequence[Lap], title: str, file: Path) -> None:
    figure = Figure(figsize=(7.5, 1.3 + 0.4 * len(laps)), layout="constrained")
    axes, places = figure.subplots(), np.arange(len(laps))
    theirs = axes.barh(places - BAR / 2, [lap.egret_s for lap in laps], BAR, color=GREY)
    ours = axes.barh(places + BAR / 2, [lap.gridclear_s for lap in laps], BAR, color=BLUE)
    for bars in (theirs, ours):
        axes.bar_label(bars, fmt="%.0f", padding=3, fontsize=8)
    axes.set_yticks(places, [lap.day for lap in laps])
    axes.invert_yaxis()
    axes.set(title=title, xlabel="Whole process, seconds")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend([theirs, ours], ["Egret", "Gridclear"], loc="outside right upper", frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": title}):
        figure.savefig(file, metadata={"Date": None, "Creator": None})
