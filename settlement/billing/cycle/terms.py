"""The tables and settings of the books: calendar and disputes."""

from market.case.rules.base import Settings
from market.columns import Table


class CycleSettings(Settings):
    """Calendar and disputes"""


TABLES: tuple[Table, ...] = ()
