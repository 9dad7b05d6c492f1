"""Settings for bids, default energy bids and reserve requirements."""

from market.case.rules.base import Amount, Positive, Settings


class BidRules(Settings):
    bid_limits: bool = True
    """Whether bids are held to the tariff's price, size and location limits."""
    energy_bid_cap: Positive = 1000
    """Highest energy bid, in $/MWh (BID-9)."""
    energy_bid_floor: float = -30
    """A lower bid is accepted but never sets a price, in $/MWh (BID-10)."""
    capacity_bid_cap: Amount = 250
    """Highest ancillary service or RUC bid, in $/MW per hour (BID-11)."""
    short_start_h: Amount = 5
    """A unit is short-start if its start and minimum run fit in this many hours (RA-18)."""
