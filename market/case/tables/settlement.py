"""Case tables that only settlement reads."""

from market.case.tables.common import DATE, HOUR, INTERVAL, RESOURCE, amount, key, location
from market.columns import Column, Table

CRRS = Table(
    "crrs",
    "Congestion revenue rights held (SET-13).",
    (
        key("crr"),
        Column("holder", "text", "The party that is paid or charged", required=True),
        location("source"),
        location("sink"),
        amount("mw", "", "MW", required=True),
        Column("kind", "text", "", default="obligation", choices=("obligation", "option")),
        Column("time_of_use", "text", "Blank is every hour", choices=("on_peak", "off_peak")),
    ),
    subject=("crr",),
)
METERS = Table(
    "meters",
    "Metered energy in each five minutes, positive for loads and exports too.",
    (RESOURCE, DATE, HOUR, INTERVAL, Column("mwh", "number", "", "MWh", required=True)),
    subject=("resource",),
)

TABLES = (CRRS, METERS)
