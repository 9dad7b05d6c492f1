"""Settings for congestion revenue rights."""

import re
from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field
from pydantic_core import PydanticCustomError

from market.case.rules.base import Amount, Settings

ClockHour = Annotated[int, Field(ge=1, le=24)]


def _term_or_year(value: object) -> str:
    if not re.fullmatch(r"((19|2[0-9])[0-9]{2}(-(Q[1-4]|0[1-9]|1[0-2]))?)?", str(value).upper()):
        cure = "Give a month, a season or a year, like 2026-07, 2026-Q3 or 2026"
        raise PydanticCustomError("term", cure)
    return str(value).upper()


def _iso_day(value: object) -> str:
    try:
        return date.fromisoformat(str(value)).isoformat()
    except ValueError:
        raise PydanticCustomError("day", "Write it like 2004-09-01") from None


IsoDay = Annotated[str, BeforeValidator(_iso_day)]


class CrrRules(Settings):
    """Congestion revenue rights"""

    crr_term: Annotated[str, BeforeValidator(_term_or_year)] = ""
    """`2026-07`, `2026-Q3`, or `2026` for four seasons; blank is the trading day's month."""
    crr_time_of_use: Literal["on_peak", "off_peak", "both"] = "on_peak"
    """The hours that are allocated or auctioned (CRR-4)."""
    crr_tier: Annotated[int, Field(ge=0, le=3)] = 0
    """The last tier to allocate; 0 is all of them (CRR-10)."""
    crr_year: Annotated[int, Field(ge=1)] = 1
    """The programme's year. Year 1 verifies sources; later ones renew (CRR-11 to CRR-14)."""
    crr_first_peak_hour: ClockHour = 7
    """The first hour ending that is on-peak (CRR-4)."""
    crr_last_peak_hour: ClockHour = 22
    """The last hour ending that is on-peak (CRR-4)."""
    crr_holidays: bool = True
    """The six holidays are off-peak, and are not business days (CRR-4, CRR-19)."""
    crr_rounding_mw: Annotated[float, Field(ge=1e-6, lt=0.1)] = 0.001
    """Added to an award or a cap before it is rounded down to 0.1 MW (CRR-3)."""
    crr_annual_share: Annotated[float, Field(gt=0, le=1)] = 0.75
    """The share of the network, and of the load metric, that a season gets (CRR-5, CRR-9)."""
    crr_long_outage_days: Amount = 30
    """An outage or derate counts for a season if it takes this many of its days (CRR-5)."""
    crr_load_exceedance: Annotated[float, Field(ge=0, lt=1)] = 0.005
    """The load metric is the load exceeded in this share of the hours (CRR-9)."""
    crr_verified_from: IsoDay = "2004-09-01"
    """The first day of the period in which a source must have been held (CRR-13)."""
    crr_verified_to: IsoDay = "2005-08-31"
    """The last day of that period (CRR-13)."""
    crr_curve_points: Annotated[int, Field(ge=2)] = 20
    """The most points on a bid curve (CRR-22)."""
    crr_clawback_share: Amount = 0.1
    """Virtual awards count against a CRR holder beyond this share of a limit (SET-17)."""
