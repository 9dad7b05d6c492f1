"""The books' standing data, such as rates and holidays: tables whose later rows replace earlier."""

from datetime import date

import pandas as pd

from market.columns import Cell, Table
from settlement.billing.journal import Journal, Record


class Terms(Record):
    kind = "terms"

    table: str
    # Among that table's loads, from 1.
    number: int
    # A blank cell is left out.
    rows: tuple[dict[str, Cell], ...]

    @property
    def key(self) -> str:
        return f"{self.table}/{self.number}"


def terms(journal: Journal, table: Table) -> pd.DataFrame:
    """The latest row about each subject."""
    rows = list(_in_force(journal, table).values())
    return table.complete(pd.DataFrame(rows) if rows else None)


def load_terms(journal: Journal, table: Table, rows: pd.DataFrame, on: date) -> int:
    """Record the rows that change something. Returns how many did."""
    held = _in_force(journal, table)
    given = [
        {str(name): cell for name, cell in row.items() if not pd.isna(cell)}
        for row in table.complete(rows).to_dict("records")
    ]
    if changed := tuple(row for row in given if held.get(_subject(table, row)) != row):
        number = len(journal.all(Terms, f"{table.name}/")) + 1
        journal.append(Terms(on=on, table=table.name, number=number, rows=changed))
    return len(changed)


def _in_force(journal: Journal, table: Table) -> dict[tuple[Cell | None, ...], dict[str, Cell]]:
    loads = journal.all(Terms, f"{table.name}/")
    return {_subject(table, row): row for load in loads for row in load.rows}


def _subject(table: Table, row: dict[str, Cell]) -> tuple[Cell | None, ...]:
    return tuple(row.get(name) for name in table.subject)
