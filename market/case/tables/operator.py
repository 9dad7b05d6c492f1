"""Case tables of the operator's actions."""

from market.columns import Table

TABLES: tuple[Table, ...] = ()
