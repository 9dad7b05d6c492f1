"""The tables that show how a portfolio's lines came about."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from network.arrays import Bools, Floats
from settlement.cost_recovery.payment import accounts
from settlement.ledger import NOISE, Names
from settlement.periods import total
from settlement.portfolio import Portfolio
from settlement.statement import text_column


def _rows(key: str, names: Names, shown: Bools, columns: Mapping[str, Floats]) -> pd.DataFrame:
    """A row for each shown [name, hour], or [name, hour, interval]."""
    row, *times = np.nonzero(shown)
    counts = {name: time + 1 for name, time in zip(("hour", "interval"), times, strict=False)}
    values = {name: column[shown] + 0.0 for name, column in columns.items()}
    return pd.DataFrame({key: text_column(names, row), **counts, **values}, copy=False)


def cost_recovery(portfolio: Portfolio) -> pd.DataFrame:
    markets = accounts(portfolio)
    by_market = [account.columns for account in markets.values()]
    columns = {
        name: np.stack([total(parts[name], portfolio.hours) for parts in by_market], axis=1)
        for name in by_market[0]
    }
    shown = (np.abs(np.stack(list(columns.values()))) > NOISE).any(axis=0)
    row, market, hour = np.nonzero(shown)
    labels = {
        "resource": text_column(portfolio.fleet.names, row),
        "market": text_column(list(markets), market),
        "hour": hour + 1,
    }
    return pd.DataFrame(labels | {name: column[shown] + 0.0 for name, column in columns.items()})
