"""The tables and settings of the books: month and year."""

from market.case.rules.base import Settings
from market.columns import Table


class PeriodicSettings(Settings):
    """Month and year"""


TABLES: tuple[Table, ...] = ()
