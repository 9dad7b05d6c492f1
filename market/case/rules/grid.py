"""Settings for the network model."""

from market.case.rules.base import Settings


class GridRules(Settings):
    """The network model"""
