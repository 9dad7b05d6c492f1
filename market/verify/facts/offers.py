"""The energy offers that a market cleared, as arrays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.verify.facts.fleet import Fleet
from market.verify.sheet import Sheet, places
from network.arrays import Floats

CURVE = ["resource", "hour"]


@dataclass(frozen=True)
class Offers:
    """[segment, unit, interval]. Spare segments lie at minus infinity."""

    from_mw: Floats
    to_mw: Floats
    # Blank for a self-schedule.
    price: Floats
    # What cutting a self-schedule costs day-ahead; 0 for a priced segment.
    cut_penalty: Floats

    @property
    def top_mw(self) -> Floats:
        return np.asarray(self.to_mw.max(axis=0))

    @property
    def scheduled_mw(self) -> Floats:
        return np.asarray(np.where(self.cut_penalty > 0, self.to_mw, 0).max(axis=0))

    def between_mw(self, low_mw: Floats, high_mw: Floats) -> Floats:
        """How much of each segment lies in that range."""
        return np.maximum(np.minimum(self.to_mw, high_mw) - np.maximum(self.from_mw, low_mw), 0)

    def at(self, values: Floats, mw: Floats) -> Floats:
        """[unit, interval]: the value of the segment that holds this output, or blank."""
        holds = (self.from_mw < mw) & (mw <= self.to_mw)
        return np.asarray(np.fmax.reduce(np.where(holds, values, np.nan)))


def published_offers(sheet: Sheet) -> pd.DataFrame:
    """The stage's `energy_offers`, with each segment's `submitted_price` before mitigation."""
    offers, lowered = sheet.tables["energy_offers"], sheet.tables["mitigated_bids"]
    offers = offers[offers["market"] == sheet.stage].sort_values([*CURVE, "from_mw"])
    lowered = lowered[(lowered["market"] == "ifm") == (sheet.stage == "day_ahead")]
    pairs = overlaps(
        offers.reset_index(names="segment"),
        lowered[[*CURVE, "from_mw", "to_mw", "submitted_price"]],
    )
    submitted = pairs.groupby("segment")["submitted_price"].max().reindex(offers.index)
    priced = offers["price"].notna()
    return offers.assign(submitted_price=submitted.where(priced).fillna(offers["price"]))


def overlaps(segments: pd.DataFrame, others: pd.DataFrame, least_mw: float = 1e-5) -> pd.DataFrame:
    """Each stretch that segments of two curves share. The second's columns end in `_other`."""
    pairs = segments.merge(others, on=CURVE, suffixes=("", "_other"))
    pairs["from_mw"] = np.maximum(pairs["from_mw"], pairs["from_mw_other"])
    pairs["to_mw"] = np.minimum(pairs["to_mw"], pairs["to_mw_other"])
    return pairs[pairs["to_mw"] - pairs["from_mw"] > least_mw]


def read_offers(sheet: Sheet, fleet: Fleet) -> Offers:
    """The CCR and the ACR cleared the bids as they were before mitigation."""
    rows = published_offers(sheet)
    unit, segment = places(fleet.names, rows["resource"]), rows.groupby(CURVE).cumcount().to_numpy()

    def column(values: "pd.Series[float] | Floats", spare: float) -> Floats:
        hourly = np.full(
            (segment.max(initial=0) + 1, len(fleet.names), sheet.case.day.hours), spare
        )
        hourly[segment, unit, rows["hour"] - 1] = values
        return hourly[..., sheet.hour]

    return Offers(
        column(rows["from_mw"], -np.inf),
        column(rows["to_mw"], -np.inf),
        column(rows["submitted_price" if sheet.market in ("ccr", "acr") else "price"], np.nan),
        column(_cut_penalties(sheet, rows["priority"], fleet.supplies[unit, 0]), 0.0),
    )


def _cut_penalties(sheet: Sheet, priority: "pd.Series[str]", supplies: np.ndarray) -> Floats:
    """DA-18."""
    rules = sheet.case.rules
    protected = {"etc": rules.etc_penalty, "tor": rules.tor_penalty, "rmr": rules.rmr_penalty}
    supply = np.where(
        priority == "must_take", rules.must_take_penalty, rules.supply_self_schedule_penalty
    )
    usual = np.where(supplies, supply, rules.demand_self_schedule_penalty)
    penalty = np.where(priority.isin(protected), priority.map(protected), usual)
    return np.where(priority == "", 0.0, penalty)
