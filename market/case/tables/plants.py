"""Case tables of multi-stage plants (DA-29)."""

from market.case.tables.common import RESOURCE, amount, key
from market.columns import Column, Table

CONFIGURATIONS = Table(
    "configurations",
    "The ways in which a multi-stage plant can run. It is in one at a time, or off (DA-29).",
    (
        RESOURCE,
        key("configuration"),
        amount("pmin_mw", "Least output", "MW", required=True),
        amount("pmax_mw", "Greatest output", "MW", required=True),
        Column("min_load_usd_per_h", "number", "Registered cost at Pmin", "$/h"),
        amount("startup_usd", "Registered cost of starting the plant into it", "$"),
        Column("can_start", "flag", "The plant can start into it", default=True),
        Column("can_stop", "flag", "The plant can stop from it", default=True),
        amount("min_up_h", "Least time in it. The plant's own time binds too", "h", default=0.0),
        amount("min_down_h", "Least time out of it", "h", default=0.0),
        Column("ramp_mw_per_min", "number", "Blank is the plant's", "MW/min", above=0),
        amount("startup_minutes", "Notice to start into it; blank is the plant's", "min"),
        amount("min_load_btu_per_kwh", "Average heat rate at Pmin", "Btu/kWh"),
        amount("startup_fuel_mmbtu", "Fuel burnt by a start into it", "MMBtu"),
        amount("reg_min_mw", "Bottom of the regulating range; blank is Pmin", "MW"),
        amount("reg_max_mw", "Top of the regulating range; blank is Pmax", "MW"),
        amount(
            "default_ra_mw",
            "It is the default for RA capacity up to this; else the smallest that can is (BID-43)",
            "MW",
        ),
    ),
    subject=("resource", "configuration"),
)
TRANSITIONS = Table(
    "transitions",
    "The moves between configurations that a plant can make (DA-29).",
    (
        RESOURCE,
        Column("from_configuration", "text", "", required=True),
        Column("to_configuration", "text", "", required=True),
        amount("cost_usd", "", "$", default=0.0),
        amount("minutes", "How long it takes", "min", default=0.0),
        amount("daily_max", "The most such moves in a day; blank is no limit", ""),
    ),
    subject=("resource", "from_configuration", "to_configuration"),
)

TABLES = (CONFIGURATIONS, TRANSITIONS)
