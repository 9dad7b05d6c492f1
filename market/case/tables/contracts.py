"""Case tables of contracts, trades and metered subsystems."""

from market.columns import Table

TABLES: tuple[Table, ...] = ()
