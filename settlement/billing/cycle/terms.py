"""The tables and settings of the books: calendar and disputes."""

from pydantic import Field

from market.case.rules.base import Settings
from market.columns import Column, Table


class CycleSettings(Settings):
    """Calendar and disputes"""

    initial_meters_business_days: int = Field(7, ge=0, le=9)
    """BIL-9: when the payments calendar asks for the meter data of T+9B."""
    recalculation_meters_business_days: int = Field(52, ge=0, le=70)
    """BIL-9: when it asks for that of T+70B."""
    reissue_threshold_usd: float = Field(1_000_000.0, ge=0, le=1e12)
    """BIL-8: an error must misassess more than this in a day for a statement to be reissued."""
    reissue_notice_days: int = Field(30, ge=0, le=366)
    """BIL-8: the least time from the market notice to the reissue."""
    dispute_decision_business_days: int = Field(31, ge=0, le=366)
    """BIL-11: the time to decide a dispute, from the end of its window."""
    recurring_answer_business_days: int = Field(5, ge=0, le=366)
    """BIL-12: the time to answer a request that a dispute recur."""
    recurring_dispute_days: int = Field(90, ge=1, le=3660)
    """BIL-12: how long a recurring dispute lasts, unless its grant says otherwise."""


HOLIDAYS = Table(
    "holidays",
    "Days that differ from the usual lists of holidays (BIL-1).",
    (
        Column("date", "date", "The day.", required=True),
        Column("closed", "flag", "Whether the ISO is closed.", required=True),
        Column("federal", "flag", "Whether it is a federal holiday.", required=True),
    ),
    subject=("date",),
)

TABLES: tuple[Table, ...] = (HOLIDAYS,)
