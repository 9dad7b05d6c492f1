"""Every location's price in one interval, taken apart (PRC-1 to PRC-5, PRC-8, PRC-10)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from market.case.calendar import INTERVALS_PER_HOUR
from market.explain.evidence import Evidence, Row, records
from market.explain.moments import Moment
from market.grid.layout import INTACT, Layout
from market.grid.sites import positions, read_sites
from market.grid.weights import VaryingWeights, weights_vary
from market.real_time.timeline import DISPATCH_MINUTES, RTD_LEAD_MINUTES, RTUC_LEAD_MINUTES
from network.arrays import Bools, Floats
from network.mapper import map_in_turn

LEAD_MINUTES = {"ifm": np.inf, "hasp": np.inf, "fmm": RTUC_LEAD_MINUTES, "rtd": RTD_LEAD_MINUTES}
NEGLIGIBLE_FACTOR = 1e-9


@dataclass(frozen=True)
class PriceParts:
    # The published prices, indexed by location.
    prices: pd.DataFrame
    # The rows of `constraints`.
    limits: list[Row]
    # [limit, location]: worked out from the grid, after and before the effectiveness threshold.
    factors: Floats
    untrimmed: Floats
    layout: Layout

    @cached_property
    def congestion(self) -> Floats:
        """[limit, location], in $/MWh."""
        shadow_price = np.array([limit["shadow_price"] for limit in self.limits])
        return np.asarray(-shadow_price[:, None] * self.factors)

    @cached_property
    def island_shares(self) -> Floats:
        """[island, location]"""
        return np.asarray((self.layout.members @ self.layout.priced_at.T).toarray())


class PricedGrid:
    """The network as each run knew it. A topology is factorised once."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._case = evidence, evidence.case
        self.sites = read_sites(self._case)
        self._weights = VaryingWeights(self._case) if weights_vary(self._case) else None
        self._layouts: dict[object, Layout] = {}

    def parts(self, moment: Moment) -> PriceParts:
        prices, limits = (self._rows(table, moment) for table in ("lmps", "constraints"))
        prices, rows = prices.set_index("location").reindex(self.sites.locations), records(limits)
        lost = sorted({row["contingency"] for row in rows} - {""})
        layout = self._layout(moment, lost)
        reference = prices["reference_weight"].to_numpy()[: self.sites.grid.buses]
        factors, untrimmed = np.zeros((2, len(rows), len(prices)))
        for at, row in enumerate(rows):
            if row["kind"] == "intertie":
                factors[at] = untrimmed[at] = row["direction"] * self._uses(row["constraint"])
                continue
            element = int(self.sites.elements.get_indexer(pd.Index([row["constraint"]]))[0])
            flow = element, lost.index(row["contingency"]) if row["contingency"] else INTACT
            if layout.monitor(*flow) is not None:
                to_slack = layout.shift_factors(*flow, row["direction"])
                by_bus = layout.against(reference[:, None], to_slack[:, None])[:, 0]
                untrimmed[at] = layout.priced_at @ by_bus
                factors[at] = self._as_priced(layout, by_bus, full=row["full_factors"])
        return PriceParts(prices, rows, factors, untrimmed, layout)

    def _rows(self, table: str, moment: Moment) -> pd.DataFrame:
        rows = self._evidence.rows(table, market=moment.market, hour=moment.hour)
        return rows[rows["interval"] == moment.interval]

    def _uses(self, intertie: str) -> Bools:
        """[location]: whether its MW count against the intertie's limit (PRC-39)."""
        sites, uses = self.sites, np.zeros(len(self.sites.locations), dtype=bool)
        uses[sites.tied[sites.locations[sites.interties[sites.tied_to]] == intertie]] = True
        return uses

    def _as_priced(self, layout: Layout, by_bus: Floats, *, full: bool) -> Floats:
        """The threshold applies to a default LAP or a hub as a whole, and else bus by bus."""
        least = NEGLIGIBLE_FACTOR + (0 if full else self._case.rules.effectiveness_threshold)

        def trimmed(factors: Floats) -> Floats:
            return np.where(np.abs(factors) > least, factors, 0)

        pooled, nodal = trimmed(layout.priced_at @ by_bus), layout.priced_at @ trimmed(by_bus)
        return np.where(self.sites.pooled, pooled, nodal)

    def _layout(self, moment: Moment, lost: list[str]) -> Layout:
        """With only the contingencies that bind, as a large grid's others take seconds."""
        known_at = moment.begins_at - LEAD_MINUTES[moment.market]
        in_service = self._in_service(moment, known_at)
        key = in_service.tobytes(), *lost
        if key not in self._layouts:
            numbers = positions(self.sites.contingencies, pd.Index(lost))
            sites = replace(
                self.sites,
                contingencies=pd.Index(lost),
                lost_branches=[self.sites.lost_branches[number] for number in numbers],
            )
            self._layouts[key] = Layout(sites, in_service, map_in_turn)
        if self._weights is None:
            return self._layouts[key]
        hours = np.array([moment.hour - 1])
        return self._weights.applied((self._layouts[key],), moment.stage, hours, known_at)[0]

    def _in_service(self, moment: Moment, known_at: float) -> Bools:
        """A run knows only of the failures that came before it began (RT-3)."""
        planned = self._case.by_hour("branch_outages", moment.stage)
        out = planned["branch"][planned["hour"] == moment.hour].tolist()
        for row in records(self._case["forced_outages"]):
            serial = (row["hour"] - 1) * INTERVALS_PER_HOUR + row["interval"] - 1
            fails_at = DISPATCH_MINUTES * serial
            mended = fails_at + row["minutes"] <= moment.begins_at
            if row["branch"] and fails_at <= known_at and not mended:
                out.append(row["branch"])
        return ~self.sites.elements[: self.sites.grid.branches].isin(out)
