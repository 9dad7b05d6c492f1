"""A sheet of cells, from any kind of file, fitted to the definition of its table."""

import pandas as pd

from market.case.cells import EXPECTED, parse_cells
from market.case.findings import Findings, quote
from market.columns import Column, Table
from market.faults import nearest, suggest


def plain_name(heading: object) -> str:
    """The name of a column or a table, however it was capitalised or spaced."""
    return "_".join(str(heading).lower().replace("-", " ").split())


def fit_headings(table: Table, sheet: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The sheet's known columns. A misspelt one is a fault, but is still checked as meant."""
    headings = [plain_name(heading) for heading in sheet.columns]
    fitted: dict[str, pd.Series] = {}
    for position, heading in enumerate(headings):
        cells = sheet.iloc[:, position]
        if heading in fitted:
            findings.add_column(table.name, heading, "the column is there twice", "Keep one")
        elif heading in table.names:
            fitted[heading] = cells
        elif heading:
            absent = [name for name in table.names if name not in (*headings, *fitted)]
            cure = suggest(heading, absent, f"Remove it, or use one of {', '.join(table.names)}")
            findings.add_column(table.name, heading, f"{table.name} has no such column", cure)
            if meant := nearest(heading, absent):
                fitted[meant] = cells
        elif (cells.str.strip() != "").any():
            problem = "the column has cells but no heading"
            findings.add_column(table.name, str(position + 1), problem, "Name it, or remove it")
    return pd.DataFrame(fitted, index=sheet.index)


def type_sheet(table: Table, sheet: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Every column of the table, typed. A cell that cannot be read is a fault, and left blank."""
    sheet = fit_headings(table, sheet, findings)
    typed = {}
    for column in table.columns:
        if column.name in sheet:
            typed[column.name] = _type_column(table, column, sheet[column.name], findings)
        elif column.required and len(sheet):
            cure = "Add it to the first row, which names the columns"
            findings.add_column(table.name, column.name, "the column is missing", cure)
    return table.complete(pd.DataFrame(typed, index=sheet.index))


def _type_column(table: Table, column: Column, cells: pd.Series, findings: Findings) -> pd.Series:
    values, unreadable = parse_cells(column, cells)
    if unreadable.any():
        kind, cure = EXPECTED[column.kind]
        findings.add(
            table.name,
            cells[unreadable].to_frame("cell"),
            column.name,
            lambda row: f"{quote(row['cell'])} is not {kind}",
            cure if column.required else f"{cure}, or leave it blank",
        )
    return values
