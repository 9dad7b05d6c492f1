"""The tables and settings of the books: payments and defaults."""

from market.case.rules.base import Settings
from market.columns import Table


class CashSettings(Settings):
    """Payments and defaults"""


TABLES: tuple[Table, ...] = ()
