"""The master file, under the bids that were accepted for the whole day (BID-1, BID-25 to 29)."""

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.tables.resources import SUPPLY_KINDS
from market.verify.facts.bids import Bids
from market.verify.facts.ramps import Ramps
from market.verify.sheet import places
from network.arrays import Bools, Floats

PEAKERS = ("combustion_turbine", "reciprocating")
TIER = ["resource", "down_minutes"]


class Fleet:
    """Arrays are [unit, 1], to go beside [unit, interval]. MW are positive for demand too."""

    def __init__(self, case: Case, day_ahead: Bids) -> None:
        self._resources = resources = case["resources"].set_index("resource")
        self.names = resources.index
        self.supplies = self.among("kind", *SUPPLY_KINDS)
        self.is_load = self.among("kind", "load")
        self.sign = np.where(self.supplies, 1.0, -1.0)
        self.pmin_mw = self.figure("pmin_mw")
        self.reg_min_mw = self.figure("reg_min_mw", -np.inf)
        self.reg_max_mw = self.figure("reg_max_mw", np.inf)
        self.hourly_intertie = self.among("kind", "import", "export") & ~self.flag("dynamic")
        self._forbidden = case["forbidden_regions"]
        self.has_forbidden_region = self.names.isin(self._forbidden["resource"])[:, None]
        self.ramps = Ramps(case, day_ahead.for_the_day("ramp"))

        bids = day_ahead.for_the_day("commitment")
        bid_h = bids.groupby("resource")[["min_up_h", "min_down_h"]].max().reindex(self.names)
        self.min_up_minutes, self.min_down_minutes = (
            60 * np.fmin(self.figure(time), bid_h[[time]].to_numpy()) for time in bid_h.columns
        )
        self._tiers = _tiers(case, bids)
        one_hour = resources.assign(
            mmbtu=resources["pmin_mw"] * resources["min_load_btu_per_kwh"] / 1000,
            other_usd=resources["pmin_mw"] * running_costs(case)["vom_usd_per_mwh"],
        )
        self.min_load_usd_per_h = _elected(case, one_hour, "min_load_usd_per_h")[:, None]
        if case.rules.bid_limits:
            self.min_load_usd_per_h = np.maximum(self.min_load_usd_per_h, 0)  # BID-29

        cold = np.full(self.sign.shape, np.inf)
        self.cold_notice_minutes = self.notice_minutes(cold)
        burdens = (self.pmin_mw > 0, self.min_load_usd_per_h, self.startup_usd(cold))
        times = (self.min_up_minutes, self.min_down_minutes, self.cold_notice_minutes)
        self.committable: Bools = self.supplies & np.any([*burdens, *times], axis=0)

    def figure(self, column: str, blank: float = np.nan) -> Floats:
        return self._resources[column].to_numpy(dtype=float, na_value=blank)[:, None]

    def flag(self, column: str) -> Bools:
        return self._resources[column].to_numpy(dtype=bool)[:, None]

    def among(self, column: str, *values: str) -> Bools:
        return self._resources[column].isin(values).to_numpy()[:, None]

    def in_forbidden_region(self, output_mw: Floats, margin_mw: float) -> Bools:
        """By more than the margin."""
        unit = places(self.names, self._forbidden["resource"])
        low_mw, high_mw = (self._forbidden[end].to_numpy()[:, None] for end in ("from_mw", "to_mw"))
        within = (low_mw + margin_mw < output_mw[unit]) & (output_mw[unit] < high_mw - margin_mw)
        inside = np.zeros(output_mw.shape, dtype=bool)
        np.logical_or.at(inside, unit, within)
        return inside

    def startup_usd(self, minutes_off: Floats) -> Floats:
        return self._by_tier("startup_usd", minutes_off)

    def notice_minutes(self, minutes_off: Floats) -> Floats:
        return self._by_tier("startup_minutes", minutes_off)

    def _by_tier(self, column: str, minutes_off: Floats) -> Floats:
        """The most among the tiers that the time offline has passed (BID-27)."""
        unit, from_minutes = places(self.names, self._tiers["resource"]), self._tiers[TIER[1:]]
        passed = (minutes_off[unit] > from_minutes.to_numpy()) | (from_minutes.to_numpy() == 0)
        found = np.zeros(minutes_off.shape)
        np.maximum.at(found, unit, self._tiers[[column]].to_numpy() * passed)
        return found


def running_costs(case: Case) -> pd.DataFrame:
    """Each resource's fuel price and variable O&M (BID-4)."""
    resources, rules = case["resources"].set_index("resource"), case.rules
    peaker = resources["technology"].isin(PEAKERS)
    usual_vom = peaker.map({True: rules.peaker_vom_usd_per_mwh, False: rules.vom_usd_per_mwh})
    return pd.DataFrame(
        {
            "fuel_usd_per_mmbtu": resources["fuel_usd_per_mmbtu"].fillna(rules.gas_usd_per_mmbtu),
            "vom_usd_per_mwh": resources["vom_usd_per_mwh"].fillna(usual_vom),
        }
    )


def _elected(case: Case, rows: pd.DataFrame, registered: str) -> Floats:
    """The registered cost, or else `mmbtu` of fuel and `other_usd`. The index is the resource."""
    owners = case["resources"].set_index("resource").loc[rows.index]
    fuel = running_costs(case)["fuel_usd_per_mmbtu"].loc[rows.index]
    proxy_usd = (rows["mmbtu"] * fuel + rows["other_usd"]).fillna(0)
    registers = rows[registered].notna() & (owners["cost_election"] != "proxy")
    specific = owners["resource_specific"] | (not case.rules.bid_limits)
    allowed = (owners["kind"] == "generator") | ((owners["kind"] == "import") & specific)  # BID-17
    return np.where(allowed, np.where(registers, rows[registered], proxy_usd), 0.0)


def _tiers(case: Case, bids: pd.DataFrame) -> pd.DataFrame:
    """A resource's own figures fill the blanks of its tiers, or are its only tier."""
    figures = ["startup_usd", "startup_fuel_mmbtu", "startup_minutes"]
    resources = case["resources"].set_index("resource")[figures]
    tiers = case["startup_tiers"].set_index("resource")
    tiers = pd.concat([tiers, resources.drop(tiers.index).assign(down_minutes=0.0)])
    tiers[figures] = np.where(tiers[figures].isna(), resources.loc[tiers.index], tiers[figures])
    one_start = tiers.assign(mmbtu=tiers["startup_fuel_mmbtu"], other_usd=0.0)
    tiers = tiers.assign(startup_usd=_elected(case, one_start, "startup_usd")).reset_index()
    bid_minutes = tiers[TIER].merge(bids.drop_duplicates(TIER), how="left")["startup_minutes"]
    return tiers.assign(startup_minutes=np.fmin(tiers["startup_minutes"], bid_minutes))
