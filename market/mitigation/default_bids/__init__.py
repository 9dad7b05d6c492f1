"""The default energy bids that mitigation holds supply to (DA-7 to DA-11)."""

from market.mitigation.default_bids.ranking import (
    default_bid_rows,
    default_curves,
    default_energy_bids,
)

__all__ = ["default_bid_rows", "default_curves", "default_energy_bids"]
