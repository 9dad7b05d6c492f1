"""The tables and settings of the books: invoices."""

from market.case.rules.base import Settings
from market.columns import Table


class InvoiceSettings(Settings):
    """Invoices"""


TABLES: tuple[Table, ...] = ()
