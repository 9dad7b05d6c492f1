"""Settings for contracts."""

from market.case.rules.base import Settings


class ContractRules(Settings):
    """Contracts"""
