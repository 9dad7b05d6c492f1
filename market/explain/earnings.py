"""What a unit earns over its bids and costs at the published prices, or would have."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isnan

from market.explain.positions import Position


@dataclass(frozen=True)
class Earnings:
    """Over a run of intervals. For demand, what it is worth counts as a negative cost."""

    revenue_usd: float = 0
    energy_usd: float = 0
    min_load_usd: float = 0
    startup_usd: float = 0

    @property
    def cost_usd(self) -> float:
        return self.energy_usd + self.min_load_usd + self.startup_usd

    @property
    def margin_usd(self) -> float:
        return self.revenue_usd - self.cost_usd


def best_mw(at: Position) -> float:
    """Where it would choose to be at its price, were it online."""
    wanted = (
        segment["to_mw"]
        for segment in at.segments
        if isnan(segment["price"]) or at.unit.sign * (at.lmp - segment["price"]) > 0
    )
    return float(max(min(max(wanted, default=0), at.upper_mw), at.lower_mw))


def earnings(run: Sequence[Position], startup_usd: float = 0) -> Earnings:
    """At its schedule where it was online, and elsewhere at its best MW. Ramps are left aside."""
    revenue_usd = energy_usd = min_load_usd = 0.0
    for at in run:
        hours, master = at.moment.minutes / 60, at.unit.master
        output_mw = at.mw if at.schedule["online"] else best_mw(at)
        revenue_usd += at.unit.sign * at.lmp * output_mw * hours
        min_load_usd += master["min_load_usd_per_h"] * hours
        for segment in at.segments:
            used_mw = min(segment["to_mw"], output_mw) - max(segment["from_mw"], master["pmin_mw"])
            if used_mw > 0 and not isnan(segment["price"]):
                energy_usd += at.unit.sign * used_mw * segment["price"] * hours
    return Earnings(revenue_usd, energy_usd, min_load_usd, startup_usd)
