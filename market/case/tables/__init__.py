"""Every table of case format 1."""

from market.case.tables import bids, grid, operations, resources, settlement
from market.columns import Table

FORMAT = 1
CASE_TABLES: dict[str, Table] = {
    table.name: table
    for subject in (grid, resources, bids, operations, settlement)
    for table in subject.TABLES
}
