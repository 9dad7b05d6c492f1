"""Case tables that the operator supplies: forecasts, requirements and the day's events."""

from market.case.tables.common import (
    CONFIGURATION,
    DATE,
    HOUR,
    INTERVAL,
    MARKET,
    PRODUCT,
    RESOURCE,
    amount,
    key,
    location,
)
from market.columns import Column, Table

SYSTEM = "system"

FORECASTS = Table(
    "forecasts",
    "The operator's demand forecast. A load on no forecast bus adds its self-schedule.",
    (location("location"), DATE, MARKET, HOUR, INTERVAL, amount("mw", "", "MW", required=True)),
    subject=("location",),
)
AS_REGIONS = Table(
    "as_regions",
    "Ancillary service regions besides `system` and the zones, a row for each member (AS-3).",
    (
        key("region"),
        Column(
            "member",
            "text",
            "A bus or a zone",
            required=True,
            refers_to=("buses.bus", "buses.zone"),
        ),
    ),
    subject=("region", "member"),
)
AS_REQUIREMENTS = Table(
    "as_requirements",
    "Ancillary services to buy. A product with no row is not bought.",
    (
        PRODUCT,
        Column(
            "region",
            "text",
            "`system`, a zone or a region",
            default=SYSTEM,
            refers_to=("as_regions.region", "buses.zone"),
        ),
        DATE,
        MARKET,
        HOUR,
        amount("mw", "", "MW", required=True),
    ),
    subject=("region", "product"),
)
FLEX_REQUIREMENTS = Table(
    "flex_requirements",
    "Flexible ramping capacity to hold in real time (RT-26).",
    (
        Column("direction", "text", "", required=True, choices=("up", "down")),
        DATE,
        HOUR,
        INTERVAL,
        amount("mw", "", "MW", required=True),
    ),
    subject=("direction",),
)
FORCED_OUTAGES = Table(
    "forced_outages",
    "Failures of a resource or a branch. Only runs that start after one know of it.",
    (
        Column("resource", "text", "Or give a branch", refers_to=("resources.resource",)),
        CONFIGURATION,
        Column("branch", "text", "Or give a resource", refers_to=("branches.branch",)),
        DATE,
        Column("hour", "count", "The hour in which it fails", required=True),
        Column("interval", "count", "It fails as this interval begins", default=1, at_most=12),
        Column("minutes", "number", "How long it lasts; blank is to the day's end", "min", above=0),
        amount("pmax_mw", "What the resource can still give", "MW", default=0.0),
        amount("logged_minutes", "Until its outage log entry arrives (RT-31)", "min", default=0.0),
    ),
    subject=("resource", "configuration", "branch"),
)
TELEMETRY = Table(
    "telemetry",
    "Measured output, from which an interval's dispatch ramps (RT-13).",
    (
        RESOURCE,
        DATE,
        Column("hour", "count", "", required=True),
        Column("interval", "count", "Measured as this interval begins", required=True, at_most=12),
        Column("mw", "number", "", "MW", required=True),
    ),
    subject=("resource",),
)

TABLES = (FORECASTS, AS_REGIONS, AS_REQUIREMENTS, FLEX_REQUIREMENTS, FORCED_OUTAGES, TELEMETRY)
