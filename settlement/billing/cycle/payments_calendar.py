"""The dates of each trading day's statements, invoices and payments (BIL-9)."""

from datetime import date

import pandas as pd

from market.columns import Column, Table
from settlement.billing.cycle.calendar import DAY, Calendar, calendar_of
from settlement.billing.cycle.versions import (
    OLD_METERS_DUE_BUSINESS_DAYS,
    OLD_METERS_LAST_BUSINESS_DAYS,
    Disputable,
    Version,
    cycle_of,
    last_day,
    version_of,
)
from settlement.billing.journal import Journal
from settlement.billing.settings import settings

PAYMENTS_CALENDAR = Table(
    "payments_calendar",
    "A row for each trading day and scheduled version (BIL-9).",
    (
        Column("trading_day", "date", ""),
        Column("version", "text", ""),
        Column("optional", "flag", "Whether it is issued only if it is needed"),
        Column("meters_due", "date", "Blank if the version has no such date"),
        Column("issued", "date", ""),
        Column("disputes_close", "date", "Blank if nothing in it may be disputed"),
        Column("invoiced", "date", "The first weekly run after its issue"),
        Column("payment", "date", "Debtors pay by 10:00, and creditors are paid that day"),
    ),
)


def payments_calendar(journal: Journal, period: str, only: str | None = None) -> pd.DataFrame:
    """For the trading days of a year, of a month, or for one. `only` names a version."""
    last = last_day(period)
    days = pd.date_range(date.fromisoformat(f"{period}-01-01"[:10]), last).date
    wanted = cycle_of(period) if only is None else (version_of(period, only),)
    calendar, rules = calendar_of(journal), settings(journal)
    meters = {
        "T+9B": rules.initial_meters_business_days,
        "T+70B": rules.recalculation_meters_business_days,
        "T+55B": OLD_METERS_DUE_BUSINESS_DAYS,
        "T+9M": OLD_METERS_LAST_BUSINESS_DAYS,
    }
    rows = [
        [day, version.name, version.optional, *_dates(calendar, day, version, meters)]
        for day in days
        for version in wanted
        if version.business_days is not None
    ]
    return PAYMENTS_CALENDAR.complete(pd.DataFrame(rows, columns=PAYMENTS_CALENDAR.names))


def publication_dates(year: int) -> tuple[date, date]:
    """The last days for a year's draft calendar, and for its final one."""
    return date(year - 1, 9, 30), date(year - 1, 10, 31)


def _dates(
    calendar: Calendar, day: date, version: Version, meters: dict[str, int]
) -> list[date | None]:
    after = calendar.business_days_after
    issued = after(day, version.business_days or 0)
    meters_due = after(day, meters[version.name]) if version.name in meters else None
    disputable = version.disputable is not Disputable.NOTHING
    disputes_close = after(issued, version.dispute_business_days) if disputable else None
    invoiced = calendar.invoice_date(issued + DAY)
    return [meters_due, issued, disputes_close, invoiced, calendar.payment_date(invoiced)]
