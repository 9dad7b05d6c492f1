"""Case tables that settle trade with other balancing areas, and services under contract."""

from market.case.tables.common import BRANCH, DATE, HOUR, INTERVAL, RESOURCE, amount, key
from market.columns import Column, Table

EIM_AREA = Column("area", "text", "", required=True, refers_to=("eim_areas.area",))
SIDES = ("from", "to")

EIM_AREAS = Table(
    "eim_areas",
    "Balancing areas in the energy imbalance market, each with offsets of its own (SET-30).",
    (
        key("area"),
        Column(
            "sc",
            "text",
            "The SC of its entity, which bears those offsets",
            required=True,
            refers_to=("resources.sc",),
        ),
    ),
    subject=("area",),
)
EIM_MEMBERS = Table(
    "eim_members",
    "The buses of each EIM area. All others are in the ISO's own area (SET-30).",
    (
        EIM_AREA,
        Column(
            "member",
            "text",
            "A bus or a zone; a bus's own row wins",
            required=True,
            refers_to=("buses.bus", "buses.zone"),
        ),
    ),
    subject=("member",),
)
EIM_TIES = Table(
    "eim_ties",
    "Areas that share one side of a tie. A side with no rows belongs to its bus's area (SET-30).",
    (
        BRANCH,
        Column("side", "text", "That of `from_bus` or of `to_bus`", required=True, choices=SIDES),
        Column("area", "text", "Blank is the ISO's own", refers_to=("eim_areas.area",)),
        Column(
            "transfer_limit_mw", "number", "Its part of the limit", "MW", required=True, above=0
        ),
    ),
    subject=("branch", "side", "area"),
)
EIM_GREENHOUSE_GAS = Table(
    "eim_greenhouse_gas",
    "What values an EIM area's transfers that carry no greenhouse gas obligation (SET-30).",
    (
        EIM_AREA,
        DATE,
        HOUR,
        INTERVAL,
        Column(
            "price",
            "number",
            "The marginal greenhouse gas cost, which adds to the energy price; it may be negative",
            "$/MWh",
            required=True,
        ),
        amount("obligated_mwh", "Of its export in five minutes", "MWh", default=0.0),
    ),
    subject=("area",),
)
DAY_AHEAD_TAGS = Table(
    "day_ahead_tags",
    "The e-tag of a day-ahead import or export. With no row, it is tagged in full (SET-52).",
    (
        RESOURCE,
        DATE,
        HOUR,
        amount("mw", "What was tagged; blank is the whole schedule", "MW"),
        amount("withdrawn_minutes", "How long before the hour; blank is never", "min"),
    ),
    subject=("resource",),
)
DEFICIENCY_NOTICES = Table(
    "reserve_deficiency_notices",
    "The hours under a notice of an operating reserve deficiency (SET-54).",
    (DATE, Column("hour", "count", "Hour of the day, from 1", required=True)),
)
BLACK_START_PRICES = Table(
    "black_start_prices",
    "The price of black start energy under a contract (SET-46).",
    (RESOURCE, DATE, amount("price", "In place of the emergency price", "$/MWh", required=True)),
    subject=("resource",),
)
FIFTEEN_MINUTE_RESPONSE = Table(
    "fifteen_minute_response",
    "Demand response that settles as a fifteen-minute resource, with no ramps (SET-36).",
    (RESOURCE,),
    subject=("resource",),
)

TABLES = (
    EIM_AREAS,
    EIM_MEMBERS,
    EIM_TIES,
    EIM_GREENHOUSE_GAS,
    DAY_AHEAD_TAGS,
    DEFICIENCY_NOTICES,
    BLACK_START_PRICES,
    FIFTEEN_MINUTE_RESPONSE,
)
