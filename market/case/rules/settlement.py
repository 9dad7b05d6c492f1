"""Settings for settlement and bid cost recovery."""

from market.case.rules.base import Amount, Settings, Share


class SettlementRules(Settings):
    tolerance_band_mw: Amount = 5
    """The tolerance band is at least this many MW (SET-3)."""
    tolerance_band_share: Share = 0.03
    """The tolerance band is at least this share of Pmax (SET-3)."""
