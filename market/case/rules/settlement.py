"""Settings for settlement and bid cost recovery."""

from market.case.rules.base import Amount, Settings, Share


class SettlementRules(Settings):
    """Settlement"""

    tolerance_band_mw: Amount = 5
    """The tolerance band is at least this many MW (SET-3)."""
    tolerance_band_share: Share = 0.03
    """The tolerance band is at least this share of Pmax (SET-3)."""
    ramping_tolerance_mw: Amount = 0
    """Added to the tolerance band when delivery is measured for cost recovery (BCR-12, BCR-20)."""
    undelivered_deadband_mw: Amount = 0
    """Dispatched reserve may fall this far short before its payment is rescinded (AS-23)."""
    reserve_demand_share: Share = 0.06
    """An SC's operating reserve obligation, as a share of its metered demand (SET-44)."""
    reserve_interchange_share: Share = 0.03
    """The same, as a share of its exports less its imports (SET-44)."""
    intertie_deviation_share: Amount = 0.75
    """The share of the LMP charged when an accepted intertie award is not met (SET-51)."""
    intertie_deviation_floor: Amount = 15
    """The least that is charged for it, in $/MWh (SET-51)."""
    declined_intertie_share: Amount = 0.5
    """The share of the LMP charged when the award was declined (SET-51)."""
    declined_intertie_floor: Amount = 10
    """The least that is charged for it, in $/MWh (SET-51)."""
