"""The operator's forecasts, limits, outages, telemetry and meters (RT-3)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf

from cluster.live.inputs import BID_TABLES, OPERATOR_TABLES, ORDER_TABLES, Entry, Row, as_rows
from cluster.live.sheets import Request, Sheet
from cluster.live.timetable import LiveStep
from cluster.store.errors import Conflict
from market.case.case import Case
from market.case.checks import check_tables
from market.case.tables import CASE_TABLES
from market.columns import Table
from market.real_time.timeline import DISPATCH_MINUTES, Step

SETTLED_ONLY = ("meters", "intertie_tags")


def read_posting(case: Case, sheets: Mapping[str, Sheet], *, withdraw: bool = False) -> Entry:
    """Raises `InputError` with every fault, by row and column."""
    define = _needing_no_figures if withdraw else CASE_TABLES.__getitem__
    request = Request(case, {define(name): sheet for name, sheet in sheets.items()})
    checks = partial(check_tables, rules=case.rules)
    request.check(CASE_TABLES.keys() - {*BID_TABLES, *OPERATOR_TABLES}, checks)
    tables = {table: as_rows(table, rows) for table, rows in request.tables.items()}
    return Entry("withdrawal" if withdraw else "posting", tables)


def _needing_no_figures(name: str) -> Table:
    """A withdrawal says only what and when."""
    table = CASE_TABLES[name]
    columns = (
        replace(column, required=False, default=0.0)
        if column.kind == "number" and column.required
        else column
        for column in table.columns
    )
    return replace(table, columns=tuple(columns))


def for_real_time(entry: Entry) -> Entry:
    """Once the day-ahead market has its inputs, a blank `market` means real time alone."""
    tables = dict(entry.tables)
    for table, rows in entry.tables.items():
        if any(row.get("market") == "day_ahead" for row in rows):
            raise Conflict(f"The day-ahead market has closed, and takes no more {table}")
        if "market" in CASE_TABLES[table].names:
            tables[table] = [{**row, "market": "real_time"} for row in rows]
    return replace(entry, tables=tables)


def with_notice(entry: Entry, minute: float) -> Entry:
    """An order has no more notice than it had at this minute, so no earlier run reads it."""
    if entry.kind != "posting":
        return entry
    stamped = {
        table: [
            {**row, "notice_minutes": min(row.get("notice_minutes", inf), _begins_at(row) - minute)}
            for row in entry.tables[table]
        ]
        for table in ORDER_TABLES
        if table in entry.tables
    }
    return replace(entry, tables={**entry.tables, **stamped})


def without_new_orders(entry: Entry, case_so_far: Callable[[], Case]) -> Entry:
    """An order can come late only if it withdraws or replaces another."""
    tables = dict(entry.tables)
    for table in tables.keys() & ORDER_TABLES if entry.kind == "posting" else ():
        standing = {_order(table, row) for row in as_rows(table, case_so_far()[table])}
        tables[table] = [row for row in tables[table] if _order(table, row) in standing]
    return replace(entry, tables=tables)


def _order(table: str, row: Row) -> tuple[object, ...]:
    return _begins_at(row), *map(row.get, CASE_TABLES[table].subject)


def comes_late(entry: Entry, due: Sequence[LiveStep]) -> bool:
    """Whether a real-time run that is already due would have read one of its rows."""
    begun = [step.run for step in due if step.run]
    firsts = {
        (table, _begins_at(row))
        for table, rows in entry.tables.items()
        for row in rows
        if table not in SETTLED_ONLY
    }
    return any(_reads(run, table, minute) for table, minute in firsts for run in begun)


def _begins_at(row: Row) -> int:
    return int(60 * (row.get("hour", 1) - 1) + DISPATCH_MINUTES * (row.get("interval", 1) - 1))


def _reads(run: Step, table: str, minute: int) -> bool:
    if table == "forced_outages":
        return run.starts_at >= minute
    if table == "ramp_derates":
        return 60 * (run.hour - 1) >= minute
    if table == "telemetry":
        return run.run == "rtd" and run.first * run.minutes == minute
    return run.intervals.stop * run.minutes > minute
