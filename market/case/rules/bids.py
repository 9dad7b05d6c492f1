"""Settings for bids, default energy bids and reserve requirements."""

from typing import Annotated

from pydantic import Field

from market.case.rules.base import Amount, Positive, Settings, Share

Count = Annotated[int, Field(ge=1)]


class BidRules(Settings):
    """Bids and reserve requirements"""

    bid_limits: bool = True
    """Whether bids are held to the tariff's price, size and location limits."""
    energy_bid_cap: Positive = 1000
    """Highest energy bid, in $/MWh (BID-9)."""
    energy_bid_floor: float = -30
    """A lower bid is accepted but never sets a price, in $/MWh (BID-10)."""
    capacity_bid_cap: Amount = 250
    """Highest ancillary service or RUC bid, in $/MW per hour (BID-11)."""
    mileage_bid_cap: Amount = 50
    """Highest regulation mileage bid, in $/MW moved (PRC-21)."""
    max_bid_segments: Count = 10
    """Most segments in a submitted energy curve (BID-13, BID-14)."""
    max_real_time_configurations: Count = 3
    """Most configurations that a plant may bid for an hour of real time (BID-39, BID-40)."""
    regulation_minutes: Annotated[float, Field(ge=10, le=30)] = 10
    """Regulation on offer must be reachable in this many minutes (BID-22)."""
    fast_start_minutes: Amount = 10
    """A generator that starts this fast may self-provide with no self-schedule (BID-23)."""
    short_start_h: Amount = 5
    """A unit is short-start if its start and minimum run fit in this many hours (RA-18)."""
    master_file_notice_days: Annotated[int, Field(ge=0, le=365)] = 7
    """Business days from the filing of a master file change to its first trading day (BID-2)."""
    master_file_update_hour: Annotated[int, Field(ge=0, le=10)] = 0
    """Before this hour of the day before, a live day-ahead bid's status is conditional (BID-31)."""

    gas_usd_per_mmbtu: Amount = 5
    """Fuel price of a resource that gives none (BID-4)."""
    vom_usd_per_mwh: Amount = 2
    """Variable O&M of a resource that gives none (BID-4, DA-8)."""
    peaker_vom_usd_per_mwh: Amount = 4
    """The same for a combustion turbine or a reciprocating engine (BID-4, DA-8)."""
    default_bid_adder: Amount = 0.10
    """What a default energy bid adds to variable cost, as a share of it (DA-8)."""
    mitigation_tolerance_mw: Amount = 0.01
    """A bid is mitigated if the ACR takes more than this above the CCR (DA-3)."""

    reserve_formulas: bool = False
    """Whether formulas size a product in hours that have no `system` requirement (AS-1, AS-2)."""
    hydro_reserve_share: Share = 0.05
    """Operating reserve for each MW of demand that hydro meets (AS-1)."""
    other_reserve_share: Share = 0.07
    """Operating reserve for each MW of demand that neither hydro nor firm imports meet (AS-1)."""
    largest_contingency_mw: Amount | None = None
    """The loss that operating reserve must cover; unset is the hour's largest generator (AS-1)."""
    minimum_reserve_mw: Amount = 0
    """The operator's least operating reserve (AS-1)."""
    spin_share: Share = 0.5
    """The part of operating reserve, before interruptible imports, that must spin (AS-1)."""
    default_mileage_multiplier: Positive = 1
    """The system's mileage for each MW of regulation, in an hour with no history (PRC-21)."""
    regulation_share: Share = 0.015
    """Regulation up, and regulation down, as a share of the forecast (AS-2)."""
