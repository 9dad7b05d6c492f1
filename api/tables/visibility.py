"""What an SC sees of each result table. A table that is not listed here is hidden from it."""

import io
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache
from zipfile import ZipFile

from api.problems import Problem
from cluster.results.results import RESULT_TABLES
from cluster.store.store import Store
from market.case.csv_text import read_sheet
from market.case.findings import quote
from market.columns import Table
from market.faults import suggest
from market.results.tables.common import TIME

Filter = Mapping[str, Collection[object]]

RESOURCES_FILE = "resources.csv"
WHEN = tuple(column.name for column in TIME)
LMP = ("location", "lmp", "energy", "congestion", "loss")

# Every row, but only these columns: a bus's weight or a line's flow can give away another SC's MW.
PUBLIC_COLUMNS = {
    "lmps": (*WHEN, *LMP),
    "lap_prices": ("hour", *LMP),
    "as_prices": (*WHEN, "region", "product", "price", "shadow_price"),
    "waiver_notices": ("market", "step", "action", "delay_minutes", "reason", "expected_until"),
    "flex_prices": (*WHEN, "direction", "price"),
    "constraints": (*WHEN, "constraint", "contingency", "shadow_price", "kind", "direction"),
}
# Every column, but only the rows in which this one names the SC or one of its resources.
OWN_ROWS = {
    "statement_lines": "party",
    "contract_schedules": "party",
    "subsystem_hours": "party",
    "overloads": "sc",
    "bid_status": "resource",
    "energy_offers": "resource",
    "mitigated_bids": "resource",
    "default_bids": "resource",
    "rmr_dispatches": "resource",
    "rmr_offers": "resource",
    "schedules": "resource",
    "commitments": "resource",
    "instructions": "resource",
    "as_awards": "resource",
    "ruc_awards": "resource",
    "flex_awards": "resource",
    "meters": "resource",
    "expected_energy": "resource",
    "cost_recovery": "resource",
}


def visible_tables(sc: str | None) -> dict[str, Table]:
    """The tables, and of each the columns, that an SC may read. With no SC, all of them."""
    if sc is None:
        return RESULT_TABLES
    return {
        name: table if name in OWN_ROWS else _narrowed(table, PUBLIC_COLUMNS[name])
        for name, table in RESULT_TABLES.items()
        if name in OWN_ROWS or name in PUBLIC_COLUMNS
    }


def visible_table(name: str, sc: str | None) -> Table:
    tables = visible_tables(sc)
    if name in tables:
        return tables[name]
    cure = suggest(name, tables, f"The tables are {', '.join(tables)}.")
    raise Problem(404, f"There is no table {quote(name)} that this key may read. {cure}")


def within_own_rows(
    store: Store, case_id: str, name: str, sc: str | None, wanted: Filter
) -> Filter:
    """The filter, narrowed so that neither rows nor their count tell of another SC's."""
    if sc is None or name in PUBLIC_COLUMNS:
        return wanted
    column = OWN_ROWS[name]
    own = _resources_by_sc(store, case_id).get(sc, set()) if column == "resource" else {sc}
    return {**wanted, column: [value for value in wanted.get(column, own) if value in own]}


@lru_cache(maxsize=32)
def _resources_by_sc(store: Store, case_id: str) -> dict[str, set[str]]:
    """Only this table of the case is read, since the others may take seconds."""
    with ZipFile(io.BytesIO(store.cases.archive(case_id))) as archive:
        if RESOURCES_FILE not in archive.namelist():
            return {}
        resources, _ = read_sheet(archive.read(RESOURCES_FILE), RESOURCES_FILE)
    return {str(sc): set(names) for sc, names in resources.groupby("sc")["resource"]}


def _narrowed(table: Table, names: Collection[str]) -> Table:
    return replace(table, columns=tuple(column for column in table.columns if column.name in names))
