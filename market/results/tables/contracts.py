"""Result tables of contracts."""

from market.columns import Table
from market.results.tables.common import TIME, mw, text

CONTRACT_SCHEDULES = Table(
    "contract_schedules",
    "What the IFM made of each contract's valid self-schedules (DA-18, PRC-31).",
    (
        *TIME,
        text("contract"),
        text("party", "Its SC"),
        mw("scheduled_mw", "Self-scheduled on each side"),
        mw("balanced_mw", "Cleared on both sides, which is what earns credits (SET-8)"),
        mw("restored_mw", "The part of that which congestion would have cut"),
    ),
)

TABLES = (CONTRACT_SCHEDULES,)
