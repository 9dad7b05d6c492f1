"""Case tables that describe the grid."""

from market.case.tables.common import BRANCH, DATE, HOUR, MARKET, amount, bus, key
from market.columns import Column, Table

COMPETITIVE = Column("competitive", "flag", "Enforced in the competitive constraint run (DA-2)")

BUSES = Table(
    "buses",
    "The nodes of the grid.",
    (
        key("bus"),
        Column("zone", "text", "A zone can be named as an ancillary service region"),
        amount("kv", "Nominal voltage", "kV"),
        Column("latitude", "number", "", "degrees", at_least=-90, at_most=90),
        Column("longitude", "number", "", "degrees", at_least=-180, at_most=360),
    ),
    subject=("bus",),
    required=True,
)
BRANCHES = Table(
    "branches",
    "Lines and transformers. Flow is positive from `from_bus` to `to_bus`.",
    (
        key("branch"),
        bus("from_bus"),
        bus("to_bus"),
        Column("x_pu", "number", "Reactance on a 100 MVA base; not 0", "pu", required=True),
        Column("r_pu", "number", "Resistance on a 100 MVA base", "pu", default=0.0),
        amount("limit_mw", "Normal rating, both ways; blank is no limit", "MW"),
        amount("emergency_limit_mw", "Rating after a contingency; blank is `limit_mw`", "MW"),
        Column("tap", "number", "Transformer ratio; 0 means 1", default=1.0, at_least=0),
        Column("shift_deg", "number", "Phase shift, with MATPOWER's sign", "degrees", default=0.0),
        COMPETITIVE,
    ),
    subject=("branch",),
)
DC_LINES = Table(
    "dc_lines",
    "Lossless transfers that the market controls.",
    (
        key("dc_line"),
        bus("from_bus"),
        bus("to_bus"),
        Column("min_mw", "number", "Least transfer; negative flows backwards", "MW", required=True),
        Column("max_mw", "number", "Greatest transfer", "MW", required=True),
    ),
    subject=("dc_line",),
)
CONTINGENCIES = Table(
    "contingencies",
    "Outages that the schedule must survive, a row for each branch lost (PRC-33).",
    (key("contingency"), BRANCH),
    subject=("contingency", "branch"),
)
NOMOGRAMS = Table(
    "nomograms",
    "Upper limits on weighted sums of flows, a row for each branch (PRC-33).",
    (
        key("nomogram"),
        BRANCH,
        Column("coefficient", "number", "Weight of the branch's flow", default=1.0),
        Column("limit_mw", "number", "Given on one row, or the same on all", "MW"),
        COMPETITIVE,
    ),
    subject=("nomogram", "branch"),
)
BRANCH_OUTAGES = Table(
    "branch_outages",
    "Planned outages: the branch is out of service in these hours (PRC-32).",
    (BRANCH, DATE, MARKET, HOUR),
    subject=("branch",),
)
DERATES = Table(
    "derates",
    "Ratings that differ by hour (PRC-32).",
    (
        Column(
            "constraint",
            "text",
            "A branch or a nomogram",
            required=True,
            refers_to=("branches.branch", "nomograms.nomogram"),
        ),
        DATE,
        MARKET,
        HOUR,
        amount("limit_mw", "Blank keeps the normal rating", "MW"),
        amount("emergency_limit_mw", "Blank is this row's `limit_mw`, else the usual one", "MW"),
        Column("bias_mw", "number", "Unmodelled flow that uses up the rating", "MW", default=0.0),
    ),
    subject=("constraint",),
)
INTERTIES = Table(
    "interties",
    "Scheduling points. Imports and exports located at one share its limits and its price.",
    (
        key("intertie"),
        bus("bus", "Where the energy enters the grid"),
        DATE,
        MARKET,
        HOUR,
        amount("import_limit_mw", "On net imports plus upward reserves; blank is no limit", "MW"),
        amount("export_limit_mw", "On net exports; blank is no limit", "MW"),
    ),
    subject=("intertie",),
)
AGGREGATES = Table(
    "aggregates",
    "Load aggregation points and trading hubs, a row for each bus (PRC-9, PRC-13).",
    (
        key("aggregate"),
        Column("kind", "text", "", required=True, choices=("default_lap", "custom_lap", "hub")),
        bus("bus"),
        amount("weight", "Scaled so that an aggregate's weights sum to 1", "", required=True),
    ),
    subject=("aggregate", "bus"),
)

TABLES = (
    BUSES,
    BRANCHES,
    DC_LINES,
    CONTINGENCIES,
    NOMOGRAMS,
    BRANCH_OUTAGES,
    DERATES,
    INTERTIES,
    AGGREGATES,
)
