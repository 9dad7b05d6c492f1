"""Settings for contracts, wheels and metered subsystems. Penalties are in $/MWh."""

from market.case.rules.base import Amount, Positive, Settings, Share


class ContractRules(Settings):
    """Contracts and metered subsystems"""

    etc_rank_step: Amount = 100
    """What each rank above 5 adds to `etc_penalty`, and each rank below takes off (DA-18)."""
    unbalanced_penalty: Positive = 20_000
    """For clearing the two sides of a wheel or a contract unequally (BID-38, DA-18)."""
    load_following_penalty: Positive = 1200
    """For cutting the output with which a metered subsystem follows its load (RT-32)."""
    mss_deviation_band: Share = 0.03
    """A load-following subsystem may miss its load by this share of it (SET-55)."""
    mss_surplus_share: Amount = 1
    """The share of its highest generator LMP that it pays on a surplus beyond that (SET-55)."""
    mss_shortfall_share: Amount = 2
    """The share of the default LAP's price that it pays on a shortfall beyond that (SET-55)."""
    mss_most_ruc_points: Amount = 20
    """A subsystem with more points than this in 12 months may not opt out of RUC (DA-27)."""
