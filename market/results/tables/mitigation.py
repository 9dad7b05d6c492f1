"""Result tables of local market power mitigation."""

from market.columns import Table
from market.results.tables.common import CONFIGURATION, RESOURCE, TIME, mw, price

MITIGATED_BIDS = Table(
    "mitigated_bids",
    "The whole curve of each bid that mitigation lowered, for `ifm` or `hasp`.",
    (
        *TIME,
        RESOURCE,
        CONFIGURATION,
        mw("from_mw"),
        mw("to_mw"),
        price("price"),
        price("submitted_price"),
    ),
)

TABLES = (MITIGATED_BIDS,)
