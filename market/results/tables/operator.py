"""Result tables of the operator's actions, and of how resources answered them."""

from market.columns import Column, Table
from market.results.tables.common import CONFIGURATION, RESOURCE, TIME, mw, price, text

EXCEPTIONAL_DISPATCHES = Table(
    "exceptional_dispatches",
    "The operator's orders, in each `fmm` and `rtd` interval that knew of one (RT-30).",
    (
        *TIME,
        RESOURCE,
        CONFIGURATION,
        text("instruction", "As in the case"),
        text("reason"),
        mw("mw", "Its schedule under the order. Injection is positive"),
        mw("lower_mw", "The least that the order and its ramp left it; positive for demand"),
        mw("upper_mw", "The most; blank is none"),
        Column("ordered_minute", "number", "From the day's start; blank if not given", "min"),
        price("price", "Negotiated"),
        text("mitigation"),
        text("area"),
        Column("aborted_startup_usd", "number", "Spent on a start that it cancelled (BCR-4)", "$"),
    ),
)
OPERATOR_ACTIONS = Table(
    "operator_actions",
    "What the operator's other actions, and AGC, did to each resource.",
    (
        *TIME,
        RESOURCE,
        CONFIGURATION,
        text("action", "As in the case, or `agc` (RT-25)"),
        mw("mw", "The reserve held or released; for a dispatch or AGC, the change in injection"),
    ),
)
CONFORMANCE = Table(
    "conformance",
    "Each five minutes in which a resource missed its instruction (RT-31).",
    (
        *TIME,
        RESOURCE,
        text("finding", "`non_conforming`, `outage_logged`, `declined` or `declined_late`"),
        mw("instructed_mw", "The mean of its dispatch path. Injection is positive"),
        mw("metered_mw"),
    ),
)

TABLES = (EXCEPTIONAL_DISPATCHES, OPERATOR_ACTIONS, CONFORMANCE)
