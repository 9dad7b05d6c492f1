"""Case tables of what SCs file besides bids: changes, ramp derates and demand forecasts."""

from market.case.tables.common import CONFIGURATION, DATE, HOUR, RESOURCE, amount
from market.columns import Column, Table

REGISTERED = "registered"

MASTER_FILE_CHANGES = Table(
    "master_file_changes",
    "Changes to `resources`, `configurations` or `transitions`, each after notice (BID-2, DA-30).",
    (
        RESOURCE,
        Column("configuration", "text", "The one that changes, or that a transition leaves"),
        Column("to_configuration", "text", "For a transition"),
        Column(
            "field",
            "text",
            f"A column; or `{REGISTERED}`, to add or remove the configuration, the transition or, "
            "with neither, all the plant's",
            required=True,
        ),
        Column("value", "text", f"The new cell; for `{REGISTERED}`, true or false"),
        Column("filed_on", "date", "", required=True),
        Column("effective_on", "date", "The first trading day asked for; blank is the earliest"),
    ),
    subject=("resource", "configuration", "to_configuration", "field", "filed_on"),
)
RAMP_DERATES = Table(
    "ramp_derates",
    "Approved cuts in a ramp rate, of at most four segments an hour (BID-26).",
    (
        RESOURCE,
        CONFIGURATION,
        DATE,
        Column("hour", "count", "Blank is all day; only then does the day-ahead market know of it"),
        Column("from_mw", "number", "Blank is Pmin", "MW"),
        Column("to_mw", "number", "Blank is Pmax", "MW"),
        Column("mw_per_min", "number", "Up and down", "MW/min", required=True, above=0),
    ),
    subject=("resource", "configuration"),
    unique=False,
)
SC_FORECASTS = Table(
    "sc_forecasts",
    "Each SC's forecast of its demand in a distribution utility's area (BID-8).",
    (
        Column("sc", "text", "", required=True, refers_to=("resources.sc",)),
        Column("utility", "text", "Its name", required=True),
        DATE,
        HOUR,
        amount("mw", "", "MW", required=True),
        Column("filed_at", "text", "Local time, as 2026-07-14 05:30; blank is in time"),
    ),
    subject=("sc", "utility"),
)

TABLES = (MASTER_FILE_CHANGES, RAMP_DERATES, SC_FORECASTS)
