"""Saving a statement or an invoice, in the form that the file's name asks for."""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import BadZipFile, ZipFile

from gridclear.cli.terminal import console, say
from market.faults import Fault, InputError

if TYPE_CHECKING:
    from api.documents.formats import Document

# The only part of a workbook that differs each time it is written.
DATED_PART = "docProps/core.xml"


def save_document(document: "Document", out: Path) -> None:
    """No other file is written over, as it may be the copy that a party was sent."""
    from api.documents.formats import MEDIA_TYPES

    form = next((each for each in MEDIA_TYPES if out.suffix.lower() == f".{each}"), None)
    if form is None:
        cure = "End its name with .html, .csv or .xlsx"
        raise InputError([Fault("--out", f"{out.name!r} does not say which form to write", cure)])
    content = document.written(form)
    if out.exists() and not (out.is_file() and _is_spare(out.read_bytes(), content)):
        problem = "it holds something else, which would be lost"
        raise InputError([Fault(str(out), problem, "Move it, or name another file")])
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(content)
    say(console(), f"{document.title} is in {out}.", "bold green")


def _is_spare(held: bytes, content: bytes) -> bool:
    try:
        return held in (b"", content) or _parts(held) == _parts(content)
    except BadZipFile:
        return False


def _parts(workbook: bytes) -> dict[str, int]:
    with ZipFile(BytesIO(workbook)) as archive:
        return {p.filename: p.CRC for p in archive.infolist() if p.filename != DATED_PART}
