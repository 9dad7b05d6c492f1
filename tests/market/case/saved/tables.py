"""A small table with a column of each kind, and workbooks as a spreadsheet would save them."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from market.case.saved.table import read_table
from market.columns import Column, Table
from market.faults import InputError

OFFERS = Table(
    "offers",
    "",
    (
        Column("name", "text", "", required=True),
        Column("market", "text", "", choices=("day_ahead", "real_time")),
        Column("max_mw", "number", "", "MW"),
        Column("price", "number", "", "$/MWh"),
        Column("share", "number", "", at_most=1),
        Column("firm", "flag", ""),
        Column("day", "date", ""),
        Column("hour", "count", ""),
    ),
)


def read(content):
    return read_table(OFFERS, content.encode() if isinstance(content, str) else content, "file")


def faults_of(read, *given):
    with pytest.raises(InputError) as raised:
        read(*given)
    return [str(fault) for fault in raised.value.faults]


def workbook(sheets, change=None):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if change:
            change(sheet)
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(files):
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def edited(content, old, new):
    """With a piece of its XML replaced."""
    with ZipFile(BytesIO(content)) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})
