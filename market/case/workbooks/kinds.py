"""Telling a workbook from a zip, and from the spreadsheets that cannot be read."""

from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from market.faults import Fault, InputError

SUFFIX = ".xlsx"
OTHER_SUFFIXES = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
BOOK = "xl/workbook.xml"
BINARY_BOOK = "xl/workbook.bin"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
OPEN_DOCUMENT = b"application/vnd.oasis.opendocument"
BYTES_TO_TELL = 128
SAVE_AS = "Save it as an Excel workbook (.xlsx), with no password"


def is_workbook(source: Path | bytes) -> bool:
    if isinstance(source, bytes) and not source.startswith(b"PK"):
        return False
    try:
        with ZipFile(BytesIO(source) if isinstance(source, bytes) else source) as archive:
            return not {BOOK, BINARY_BOOK}.isdisjoint(archive.namelist())
    except (BadZipFile, OSError, RuntimeError, ValueError, OverflowError):
        return False


def refuse_other_spreadsheets(start: bytes, file: str) -> None:
    if start.startswith(COMPOUND_FILE):
        raise InputError([Fault(file, "it is an .xls workbook, or a locked one", SAVE_AS)])
    if start.startswith(b"PK") and OPEN_DOCUMENT in start[:BYTES_TO_TELL]:
        raise InputError([Fault(file, "it is an OpenDocument (.ods) file", SAVE_AS)])
