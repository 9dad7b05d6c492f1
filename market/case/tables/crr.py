"""Case tables of congestion revenue rights."""

from market.columns import Table

TABLES: tuple[Table, ...] = ()
