"""A live day's trades. One stands for the hours in which both parties sent the same terms."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from market.case.case import Case
from market.case.tables.contracts import TRADES

# An SC, and the rows that it sent, each for one hour.
Sent = tuple[str, Sequence[Mapping[str, Any]]]
TRADE_HOUR = ["seller", "buyer", "trade", "market", "hour"]


def latest_terms(sent: Sequence[Sent]) -> pd.DataFrame:
    """Each `party`'s last row for each hour of a trade, and whether it is `matched`."""
    rows = TRADES.complete(
        pd.DataFrame([row for _, each in sent for row in each]) if sent else None
    )
    rows = rows.assign(party=[party for party, each in sent for _ in each])
    rows = rows.drop_duplicates(["party", *TRADE_HOUR], keep="last")
    return rows.assign(matched=rows.duplicated(list(TRADES.names), keep=False))


def with_matched_trades(case: Case, sent: Sequence[Sent]) -> pd.DataFrame:
    """The case's `trades`, and those agreed since. Other SCs may have chosen the same name."""
    rows = latest_terms(sent)
    rows = rows[rows["matched"] & (rows["party"] == rows["seller"])]
    rows = rows.assign(trade=rows["trade"] + " (" + rows["seller"] + " to " + rows["buyer"] + ")")
    both = pd.concat([case["trades"], rows[list(TRADES.names)]], ignore_index=True)
    return both.drop_duplicates(["trade", "market", "hour"])
