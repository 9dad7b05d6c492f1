"""The cells of a workbook's sheets, within bounds on what a small file may expand to."""

import re
import warnings
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time
from io import BytesIO
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from market.case.workbooks.kinds import BOOK, SAVE_AS
from market.faults import Fault, InputError

MOST_BYTES = 1 << 28
MOST_CELLS = 20_000_000
MOST_COLUMNS = 1000
# Programs that cannot work formulas out leave this request, and a 0 in each.
NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')


class Broken(NamedTuple):
    """A cell that has no value to read."""

    shown: str
    problem: str
    cure: str


class Padded(NamedTuple):
    """A number shown with zeros that it does not hold, as 7 is as `007`."""

    value: float
    shown: str


UNCALCULATED = Broken(
    "=",
    "its formula has no saved value",
    "Open the workbook in a spreadsheet, recalculate and save it, or type the value",
)
# The filled cells, by row number and then column number.
Grid = dict[int, dict[int, object]]


def shown(cell: object) -> str:
    """A cell as text."""
    match cell:
        case str():
            return cell
        case Broken() | Padded():
            return cell.shown
        case bool():
            return str(cell).upper()
        case float() if cell.is_integer():
            return f"{cell:.0f}"
        case datetime() if cell.time() == time():
            return cell.date().isoformat()
    return "" if cell is None else str(cell)


class Book:
    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self._bytes_left, self._cells_left = MOST_BYTES, MOST_CELLS
        with self._reading():
            plain, self._calculated = self._unpacked(content)
            book = load_workbook(plain, read_only=True, data_only=True, keep_links=False)
            self._sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}

    @property
    def titles(self) -> list[str]:
        return list(self._sheets)

    def place(self, title: str) -> str:
        return f"{self.file}, sheet {title}"

    def is_empty(self, title: str) -> bool:
        with self._reading(), self._parser(title) as parser:
            return all(cell["value"] is None for _, row in parser.parse() for cell in row)

    def grid(self, title: str) -> Grid:
        sheet, grid = self._sheets[title], {}
        with self._reading(), self._parser(title) as parser:
            for number, cells in parser.parse():
                values = ((cell["column"], _value(sheet, cell)) for cell in cells)
                if row := {at: value for at, value in values if self._is_filled(value)}:
                    grid[number] = row
            grid = dict(sorted(grid.items()))
            numbers = list(grid)
            for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
                # Cells merged down a column show one value beside several rows.
                value = grid.get(merged.min_row, {}).get(merged.min_col)
                first, last = (bisect_right(numbers, n) for n in (merged.min_row, merged.max_row))
                for number in numbers[first:last]:
                    if self._is_filled(value):
                        grid[number][merged.min_col] = value
        width = max(map(max, grid.values()), default=0)
        self._cells_left -= width * len(grid)
        if width > MOST_COLUMNS or self._cells_left < 0:
            raise self._too_large(f"{MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns")
        return grid

    def _is_filled(self, value: object) -> bool:
        """Text counts against the bound each time, since a workbook stores it only once."""
        if not isinstance(value, str):
            return value is not None
        self._bytes_left -= len(value)
        if self._bytes_left < 0:
            raise self._too_large(f"{MOST_BYTES >> 20} MB of text")
        return bool(value.strip())

    def _unpacked(self, content: bytes) -> tuple[BytesIO, bool]:
        """A copy in which no part is larger than it declared, and whether formulas have values."""
        plain = BytesIO()
        with ZipFile(BytesIO(content)) as archive, ZipFile(plain, "w") as copy:
            parts = {part.filename: part for part in archive.infolist()}
            if sum(part.file_size for part in parts.values()) > MOST_BYTES:
                raise self._too_large(f"{MOST_BYTES >> 20} MB unpacked")
            for name, part in parts.items():
                if part.compress_type in (ZIP_STORED, ZIP_DEFLATED):
                    with archive.open(part) as file:
                        copy.writestr(name, file.read(part.file_size + 1))
            return plain, not NEVER_CALCULATED.search(copy.read(BOOK))

    def _too_large(self, limit: str) -> InputError:
        cure = "Remove what is not needed, or save its tables as CSV files"
        return InputError([Fault(self.file, f"it is over the limit of {limit}", cure)])

    @contextmanager
    def _parser(self, title: str) -> Iterator[Any]:
        """openpyxl's public rows hide formulas that have no value, and merged cells."""
        sheet = self._sheets[title]
        with closing(sheet._get_source()) as source:
            parser = _Parser(
                source,
                sheet._shared_strings,
                data_only=True,
                epoch=sheet.parent.epoch,
                date_formats=sheet.parent._date_formats,
            )
            parser.calculated = self._calculated
            yield parser

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                # They are about styles and extensions, which are not read.
                warnings.filterwarnings("ignore", module="openpyxl")
                yield
        except (InputError, MemoryError):
            raise
        except Exception:  # Damage comes out of openpyxl as nearly any kind of error.
            problem = "the workbook is damaged, or of a kind that cannot be read"
            raise InputError([Fault(self.file, problem, SAVE_AS)]) from None


class _Parser(WorkSheetParser):
    calculated = True

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            missing = cell["value"] is None and element.get("t") != "str"
            if missing or (cell["value"] == 0 and not self.calculated):
                cell["value"] = UNCALCULATED
        return cell


def _value(sheet: Any, cell: dict[str, Any]) -> object:
    value = cell["value"]
    if cell["data_type"] == "e" and isinstance(value, str):
        return Broken(
            value, f"it holds the error {value[:20]}", "Mend its formula, or type a value"
        )
    if type(value) not in (int, float):
        return value
    number = float(value)
    if cell["style_id"]:
        zeros = ReadOnlyCell(sheet, **cell).number_format or ""
        if re.fullmatch(r"0{2,20}|0{1,20}\.0{1,20}", zeros):
            text = f"{number:0{len(zeros)}.{len(zeros.partition('.')[2])}f}"
            return Padded(number, text) if float(text) == number else number
    return number
