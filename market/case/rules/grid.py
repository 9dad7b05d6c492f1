"""Settings for the network model."""

from market.case.rules.base import Amount, Settings, Share


class GridRules(Settings):
    """The network model"""

    ldf_smoothing: Share = 0.3
    """The weight of the latest similar day in the library of load distribution factors (PRC-36)."""
    estimate_life_minutes: Amount = 60
    """Real time goes back to the library once the last state estimate is older (PRC-37)."""
