"""The master file as it stands on a trading day, after the changes filed (BID-2, DA-30)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from market.case.changes.filings import TABLE, Change, read_changes
from market.case.changes.notice import Due, schedule
from market.case.findings import Findings
from market.case.rules import Rules
from market.case.tables import CASE_TABLES
from market.case.tables.filings import REGISTERED
from market.faults import Fault


@dataclass(frozen=True)
class Updated:
    """The tables hold no changes any more, so a saved case is not changed twice."""

    tables: dict[str, pd.DataFrame]
    applied: tuple[Change, ...] = ()
    warnings: tuple[str, ...] = ()

    def explain(self, fault: Fault, findings: Findings) -> Fault:
        """A fault in a changed row is not to be seen in that row's own file."""
        rows = [
            str(change.row)
            for change in self.applied
            if (findings.file(change.table), change.target) == (fault.file, fault.row)
        ]
        cause = f" (as changed by {findings.file(TABLE)}, row {', '.join(rows)})" if rows else ""
        return replace(fault, problem=fault.problem + cause)


def update_master_file(
    tables: Mapping[str, pd.DataFrame], day: date, rules: Rules, findings: Findings
) -> Updated:
    if tables[TABLE].empty:
        return Updated(dict(tables))
    dues = schedule(read_changes(tables, findings), tables, rules)
    in_force = [due for due in dues if due.day <= day]
    updated = {**tables, TABLE: CASE_TABLES[TABLE].complete()}
    for due in in_force:
        change = due.change
        if change.field != REGISTERED:
            _write(updated, change.table, change.target, change.field, change.value)
        if due.rule == "DA-30":  # DA-7 counts from it.
            _write(updated, "resources", change.resource_row, "reconfigured_on", str(due.day))
    for change in _unregistered(dues, day):
        updated = {name: _without(name, rows, change) for name, rows in updated.items()}
    warnings = tuple(
        f"The change of {due.change.field} for {due.change.resource!r} in row {due.change.row} of "
        f"{findings.file(TABLE)} waits until {due.day} ({due.rule})."
        for due in dues
        if due.change.filed_on <= day < due.day
    )
    return Updated(updated, tuple(due.change for due in in_force), warnings)


def _write(
    tables: dict[str, pd.DataFrame], table: str, row: int, column: str, value: str | float
) -> None:
    tables[table] = tables[table].copy()
    tables[table].loc[row, column] = value


def _unregistered(dues: list[Due], day: date) -> list[Change]:
    """What is removed by now, or is still to be added."""
    absent: dict[tuple[str, int], Change | None] = {}
    for due in dues:
        change = due.change
        if change.field == REGISTERED and (due.day <= day or change.place not in absent):
            absent[change.place] = None if bool(change.value) == (due.day <= day) else change
    return [change for change in absent.values() if change]


def _without(table: str, rows: pd.DataFrame, change: Change) -> pd.DataFrame:
    """Its bids and its other data go with it."""
    ends = [name for name in rows if str(name).endswith("configuration")]
    if rows.empty or not ends or "resource" not in rows:
        return rows
    named = rows[ends]
    if not change.to_configuration:
        concerned = (named == change.configuration if change.configuration else named != "").any(
            axis=1
        )
    elif "to_configuration" in ends:
        concerned = (named == [change.configuration, change.to_configuration]).all(axis=1)
    else:
        return rows
    gone = concerned & (rows["resource"] == change.resource)
    if table == "resources":
        return rows.assign(initial_configuration=rows["initial_configuration"].mask(gone, ""))
    return rows[~gone]
