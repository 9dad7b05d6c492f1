"""Bytes as text, in whichever encoding an editor or a spreadsheet chose."""

import codecs
import re

from market.faults import Fault, InputError

# UTF-32 comes first, as its mark begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
WESTERN = "windows-1252"
BYTES_TO_TELL = 512
# Western words have an accent here and there. Other alphabets have no plain letter at all.
OTHER_ALPHABET = re.compile(rb"[\x80-\x9f\xa1-\xff]{3}")
CURE = "Save the file as UTF-8 text (in a spreadsheet, as CSV UTF-8)"


def to_utf8(content: bytes, file: str) -> tuple[bytes, list[str]]:
    """UTF-8 with no byte-order mark, and a warning if the code page had to be assumed."""
    if content.isascii() and b"\0" not in content:
        return content, []
    encoding, warnings = _declared(content), []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        western = None if encoding else _as_western(content)
        if western is None:
            row = content.count(b"\n", 0, error.start) + 1
            known = encoding.upper() if encoding else "UTF-8 or Western European"
            problem = f"byte {content[error.start]:#04x} is not {known} text"
            raise InputError([Fault(file, problem, CURE, row)]) from None
        text = western
        if letter := re.search(r"[^\W\x00-\x7f]", text):
            warnings.append(
                f"{file} is not UTF-8, so it was read as Windows-1252. "
                f"If {letter[0]!r} is the wrong letter, save it as UTF-8."
            )
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError([Fault(file, "it holds a NUL byte, which is not text", CURE, row)])
    return text.lstrip("\ufeff").encode(), warnings


def _declared(content: bytes) -> str | None:
    """By its mark, or for UTF-16 by the zero that is half of each plain letter."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:BYTES_TO_TELL]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _as_western(content: bytes) -> str | None:
    """None for text that is partly UTF-8, or in a code page that cannot be told from others."""
    if OTHER_ALPHABET.search(content) or not content.decode(errors="ignore").isascii():
        return None
    try:
        return content.decode(WESTERN)
    except UnicodeDecodeError:
        return None
