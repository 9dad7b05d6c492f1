"""Case tables that describe the grid."""

from market.case.tables.common import BRANCH, DATE, HOUR, MARKET, RESOURCE, amount, bus, key
from market.columns import Column, Table

COMPETITIVE = Column("competitive", "flag", "Enforced in the competitive constraint run (DA-2)")
LAP_KINDS = ("default_lap", "custom_lap")
# Where schedules with an integrated balancing area are modelled and priced (PRC-39, PRC-40).
DEFAULT_POINT_KINDS = {"import": "ibaa_import", "export": "ibaa_export"}
POINT_KINDS = (*DEFAULT_POINT_KINDS.values(), "meea")
# Their shift factors are summed before the effectiveness threshold applies (PRC-10).
POOLED_KINDS = ("default_lap", "hub")
AGGREGATE = Column("aggregate", "text", "", required=True, refers_to=("aggregates.aggregate",))

BUSES = Table(
    "buses",
    "The nodes of the grid.",
    (
        key("bus"),
        Column("zone", "text", "A zone can be named as an ancillary service region"),
        amount("kv", "Nominal voltage", "kV"),
        Column("latitude", "number", "", "degrees", at_least=-90, at_most=90),
        Column("longitude", "number", "", "degrees", at_least=-180, at_most=360),
        Column("area", "text", "Blank is the ISO's own", refers_to=("areas.area",)),
        Column("mss", "text", "Its metered subsystem (PRC-38)", refers_to=("subsystems.mss",)),
    ),
    subject=("bus",),
    required=True,
)
AREAS = Table(
    "areas",
    "Neighbouring balancing areas. Limits inside one are only monitored (PRC-35, PRC-39).",
    (
        key("area"),
        Column("priced_losses", "flag", "An agreement lets its losses into the LMPs (PRC-39)"),
    ),
    subject=("area",),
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
        Column("iso_controlled", "flag", "Enforced, though in another area or an MSS (PRC-35)"),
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
CONSTRAINT_ACTIONS = Table(
    "constraint_actions",
    "What the operator does to a flow limit or a contingency, by market and hour (PRC-34).",
    (
        Column(
            "constraint",
            "text",
            "A branch or a nomogram, never an intertie; or give a contingency",
            refers_to=("branches.branch", "nomograms.nomogram", "interties.intertie"),
        ),
        Column(
            "contingency", "text", "Or give a constraint", refers_to=("contingencies.contingency",)
        ),
        DATE,
        MARKET,
        HOUR,
        Column(
            "outage_of",
            "text",
            "The row holds only while this branch is out, and then wins over the others",
            refers_to=("branches.branch",),
        ),
        Column("action", "text", "", required=True, choices=("enforce", "drop")),
        amount("limit_share", "An enforced constraint's ratings are scaled by it", "", default=1.0),
        amount("margin_mw", "And then lowered by this", "MW", default=0.0),
        Column("reason", "text", "For the record"),
    ),
    subject=("constraint", "contingency", "outage_of"),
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
        Column(
            "loss_share",
            "number",
            "Agreed losses outside the area, for each MWh scheduled here (PRC-7)",
            default=0.0,
            at_least=0,
            at_most=1,
        ),
    ),
    subject=("intertie",),
)
AGGREGATES = Table(
    "aggregates",
    "LAPs, hubs, plants and pricing points, a row for each bus (PRC-9, 13, 39, 40; BID-15).",
    (
        key("aggregate"),
        Column(
            "kind", "text", "", required=True, choices=(*LAP_KINDS, "hub", "plant", *POINT_KINDS)
        ),
        bus("bus"),
        amount("weight", "Scaled so that an aggregate's weights sum to 1", "", required=True),
        Column(
            "intertie",
            "text",
            "Of an `ibaa_import`, `ibaa_export` or `meea` point, whose schedules share its limits",
            refers_to=("interties.intertie",),
        ),
    ),
    subject=("aggregate", "bus"),
)
DISTRIBUTION_FACTORS = Table(
    "distribution_factors",
    "Bid or seasonal weights. Together they replace all of an aggregate's (BID-15, PRC-13).",
    (
        AGGREGATE,
        bus("bus", "One of the aggregate's"),
        DATE,
        MARKET,
        HOUR,
        Column("season", "count", "The quarter of the year; blank is all", at_most=4),
        Column("time_of_use", "text", "Blank is both", choices=("on_peak", "off_peak")),
        amount(
            "weight", "Scaled to sum to 1, so a hub's may be last year's MWh", "", required=True
        ),
    ),
    subject=("aggregate", "season", "time_of_use"),
    unique=False,
)
LOAD_ESTIMATES = Table(
    "load_estimates",
    "The state estimator's load by bus, which weights the default LAPs (PRC-36, PRC-37).",
    (
        bus("bus"),
        Column("day", "date", "Earlier days make the library; blank is the trading day"),
        Column(
            "minute",
            "number",
            "When it was solved, after that day began",
            "min",
            required=True,
            at_least=0,
            at_most=1499,
        ),
        amount("mw", "A bus that a solution leaves out has none", "MW", required=True),
        amount("nodal_mw", "The part that an MSS takes or that settles by node", "MW", default=0.0),
    ),
    subject=("bus", "day", "minute"),
)
LAP_METERS = Table(
    "lap_meters",
    "A LAP's own metered demand by bus, which weights its real-time price (PRC-11, PRC-12).",
    (
        AGGREGATE,
        bus("bus", "One of the LAP's"),
        DATE,
        HOUR,
        amount("mwh", "Over the hour", "MWh", required=True),
    ),
    subject=("aggregate", "bus"),
)
MEEA_CERTIFICATES = Table(
    "meea_certificates",
    "What a resource at an `meea` point certifies. With no row it certifies all (PRC-40).",
    (
        RESOURCE,
        DATE,
        HOUR,
        amount("mwh", "The hour's other MWh get the default price", "MWh", required=True),
        amount("challenged_mwh", "The part that the ISO challenges", "MWh", default=0.0),
        Column("upheld", "flag", "The challenge succeeded; until then the agreed price stands"),
    ),
    subject=("resource",),
)

TABLES = (
    BUSES,
    AREAS,
    BRANCHES,
    DC_LINES,
    CONTINGENCIES,
    NOMOGRAMS,
    BRANCH_OUTAGES,
    DERATES,
    CONSTRAINT_ACTIONS,
    INTERTIES,
    AGGREGATES,
    DISTRIBUTION_FACTORS,
    LOAD_ESTIMATES,
    LAP_METERS,
    MEEA_CERTIFICATES,
)
