"""The result tables that the `crr` commands write (format 1)."""

from dataclasses import replace

from market.case.tables import crr
from market.columns import Column, Table
from market.results.tables.common import mw, price, text

PER_MW = "$/MW"
HOLDER = text("holder")
PERIOD = (text("term"), text("time_of_use"))
TEST = (*PERIOD, Column("tier", "count", "Of an allocation"))
LIMIT = (
    text("constraint", "A branch, a nomogram or an intertie"),
    text("contingency", "Blank for the intact grid"),
    Column("direction", "number", "1 for forward flow or imports, else -1"),
)


def _usd(name: str, meaning: str = "") -> Column:
    return Column(name, "number", meaning, "$")


def _as_result(table: Table, meaning: str) -> Table:
    """With no default, so that every cell is written out."""
    columns = tuple(replace(column, default=None) for column in table.columns)
    return replace(table, meaning=meaning, columns=columns)


HOLDINGS = _as_result(crr.CRRS, "All rights held afterwards. A case reads it as it is.")
REGISTER = _as_result(crr.REGISTER, "The register afterwards. A case reads it as it is.")
AWARDS = Table(
    "crr_awards",
    "Each accepted bid or nomination. A multi-point award has a row for each path (CRR-2).",
    (
        text("bid", "Or the nomination"),
        HOLDER,
        text("source"),
        text("sink"),
        mw("mw"),
        price("price", "The path's, for the whole term; 0 in an allocation (CRR-24)", PER_MW),
        _usd("amount_usd", "Positive if the holder owes it"),
        *TEST,
    ),
)
CLEARED = Table(
    "crr_cleared",
    "What the feasibility test gave each curve or nomination, before rounding (CRR-3).",
    (
        *TEST,
        text("bid", "Blank for a placeholder of migrated load (CRR-17)"),
        HOLDER,
        text("source"),
        text("sink", "One end is blank for a multi-point bid"),
        mw("offered_mw"),
        mw("mw"),
    ),
)
STATUS = Table(
    "crr_status",
    "What became of each bid, nomination, transfer and migration.",
    (
        text("entry", "Its name"),
        HOLDER,
        text("seller", "Of a transfer or a migration"),
        *TEST,
        text("status", "`accepted`, `rejected` or `withdrawn`"),
        text("rule"),
        text("message"),
    ),
)
PRICES = Table(
    "crr_prices",
    "Each auction's nodal prices. A path's price is its sink's less its source's (CRR-24).",
    (*PERIOD, text("location"), price("price", "Against its island's first bus", PER_MW)),
)
CONSTRAINTS = Table(
    "crr_constraints",
    "The limits that bind in each feasibility test (CRR-6).",
    (
        *TEST,
        *LIMIT,
        mw("limit_mw", "The share of the rating that is released, or as raised"),
        mw("fixed_mw", "Taken by rights and contracts already held"),
        mw("flow_mw", "Taken by this test's awards, before rounding"),
        price("shadow_price", "In an allocation, MW awarded for one MW more", PER_MW),
    ),
)
RAISED = Table(
    "crr_raised_limits",
    "Limits that the rights already held overload, and that are raised to their flow (CRR-8).",
    (*TEST, *LIMIT, mw("limit_mw", "Before"), mw("raised_to_mw")),
)
CAPS = Table(
    "crr_caps",
    "Each LSE's eligibility and cap, in each tier (CRR-9, CRR-11, CRR-12).",
    (
        *TEST,
        HOLDER,
        text("sink", "Its LAP"),
        mw("metric_mw"),
        mw("eligible_mw", "Its SEQ or MEQ"),
        mw("cap_mw"),
        mw("awarded_mw"),
    ),
)
IMPORTS = Table(
    "crr_imports",
    "The import capacity that each tier holds back for the auction (CRR-14).",
    (*TEST, text("intertie"), mw("residual_mw"), mw("auction_mw")),
)
IMPORT_SHARES = Table(
    "crr_import_shares",
    "What each LSE may nominate unverified at an intertie, in year 1 (CRR-14).",
    (*TEST, HOLDER, text("intertie"), mw("share_mw")),
)
PREPAYMENTS = Table(
    "crr_prepayments",
    "The wheeling that external LSEs prepay on their nominations (CRR-15, SET-19).",
    (
        *TEST,
        text("nomination"),
        HOLDER,
        _usd("prepaid_usd"),
        _usd("refund_usd", "For the MW not awarded"),
        text("due_by", "3 business days before the trading day"),
        text("refund_by", "30 days after it"),
    ),
)
CREDIT = Table(
    "crr_credit",
    "Each holder's credit afterwards (CRR-20).",
    (
        HOLDER,
        _usd("credit_usd", "Posted; blank is no limit"),
        _usd("collateral_usd", "Kept from awards at negative prices"),
        _usd("holding_need_usd"),
        _usd("available_usd", "Negative if it must post more"),
    ),
)
NOTICES = Table(
    "crr_notices",
    "What is made public: auction winners and recorded transfers, with no bid (CRR-19, CRR-25).",
    (
        text("origin", "`auction`, `transfer` or `migration`"),
        HOLDER,
        text("seller"),
        text("source"),
        text("sink"),
        mw("mw"),
        *PERIOD,
        text("start_date"),
        text("end_date"),
        text("publish_by", "5 business days after an auction closes"),
    ),
)

CRR_TABLES: dict[str, Table] = {
    table.name: table
    for table in (
        AWARDS,
        HOLDINGS,
        REGISTER,
        STATUS,
        CLEARED,
        PRICES,
        CONSTRAINTS,
        RAISED,
        CAPS,
        IMPORTS,
        IMPORT_SHARES,
        PREPAYMENTS,
        CREDIT,
        NOTICES,
    )
}
