"""Settings for local market power."""

from datetime import date
from typing import Annotated

from pydantic import Field

from market.case.rules.base import Amount, Positive, Settings, Share

Days = Annotated[int, Field(ge=0, le=3660)]


class MitigationRules(Settings):
    """Local market power, long starts and the limits of RUC"""

    lmp_option_days: Days = 90
    """How far back the LMP option looks (DA-9)."""
    lmp_option_share: Annotated[float, Field(gt=0, le=1)] = 0.25
    """It averages this share of the hours, the cheapest, rounded up (DA-9)."""
    lmp_option_unmitigated_share: Share = 0.5
    """It needs at least this share of the MWh to have been unmitigated (DA-9)."""
    lmp_option_bar_days: Days = 90
    """It is barred for this long after a multi-stage registration changes (DA-7)."""
    bid_adder_usd_per_mwh: Amount = 24
    """The adder of a frequently mitigated unit that has negotiated none (DA-11)."""
    bid_adder_frequency: Share = 0.8
    """The adder needs more than this share of the run hours to have been mitigated (DA-10)."""
    bid_adder_run_h: Amount = 200
    """It needs more run hours than this in 12 months (DA-10)."""
    market_began_on: date | None = None
    """For a year from this day, earlier out-of-merit hours count as mitigated (DA-10)."""

    candidate_congested_h: Amount = 500
    """A path is assessed if it was congested for more hours than this in 12 months (DA-12)."""
    pivotal_suppliers: Annotated[int, Field(ge=1, le=3)] = 3
    """The most suppliers that the assessment removes together (DA-13)."""

    long_start_h: Amount = 18
    """The day-ahead market starts no unit that needs more hours of notice than this (DA-28)."""
    ruc_min_load_share: Amount = 1
    """Day-ahead supply plus RUC's minimum load stays under this share of the forecast (DA-24)."""
    ruc_quick_start_share: Share = 1
    """RUC counts on at most this share of the capacity that real time could start (DA-24)."""
    ruc_share_penalty: Positive = 10_000
    """The most that RUC pays to keep within either share, in $/MWh (DA-24)."""
