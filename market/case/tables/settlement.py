"""Case tables that only settlement reads."""

from market.case.tables.common import DATE, HOUR, INTERVAL, RESOURCE, amount, key, location
from market.columns import Column, Table

# The market's own accounts are parties too, so no SC or CRR holder may begin with this.
ACCOUNT_PREFIX = "ISO:"
FEES = ("market_services", "system_operations", "crr_services", "bid_segment", "tor", "sc_id")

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
FEE_RATES = Table(
    "fee_rates",
    "Grid management charges. A fee with no rate in force is not charged (SET-58, SET-59).",
    (
        Column("fee", "text", "", required=True, choices=FEES),
        Column("from_date", "date", "In force from this trading day; blank is from any"),
        amount("rate_usd", "Per MWh, MW-hour, bid segment or SC-month", "$", required=True),
    ),
    subject=("fee", "from_date"),
)

TABLES = (CRRS, METERS, INTERTIE_TAGS, FEE_RATES)
