"""Case tables of local market power: RMR contracts and default energy bid data."""

from market.columns import Table

TABLES: tuple[Table, ...] = ()
