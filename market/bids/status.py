"""What an SC is told about its bids: every error and every change (BID-30)."""

from collections.abc import Iterable
from string import Formatter

import numpy as np
import pandas as pd

from market.bids.units import named
from market.case.case import Case, Stage
from market.results.tables.bids import BID_STATUS

# Rows that are about one component of one resource's bid for one hour; hour 0 is the whole day.
SUBJECT = ["unit", "hour", "component"]
NO_NOTES = pd.DataFrame(
    {
        name: pd.Series(dtype=int if name in ("unit", "hour") else str)
        for name in (*SUBJECT, "status", "rule", "message")
    }
)

Notes = tuple[pd.DataFrame, ...]


def note(rows: pd.DataFrame, status: str, rule: str, message: str, **values: object) -> Notes:
    """A note for each row. Fields of `message` are filled from `values`, else from the row."""
    if rows.empty:
        return ()
    fields = {field for _, field, _, _ in Formatter().parse(message) if field} - set(values)
    text: str | list[str]
    if fields:
        cells = zip(*(rows[field].tolist() for field in fields), strict=True)
        text = [message.format(**values, **dict(zip(fields, row, strict=True))) for row in cells]
    else:
        text = message.format(**values)
    subject = {name: rows[name].array for name in SUBJECT}
    return (pd.DataFrame({**subject, "status": status, "rule": rule, "message": text}),)


def bid_status(case: Case, stage: Stage, notes: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The `bid_status` rows. A component is `valid` only if nothing else is noted about it."""
    rows = pd.concat([NO_NOTES, *notes], ignore_index=True)
    component, _ = pd.factorize(rows["component"], sort=True)
    valid = (rows["status"] == "valid").to_numpy()
    subject = np.stack([component, rows["hour"], rows["unit"]])
    order = np.lexsort((valid, *subject))
    repeated = ~np.diff(subject[:, order], prepend=-1).any(axis=0)
    rows = rows.iloc[order[~(valid[order] & repeated)]].assign(market=stage)
    return BID_STATUS.complete(named(case, rows, *BID_STATUS.names[2:]))
