"""Each id's share of a default (BIL-24, BIL-25, tariff sections 11.29.17.2.4 to 11.29.17.2.7)."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from settlement.billing.cash.look_back import (
    History,
    Quarter,
    quarter_name,
    quarter_of,
    rows_by_quarter,
)
from settlement.billing.cash.terms import DEFAULT_ELECTIONS, DEFAULT_PARTIES, DEFAULT_SHARES
from settlement.billing.journal import Journal
from settlement.billing.terms import terms

LOOK_BACK_QUARTERS = 4
# The quarter before has no T+70B data yet.
LAG_QUARTERS = 2
ELECTION_DEADLINE = (10, 1)


@dataclass(frozen=True)
class Shares:
    # They add up to 1, unless there are none.
    by_party: dict[str, float]
    basis: str


def rescaled(weights: dict[str, float], basis: str, without: str = "") -> Shares:
    kept = {party: weights[party] for party in sorted(weights) if party != without}
    whole = sum(kept.values())
    return Shares({party: weight / whole for party, weight in kept.items() if weight > 0}, basis)


def default_shares(journal: Journal, quarter: Quarter, on: date) -> Shares:
    """Those that were given, or else the look-back's, or else from all that the books hold."""
    given = rows_by_quarter(terms(journal, DEFAULT_SHARES)).get(quarter)
    if given is not None:
        basis = f"the shares given for {quarter_name(quarter)}"
        return rescaled(dict(given[["party", "share"]].to_numpy()), basis)
    history, elections = History.of(journal, on), terms(journal, DEFAULT_ELECTIONS)
    entered = dict(terms(journal, DEFAULT_PARTIES)[["party", "entered"]].to_numpy())
    first = history.first_quarters()
    first |= {party: quarter_of(date.fromisoformat(day)) for party, day in entered.items() if day}

    latest, quarterly = quarter - LAG_QUARTERS, {}
    for past in range(latest - LOOK_BACK_QUARTERS + 1, latest + 1):
        # A changed election reaches one more look-back quarter in each quarter.
        billed = _billed_ids(elections, entered, quarter - (latest - past))
        if shares := history.shares(past, billed):
            quarterly[past] = shares
    if mean := _mean(quarterly, first):
        return rescaled(mean, f"the look-back over {_span(quarterly)}")

    billed = _billed_ids(elections, entered, quarter)
    held = (past for past in history.quarters if latest < past <= quarter_of(on))
    quarterly = {past: shares for past in held if (shares := history.shares(past, billed))}
    basis = f"the books' own {_span(quarterly)}, since they have no look-back quarter"
    return rescaled(_mean(quarterly, {}), basis)


def _span(quarterly: dict[Quarter, dict[str, float]]) -> str:
    return ", ".join(map(quarter_name, quarterly))


def _mean(quarterly: dict[Quarter, dict[str, float]], first: dict[str, int]) -> dict[str, float]:
    """A newcomer's is over the quarters since it entered."""
    mean = {}
    for party in {party for shares in quarterly.values() for party in shares}:
        own = [s.get(party, 0) for past, s in quarterly.items() if past >= first.get(party, past)]
        if any(own):
            mean[party] = sum(own) / len(own)
    return mean


def _billed_ids(
    elections: pd.DataFrame, entered: dict[str, str], quarter: Quarter
) -> dict[str, str]:
    """Who is billed for each id, under the elections that have begun by a quarter."""
    billed = {}
    for row in elections.sort_values("elected").to_dict("records"):
        party, day = row["party"], date.fromisoformat(row["elected"])
        year = day.year + (1 if (day.month, day.day) <= ELECTION_DEADLINE else 2)
        is_initial = row["elected"] <= entered.get(party, "")
        if is_initial or quarter_of(date(min(year, date.max.year), 1, 1)) <= quarter:
            billed[party] = party if row["option"] == "alone" else row["billed_party"] or party
    return billed
