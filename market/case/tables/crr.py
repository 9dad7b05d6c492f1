"""Case tables of congestion revenue rights."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from market.case.tables.common import DATE, HOUR, amount, key, location
from market.columns import Column, Table

TIMES_OF_USE = ("on_peak", "off_peak")
# Rights come in tenths of a MW (CRR-3).
STEPS_PER_MW = 10

HOLDER = Column("holder", "text", "", required=True)
KIND = Column("kind", "text", "", default="obligation", choices=("obligation", "option"))
MW = amount("mw", "In steps of 0.1", "MW", required=True)
TERM = Column("term", "text", "Like `2026-07` or `2026-Q3`; blank is each that is run")
TIME_OF_USE = Column("time_of_use", "text", "Blank is each that is run", choices=TIMES_OF_USE)
ENDS = (location("source"), location("sink"))


def _day(name: str, meaning: str = "", *, required: bool = False) -> Column:
    return Column(name, "date", meaning, required=required)


def _party(name: str, meaning: str = "") -> Column:
    return Column(name, "text", meaning, required=True)


CRRS = Table(
    "crrs",
    "Congestion revenue rights held (CRR-1, SET-13).",
    (
        key("crr"),
        _party("holder", "The party that is paid or charged"),
        *ENDS,
        MW,
        KIND,
        replace(TIME_OF_USE, meaning="Blank is every hour"),
        replace(TERM, meaning="Like `2026-07` or `2026-Q3`; blank is every day"),
        _day("start_date", "If it is held only from this day"),
        _day("end_date", "If it is held only to this day"),
        Column("price", "number", "Its latest auction price for the term (CRR-20)", "$/MW"),
        Column("multi_point", "text", "The multi-point CRR that it is one path of (CRR-2)"),
        Column("payee", "text", "Takes its cash flow, for load that migrated (CRR-18)"),
    ),
    subject=("crr",),
)
REGISTER = Table(
    "crr_register",
    "All that was allocated, auctioned or moved. The `crr` commands add to it.",
    (
        Column("entry", "text", "The nomination, bid, transfer or migration", required=True),
        Column(
            "origin",
            "text",
            "",
            required=True,
            choices=("allocation", "auction", "transfer", "migration"),
        ),
        _party("holder", "Who received it"),
        _party("source"),
        _party("sink"),
        MW,
        replace(TERM, meaning="Like `2026-07` or `2026-Q3`"),
        replace(TIME_OF_USE, meaning=""),
        Column("tier", "count", "Of an allocation; blank is the last", at_most=3),
        Column("price", "number", "Paid at auction (SET-15) or prepaid (SET-19)", "$/MW"),
        amount("nominated_mw", "Of an allocation", "MW"),
        Column("seller", "text", "Who gave it up"),
        _day("start_date", "Of a transfer or a migration"),
        _day("end_date"),
    ),
    unique=False,
)
HOLDERS = Table(
    "crr_holders",
    "The registered holders. With no rows anyone may hold CRRs, with no credit limit (CRR-20).",
    (
        HOLDER,
        Column("sc", "text", "The SC that represents it; blank is itself (SET-17)"),
        Column("qualified", "flag", "It is trained and creditworthy", default=True),
        amount("credit_usd", "Posted; blank is no limit", "$"),
        Column("mss", "text", "The subsystem that it is (CRR-16)", refers_to=("subsystems.mss",)),
    ),
    subject=("holder",),
)
OUTAGES = Table(
    "crr_outages",
    "Scheduled changes to the network, for the feasibility test (CRR-5).",
    (
        Column(
            "constraint",
            "text",
            "A branch; or, for a derate, also a nomogram or an intertie",
            required=True,
            refers_to=("branches.branch", "nomograms.nomogram", "interties.intertie"),
        ),
        Column("kind", "text", "", default="outage", choices=("outage", "derate", "new_line")),
        _day("start_date", "For a new line, the day that it is energised", required=True),
        _day("end_date", "Blank is for good"),
        amount("limit_mw", "Of a derate: the most, either way and after a contingency", "MW"),
    ),
    subject=("constraint", "kind", "start_date"),
)
LOADS = Table(
    "crr_loads",
    "Each LSE's hourly load: last year's for a season, and its forecast for a month (CRR-9).",
    (
        HOLDER,
        location("sink", "Its LAP; or the intertie of an external LSE's exports (CRR-15)"),
        _day("day", "Blank is every day that has no row of its own"),
        Column("hour_ending", "count", "From 1; blank is all", at_most=25),
        amount("mw", "", "MW", required=True),
        amount("generation_mw", "Netted for a net-settled subsystem (CRR-16)", "MW", default=0.0),
        amount("contract_mw", "Served by ETCs and TORs; blank is its SC's `contracts`", "MW"),
    ),
    subject=("holder", "sink", "day", "hour_ending"),
)
SOURCES = Table(
    "crr_sources",
    "Sources that an LSE owns or has under contract. With no rows none is verified (CRR-13).",
    (
        HOLDER,
        location("source", "A generator's node, a hub or an intertie"),
        amount("mw", "Its part of the Pmax, or its mean hourly contract", "MW", required=True),
        _day("start_date", "Held from this day; blank is always"),
        _day("end_date"),
    ),
    unique=False,
)
NOMINATIONS = Table(
    "crr_nominations",
    "What LSEs ask to be allocated (CRR-10).",
    (
        key("nomination"),
        HOLDER,
        *ENDS,
        MW,
        Column("tier", "count", "A season has 3 and a month 2", default=1, at_most=3),
        TERM,
        TIME_OF_USE,
    ),
    subject=("nomination",),
)
WHEELING_RATES = Table(
    "crr_wheeling_rates",
    "What an external LSE prepays at its sink. With no rate it prepays nothing (CRR-15).",
    (
        Column("intertie", "text", "", required=True, refers_to=("interties.intertie",)),
        amount("rate", "", "$/MWh", required=True),
    ),
    subject=("intertie",),
)
BIDS = Table(
    "crr_bids",
    "Auction bids. One row is a flat bid, and several are a curve's points, in order (CRR-22).",
    (
        key("bid"),
        HOLDER,
        replace(location("source", "Blank for a sink of a multi-point bid"), required=False),
        replace(location("sink", "Blank for a source of a multi-point bid"), required=False),
        MW,
        Column("price", "number", "For the whole term", "$/MW", required=True),
        TERM,
        TIME_OF_USE,
        _day("submitted", "Blank is in time"),
        _day("withdrawn"),
    ),
    unique=False,
)
AUCTIONS = Table(
    "crr_auctions",
    "When each auction takes bids. One with no row closes on the trading day (CRR-21, CRR-22).",
    (
        replace(TERM, meaning="Like `2026-07` or `2026-Q3`", required=True),
        _day("notice_date", "At least 7 days before it opens", required=True),
        _day("open_date", required=True),
        _day("close_date", required=True),
    ),
    subject=("term",),
)
TRANSFERS = Table(
    "crr_transfers",
    "Sales between holders. They count once `gridclear crr transfer` records them (CRR-19).",
    (
        key("transfer"),
        _party("seller"),
        _party("buyer"),
        *ENDS,
        MW,
        KIND,
        replace(TIME_OF_USE, meaning="", required=True),
        _day("start_date", required=True),
        _day("end_date", required=True),
        _day("seller_registered", "Blank if it has not"),
        _day("buyer_registered"),
    ),
    subject=("transfer",),
)
MIGRATIONS = Table(
    "crr_migrations",
    "Load that moved from one LSE to another (CRR-17, CRR-18).",
    (
        key("migration"),
        _party("loser"),
        _party("gainer"),
        location("sink", "The LAP of the load"),
        _day("start_date", required=True),
        Column("share", "number", "Of the loser's load there", required=True, above=0, at_most=1),
        amount("mw", "The load moved", "MW", required=True),
        Column("method", "text", "", default="transfer", choices=("transfer", "cash")),
    ),
    subject=("migration",),
)
CIRCULAR_SCHEDULES = Table(
    "circular_schedules",
    "Imports and exports found to source and sink in the same area (SET-18).",
    (
        *(
            Column(leg, "text", "", required=True, refers_to=("resources.resource",))
            for leg in ("import", "export")
        ),
        DATE,
        HOUR,
        *(
            Column(
                f"{leg}_market",
                "text",
                "Where that leg was awarded",
                default="day_ahead",
                choices=("day_ahead", "real_time"),
            )
            for leg in ("import", "export")
        ),
        amount("mw", "Blank is all that both legs were awarded", "MW"),
    ),
    subject=("import",),
)

TABLES = (
    CRRS,
    REGISTER,
    HOLDERS,
    OUTAGES,
    LOADS,
    SOURCES,
    NOMINATIONS,
    WHEELING_RATES,
    BIDS,
    AUCTIONS,
    TRANSFERS,
    MIGRATIONS,
    CIRCULAR_SCHEDULES,
)


def crr_parties(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """All who may have a statement line for a CRR."""
    crrs = tables["crrs"]
    named = [*crrs["holder"], *crrs["payee"], *tables["crr_register"]["holder"]]
    return [name for name in dict.fromkeys(named) if name]
