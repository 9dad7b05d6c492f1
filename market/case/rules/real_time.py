"""Settings for the real-time runs. Penalties are in $/MWh."""

from market.case.rules.base import Positive, Settings


class RealTimeRules(Settings):
    flex_up_shortage_price: Positive = 247
    """What a shortage of upward flexible ramping costs, and prices at (RT-26)."""
    flex_down_shortage_price: Positive = 152
    """The same, downward (RT-26)."""
