"""Reading the days' volumes back from the books (BIL-24, SET-61)."""

from collections.abc import Iterable

import pandas as pd

from settlement.billing.journal import Journal
from settlement.billing.periodic.kinds import Kind
from settlement.billing.periodic.terms import NERC_DEMAND
from settlement.billing.statements import Statement
from settlement.billing.terms import terms
from settlement.tables import VOLUMES

DAY_LENGTH = len("2026-07-15")
# BIL-24 grosses demand up for transmission losses.
WITH_LOSSES = 1.03


def latest_days(journal: Journal, period: str) -> dict[str, Statement]:
    """The latest version of each day of a month or a year that the books have, in order."""
    return _last_of_each(journal.all(Statement, f"{period}-"))


def volumes_by_day(journal: Journal, days: Iterable[Statement]) -> pd.DataFrame:
    """Their `volumes`, with a `day` column."""
    parts = [journal.table(day.archive, VOLUMES.name).assign(day=day.period) for day in days]
    return pd.concat(parts or [VOLUMES.complete().assign(day="")], ignore_index=True)


def market_figures_mwh(journal: Journal, month: str) -> pd.DataFrame:
    """BIL-24's five figures by party, from each day's T+70B version, or else its T+9B."""
    published = journal.all(Statement, f"{month}-")
    days = _last_of_each(published)
    for version in ("T+9B", "T+70B"):
        days |= _last_of_each(each for each in published if each.version == version)
    rows = volumes_by_day(journal, days.values()).query("party != ''")
    sums = rows.groupby(["party", "kind"])["quantity"].sum().unstack(fill_value=0)
    mwh = sums.reindex(columns=[kind.value for kind in Kind], fill_value=0.0)
    scheduled = WITH_LOSSES * mwh[Kind.DAY_AHEAD_DEMAND] + mwh[Kind.VIRTUAL_DEMAND]
    metered = WITH_LOSSES * mwh[Kind.GROSS_LOAD] + mwh[Kind.EXPORTS]
    figures = {
        "day_ahead_supply": mwh[Kind.DAY_AHEAD_SUPPLY],
        "real_time_supply": mwh[Kind.REAL_TIME_SUPPLY],
        "day_ahead_demand": scheduled + mwh[Kind.AS_OBLIGATION],
        "real_time_demand": metered + mwh[Kind.AS_OBLIGATION],
        "crrs_or_trades": mwh[[Kind.CRRS_ACQUIRED, Kind.ENERGY_TRADED]].max(axis=1),
    }
    return pd.DataFrame(figures, dtype=float)


def nerc_demand_mwh(journal: Journal, year: int | str) -> "pd.Series[float]":
    """Each SC's metered demand in a calendar year: as the terms give it, or else the books'."""
    rows = volumes_by_day(journal, latest_days(journal, str(year)).values())
    metered = rows[rows["kind"] == Kind.GROSS_LOAD].groupby("party")["quantity"].sum()
    given = terms(journal, NERC_DEMAND)
    given = given[given["year"] == int(year)]
    mwh = metered.to_dict() | dict(zip(given["party"], given["mwh"], strict=True))
    return pd.Series(mwh, dtype=float).sort_index().rename_axis("party")


def _last_of_each(published: Iterable[Statement]) -> dict[str, Statement]:
    days = {each.period: each for each in published if len(each.period) == DAY_LENGTH}
    return dict(sorted(days.items()))
