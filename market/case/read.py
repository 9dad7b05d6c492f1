"""Reading a case folder, or its zip, into a draft."""

import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

import pandas as pd

from market.case.cells import parse_cells
from market.case.csv_text import read_bytes, read_sheet
from market.case.draft import Draft
from market.case.manifest import MANIFEST, read_manifest
from market.case.sheets import plain_name
from market.case.tables import CASE_TABLES
from market.columns import Table
from market.faults import Fault, InputError, nearest

MOST_UNZIPPED_BYTES = 2**31


def read_folder(folder: Path) -> Draft:
    return read_files(folder_files(folder))


def folder_files(folder: Path) -> dict[str, bytes]:
    return {path.name: read_bytes(path) for path in folder.iterdir() if _belongs(path.name)}


def read_zip(path: Path) -> Draft:
    """The case is wherever the zip's one `case.toml` is. Nothing is extracted."""
    with opened_zip(path) as archive:
        files = case_files(archive, path)
    return read_files(files)


@contextmanager
def opened_zip(path: Path) -> Iterator[ZipFile]:
    """Damage that shows only when a member is read is an `InputError` too."""
    try:
        with ZipFile(path) as archive:
            yield archive
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError):
        cure = "Zip the case folder again, with no password"
        raise InputError([Fault(str(path), "the zip is damaged or locked", cure)]) from None


def case_files(archive: ZipFile, path: Path) -> dict[str, bytes]:
    files = {}
    for name, member in _case_members(archive, path).items():
        with archive.open(member) as file:
            # With no size, a member that understates its own would be unpacked whole.
            files[name] = file.read(member.file_size + 1)
    return files


def read_files(files: Mapping[str, bytes]) -> Draft:
    """A draft from the contents of `case.toml` and of each table's CSV file."""
    draft = read_manifest(files[MANIFEST])
    faults = list(draft.faults)
    tables = {}
    names = {file: plain_name(Path(file).stem) for file in sorted(files) if file != MANIFEST}
    absent = CASE_TABLES.keys() - names.values()
    for file, name in names.items():
        if name in tables:
            faults.append(Fault(file, f"another file holds the table {name} too", "Keep one"))
        elif name in CASE_TABLES:
            tables[name], found = _read_table(CASE_TABLES[name], files[file])
            faults += found
        elif meant := nearest(name, sorted(absent)):
            faults.append(Fault(file, "a case has no such table", f"Did you mean '{meant}.csv'?"))
            # Read as meant, so that each name it defines is not reported as unknown.
            tables[meant], _ = _read_table(CASE_TABLES[meant], files[file])
        else:
            cure = "Move it out of the case; docs/tables.md lists the tables"
            faults.append(Fault(file, "a case has no such table", cure))
    return replace(draft, tables=tables, faults=tuple(faults))


def _read_table(table: Table, content: bytes) -> tuple[pd.DataFrame, list[Fault]]:
    """A column that does not read cleanly stays text, for the checks to report."""
    file = f"{table.name}.csv"
    try:
        sheet, faults = read_sheet(content, file)
    except InputError as error:
        return pd.DataFrame(), list(error.faults)
    sheet = sheet.rename(columns=plain_name)
    if len(sheet.columns) and not any(nearest(heading, table.names) for heading in sheet.columns):
        cure = f"Begin the file with a header, such as {','.join(table.required_names)}"
        return pd.DataFrame(), [Fault(file, "its first row names none of its columns", cure)]
    for column in table.columns:
        if list(sheet.columns).count(column.name) == 1:
            values, unreadable = parse_cells(column, sheet[column.name])
            if not unreadable.any():
                sheet[column.name] = values
    return sheet, faults


def _belongs(name: str) -> bool:
    """Editors and operating systems leave hidden copies and lock files beside the tables."""
    return name == MANIFEST or (name.lower().endswith(".csv") and not name.startswith((".", "~")))


def _case_members(archive: ZipFile, path: Path) -> dict[str, ZipInfo]:
    places = {PurePosixPath(info.filename.replace("\\", "/")): info for info in archive.infolist()}
    folders = [place.parent for place in places if place.name == MANIFEST]
    if len(folders) != 1:
        problem = f"the zip holds {len(folders) or 'no'} files named {MANIFEST}"
        raise InputError([Fault(str(path), problem, "Zip one case folder")])
    members = {
        place.name: info
        for place, info in places.items()
        if place.parent == folders[0] and _belongs(place.name)
    }
    if sum(info.file_size for info in members.values()) > MOST_UNZIPPED_BYTES:
        problem = f"its tables come to more than {MOST_UNZIPPED_BYTES >> 30} GB"
        raise InputError([Fault(str(path), problem, "Unzip it, and give the folder")])
    return members
