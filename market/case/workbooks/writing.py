"""Tables as the sheets of a workbook, in which text is never a formula."""

from collections.abc import Iterable
from datetime import date
from io import BytesIO
from math import isfinite
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from market.columns import Column, Table
from market.faults import Fault, InputError

MOST_ROWS = 2**20 - 1
NARROWEST, WIDEST = 12, 100
ROWS_TO_MEASURE = 200
FORMATS = {"text": "@", "date": "yyyy-mm-dd"}
HEADER_FILL = PatternFill("solid", fgColor="DDE6F0")


def workbook_bytes(sheets: Iterable[tuple[Table, pd.DataFrame]]) -> bytes:
    """An .xlsx file with a sheet for each table, of all its columns. The rows are typed."""
    sheets = list(sheets)
    for table, rows in sheets:
        if len(rows) > MOST_ROWS:
            problem = f"it has {len(rows):,} rows, and a sheet holds {MOST_ROWS:,}"
            raise InputError([Fault(table.name, problem, "Write CSV files instead")])
    book = Workbook(write_only=True)
    for table, rows in sheets:
        _fill(book.create_sheet(table.name), table, rows)
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, table: Table, rows: pd.DataFrame) -> None:
    columns = [rows[name].tolist() for name in table.names]
    sheet.freeze_panes = "A2"
    for at, (column, values) in enumerate(zip(table.columns, columns, strict=True), start=1):
        look = sheet.column_dimensions[get_column_letter(at)]
        longest = max(len(str(value)) for value in [column.name, *values[:ROWS_TO_MEASURE]])
        look.width = min(max(longest + 3, NARROWEST), WIDEST)
        # For the rows that are typed in later, where 007 must not become 7.
        look.number_format = FORMATS.get(column.kind, "General")
    sheet.append([_heading(sheet, column) for column in table.columns])
    for row in zip(*columns, strict=True):
        sheet.append([_cell(sheet, *pair) for pair in zip(table.columns, row, strict=True)])


def _heading(sheet: Any, column: Column) -> Any:
    cell = _text(sheet, column.name)
    cell.font, cell.fill = Font(bold=True), HEADER_FILL
    cell.comment = Comment(_note(column), "Gridclear", height=140, width=320)
    return cell


def _note(column: Column) -> str:
    named_in = dict.fromkeys(target.partition(".")[0] for target in column.refers_to)
    lines = (
        column.meaning.replace("`", ""),
        column.unit and f"Unit: {column.unit}",
        column.choices and f"One of: {', '.join(column.choices)}",
        named_in and f"A name from: {', '.join(named_in)}",
        column.default is not None and f"Blank is {column.default}",
        "Required" * column.required,
    )
    return "\n".join(line for line in lines if isinstance(line, str) and line) or column.name


def _cell(sheet: Any, column: Column, value: Any) -> Any:
    if value == "" or pd.isna(value) or (column.kind == "count" and not value):
        return None
    if column.kind == "date":
        return date.fromisoformat(value)
    if isinstance(value, str) or (isinstance(value, float) and not isfinite(value)):
        return _text(sheet, str(value))
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        # openpyxl would write 16 digits, and this number needs 17.
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"
        return cell
    return value


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
    cell.data_type, cell.number_format = "s", FORMATS["text"]
    return cell
