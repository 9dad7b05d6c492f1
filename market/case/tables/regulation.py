"""Case tables from which the mileage multipliers are worked out (PRC-21, PRC-22)."""

from market.case.tables.common import RESOURCE, amount
from market.columns import Column, Table

DIRECTIONS = ("reg_up", "reg_down")
DIRECTION = Column("product", "text", "", required=True, choices=DIRECTIONS)

MILEAGE_HISTORY = Table(
    "mileage_history",
    "Earlier hours in which a resource regulated (PRC-21, PRC-22).",
    (
        RESOURCE,
        DIRECTION,
        Column("ran_on", "date", "The trading day", required=True),
        Column("ran_hour", "count", "Hour of that day, from 1", required=True, at_most=25),
        Column("mw", "number", "The regulation that it held", "MW", required=True, above=0),
        amount("mileage_mw", "How far it was told to move", "MW", required=True),
        Column("accuracy", "number", "How well it followed", default=1.0, at_least=0, at_most=1),
    ),
    subject=("resource", "product", "ran_on", "ran_hour"),
)
REGULATION_RATINGS = Table(
    "regulation_ratings",
    "What overrides a resource's mileage history (PRC-22).",
    (
        RESOURCE,
        DIRECTION,
        Column("multiplier", "number", "Its most mileage for each MW held", at_least=1),
        Column("recertified_on", "date", "Its accuracy before this day is forgotten"),
    ),
    subject=("resource", "product"),
)

TABLES = (MILEAGE_HISTORY, REGULATION_RATINGS)
