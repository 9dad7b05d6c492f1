"""Settings for local market power."""

from market.case.rules.base import Settings


class MitigationRules(Settings):
    """Local market power"""
