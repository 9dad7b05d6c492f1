"""Result tables of bids, as validated and as cleared."""

from market.columns import Column, Table
from market.results.tables.common import CONFIGURATION, RESOURCE, STAGE, TIME, mw, price, text

ENERGY_OFFERS = Table(
    "energy_offers",
    "Energy bids as the IFM and real time cleared them: completed, then mitigated.",
    (
        STAGE,
        TIME[1],
        RESOURCE,
        CONFIGURATION,
        mw("from_mw", "Positive for demand too. Self-schedules stack up from 0"),
        mw("to_mw"),
        price("price", "Blank for a self-schedule"),
        text("priority", "Of a self-schedule; `day_ahead` if it stands for that schedule"),
        text("contract", "Of a self-schedule whose rights were honoured (BID-36)"),
        price("extra_penalty", "What its rank adds to the cost of cutting it (DA-18)"),
    ),
)
BID_STATUS = Table(
    "bid_status",
    "What validation made of each bid, a row for each error or change (BID-30).",
    (
        RESOURCE,
        CONFIGURATION,
        STAGE,
        TIME[1],
        text("status", "`valid`, `modified`, `generated`, `invalid` or `rejected`"),
        text("rule"),
        text("message"),
        text("component", "`energy`, `ruc`, `ramp`, `commitment`, `transition` or a product"),
    ),
)
UTILITY_FORECASTS = Table(
    "utility_forecasts",
    "The SCs' demand forecasts, summed for each distribution utility (BID-8).",
    (text("utility"), TIME[1], mw("mw"), Column("scs", "count", "How many SCs it is the sum of")),
)

TABLES = (
    ENERGY_OFFERS,
    BID_STATUS,
    UTILITY_FORECASTS,
)
