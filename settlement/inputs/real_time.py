"""Each resource's real-time results. Energy is held as its mean MW over the five minutes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from market.case.case import Case
from network.arrays import Bools, Floats
from settlement.inputs.awards import Commitment, Offers, Reserves, read_commitment, read_reserves
from settlement.inputs.fleet import Fleet
from settlement.inputs.sheet import Sheet
from settlement.ledger import Prices
from settlement.periods import INTERVALS, hold

DIRECTIONS = ("up", "down")


@dataclass(frozen=True)
class Dispatch:
    """The FMM's or RTD's binding results, as [resource, period]. Injection is positive."""

    mw: Floats
    next_mw: Floats
    online: Bools
    lower_mw: Floats
    upper_mw: Floats
    prices: Prices
    # Flexible ramping, as [resource, direction, period].
    flex_mw: Floats
    flex_price: Floats


@dataclass(frozen=True)
class Tags:
    transmission_mw: Floats
    declined: Bools
    curtailed: Bools


@dataclass(frozen=True)
class RealTime:
    """As [resource, five minutes] unless noted. A load is expected to take its day-ahead MW."""

    fmm: Dispatch
    rtd: Dispatch
    # By hour: an intertie's hour-ahead schedule.
    hasp_mw: Floats
    initial_mw: Floats
    expected_mw: Floats
    metered_mw: Floats
    available_mw: Floats
    offers: Offers
    reserves: Reserves
    commitment: Commitment
    tags: Tags
    # By hour: the price of a load's LAP (SET-23).
    lap_prices: Prices

    @property
    def uninstructed_mw(self) -> Floats:
        return self.metered_mw - self.expected_mw


def read_dispatch(
    sheets: Mapping[str, Sheet], market: str, fleet: Fleet, day_ahead_mw: Floats
) -> Dispatch:
    schedules, flex = sheets["schedules"].during(market), sheets["flex_awards"].during(market)
    mw = schedules.required("mw", ~fleet.load & ~fleet.virtual)
    mw = np.where(fleet.load, hold(day_ahead_mw, mw.shape[1] // day_ahead_mw.shape[1]), mw)
    lower_mw = schedules.numbers("lower_mw", fleet.min_load_mw)
    upper_mw = schedules.numbers("upper_mw", np.inf)
    flex_mw = np.stack([flex.numbers(f"{direction}_mw") for direction in DIRECTIONS], axis=1)
    flex_price = (
        sheets["flex_prices"].during(market).required("price", np.asarray(flex_mw.any(axis=0)))
    )
    return Dispatch(
        mw=mw,
        next_mw=schedules.numbers("next_mw", mw),
        online=schedules.flags("online", blank=True),
        lower_mw=np.where(fleet.supply, lower_mw, -upper_mw),
        upper_mw=np.where(fleet.supply, upper_mw, -lower_mw),
        prices=sheets["lmps"].during(market).prices(fleet.locations[1]),
        flex_mw=flex_mw,
        flex_price=np.broadcast_to(flex_price, flex_mw.shape),
    )


def read_real_time(
    case: Case,
    sheets: Mapping[str, Sheet],
    fleet: Fleet,
    day_ahead_mw: Floats,
    offers: Offers,
    lap_prices: Prices,
) -> RealTime:
    fmm, rtd = (read_dispatch(sheets, market, fleet, day_ahead_mw) for market in ("fmm", "rtd"))
    meters = sheets["meters"].during("rtd")
    expected_mw = meters.required("expected_mwh", ~fleet.load & ~fleet.virtual) * INTERVALS
    return RealTime(
        fmm=fmm,
        rtd=rtd,
        hasp_mw=sheets["schedules"].during("hasp").required("mw", fleet.intertie),
        initial_mw=sheets["schedules"].during("rtd").numbers("initial_mw", rtd.mw),
        expected_mw=np.where(fleet.load, rtd.mw, expected_mw),
        metered_mw=meters.required("mwh", ~fleet.virtual) * INTERVALS,
        available_mw=np.where(fleet.supply, meters.numbers("available_mw", np.inf), 0.0),
        offers=offers,
        reserves=read_reserves(sheets["as_awards"].during("fmm")),
        commitment=read_commitment(sheets["commitments"].during("fmm")),
        tags=_read_tags(case, fleet),
        lap_prices=lap_prices,
    )


def _read_tags(case: Case, fleet: Fleet) -> Tags:
    tables = {"intertie_tags": case.by_interval("intertie_tags", "real_time")}
    sheet = Sheet.of(tables, "intertie_tags", "resource", fleet.names, case.day.hours)
    tags = replace(sheet, market="rtd")
    return Tags(
        tags.numbers("transmission_mw", np.inf), tags.flags("declined"), tags.flags("curtailed")
    )
