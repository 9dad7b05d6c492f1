"""Bids or nominations under review. The first rule that one breaks rejects it."""

from typing import Any

import numpy as np
import pandas as pd


class Review:
    def __init__(self, rows: pd.DataFrame, key: str) -> None:
        """The rows that share `key` stand or fall together."""
        self._key = key
        self._entries = rows.drop_duplicates(key)[[key, "holder"]].rename(columns={key: "entry"})
        self._verdicts: dict[str, tuple[str, str, str]] = {}
        self.standing = rows

    def reject(
        self, wrong: Any, rule: str, message: str, status: str = "rejected", **figures: Any
    ) -> None:
        """`wrong` and `figures` are by standing row. They and its cells fill in the message."""
        wrong = np.asarray(wrong, dtype=bool)
        if not wrong.any():
            return
        rows = self.standing.assign(**figures)[wrong].drop_duplicates(self._key)
        for row in rows.to_dict("records"):
            cells: dict[str, Any] = {str(name): cell for name, cell in row.items()}
            self._verdicts[cells[self._key]] = (status, rule, message.format_map(cells))
        self.standing = self.standing[~self.standing[self._key].isin(rows[self._key])]

    def statuses(self) -> pd.DataFrame:
        """Rows of `crr_status`."""
        verdicts = [self._verdicts.get(n, ("accepted", "", "")) for n in self._entries["entry"]]
        columns = ["status", "rule", "message"]
        return self._entries.join(pd.DataFrame(verdicts, self._entries.index, columns))
