"""Settings for congestion revenue rights."""

from market.case.rules.base import Settings


class CrrRules(Settings):
    """Congestion revenue rights"""
