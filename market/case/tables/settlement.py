"""Case tables that only settlement reads."""

from market.case.tables.common import DATE, HOUR, INTERVAL, RESOURCE, amount
from market.columns import Column, Table

# The market's own accounts are parties too, so no SC or CRR holder may begin with this.
ACCOUNT_PREFIX = "ISO:"
FEES = (
    "market_services",
    "system_operations",
    "real_time_dispatch",
    "balancing_area_services",
    "crr_services",
    "bid_segment",
    "trade",
    "tor",
)

METERS = Table(
    "meters",
    "Metered energy in each five minutes, positive for loads and exports too.",
    (RESOURCE, DATE, HOUR, INTERVAL, Column("mwh", "number", "", "MWh", required=True)),
    subject=("resource",),
)
INTERTIE_TAGS = Table(
    "intertie_tags",
    "What the e-tag of an import or export says besides its energy, which is its meter.",
    (
        RESOURCE,
        DATE,
        HOUR,
        INTERVAL,
        amount("transmission_mw", "For energy and reserves; blank is enough (SET-42)", "MW"),
        Column("declined", "flag", "Its SC declined the hour-ahead award in time (SET-51)"),
        Column("curtailed", "flag", "It was cut for reliability, so it is not charged (SET-51)"),
    ),
    subject=("resource",),
)
RESPONSE_METERS = Table(
    "response_meters",
    "What demand response measured in each five minutes. A row replaces its meter (SET-36).",
    (
        RESOURCE,
        DATE,
        HOUR,
        INTERVAL,
        amount("consumption_mwh", "The site's demand, before any generation", "MWh", required=True),
        amount("baseline_mwh", "Its usual demand, for the load method", "MWh"),
        amount("output_mwh", "Of its own generation, for the generator method", "MWh"),
        amount("output_baseline_mwh", "Its usual output", "MWh", default=0.0),
    ),
    subject=("resource",),
)
NET_LOAD_RATIOS = Table(
    "net_load_ratios",
    "Each subsystem's net load over its gross load last year, for estimating its meters (BIL-6).",
    (
        Column("mss", "text", "", required=True, refers_to=("subsystems.mss",)),
        Column("month", "count", "1 to 12", required=True, at_most=12),
        Column("ratio", "number", "Negative if it sold more than it bought", required=True),
    ),
    subject=("mss", "month"),
)
REGULATION_SIGNALS = Table(
    "regulation_signals",
    "AGC's four-second signals, summed over each five minutes (SET-41).",
    (
        RESOURCE,
        Column("product", "text", "", required=True, choices=("reg_up", "reg_down")),
        DATE,
        HOUR,
        INTERVAL,
        amount("mileage_mw", "The movement that it was told to make", "MW", required=True),
        amount("set_points_mw", "The sum of its set points; blank if the data was lost", "MW"),
        amount("deviations_mw", "The sum of its distances from them", "MW"),
    ),
    subject=("resource", "product"),
)
RMR_COSTS = Table(
    "rmr_costs",
    "What answering exceptional dispatches cost an RMR unit beyond its bids (SET-50).",
    (
        Column("resource", "text", "", required=True, refers_to=("rmr_contracts.resource",)),
        DATE,
        amount("cost_usd", "For the day", "$", required=True),
    ),
    subject=("resource",),
)
FEE_RATES = Table(
    "fee_rates",
    "Grid management charges. A fee with no rate in force is not charged (SET-58, SET-59).",
    (
        Column("fee", "text", "", required=True, choices=FEES),
        Column("from_date", "date", "In force from this trading day; blank is from any"),
        amount("rate_usd", "Per MWh, MW-hour, bid segment or traded hour", "$", required=True),
    ),
    subject=("fee", "from_date"),
)

TABLES = (
    METERS,
    INTERTIE_TAGS,
    RESPONSE_METERS,
    NET_LOAD_RATIOS,
    REGULATION_SIGNALS,
    RMR_COSTS,
    FEE_RATES,
)
