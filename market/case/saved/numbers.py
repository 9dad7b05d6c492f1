"""Numbers as people write them, respelt plainly. Digits stay text, so no bit is lost."""

import re
from typing import NamedTuple

from market.columns import Column

LONGEST = 60
LOOK_ALIKES = str.maketrans(
    {chr(wide): chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ")
    | {"\u2019": "'"}
)
PARTS = re.compile(r"([^0-9.,]*)([0-9.,](?:.*[0-9.,])?)([^0-9.,]*)")
DOLLARS = re.compile(r"US\$|USD|\$", re.IGNORECASE)
# What may stand round the digits, and the sign that it gives them.
SIGNS = {"#": "", "+#": "+", "-#": "-", "(#)": "-"}
SHARES = ("share", "weight", "factor")
HOUR_ENDING = re.compile(r"HE ?([0-9]{1,2})", re.IGNORECASE)


def _digits(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d?\d?([{thousands} '])\d{{3}}(\1\d{{3}})*([{decimal}]\d*)?"
    bare = rf"(\d+[{decimal}]?\d*|[{decimal}]\d+)([eE][+-]?\d+)?"
    return re.compile(f"{grouped}|{bare}", re.ASCII)


WITH_POINT, WITH_COMMA = _digits(".", ","), _digits(",", ".")
FROM_POINT, FROM_COMMA = str.maketrans("", "", ", '"), str.maketrans(",", ".", ". '")


class Readings(NamedTuple):
    """The plain number if the decimal mark is a point, and if it is a comma."""

    point: str | None = None
    comma: str | None = None


def is_share(column: Column) -> bool:
    return not column.unit and (column.at_most == 1 or column.name.endswith(SHARES))


def number_readings(column: Column, cell: str) -> Readings:
    """A dollar sign belongs only in a column of money, and per cent in one of shares."""
    text = cell.translate(LOOK_ALIKES).strip()
    if column.name.startswith("hour") and (hour := HOUR_ENDING.fullmatch(text)):
        return Readings(hour[1], hour[1])
    if "$" in column.unit and text.replace(" ", "") == "$-":  # An accountant's zero.
        return Readings("0", "0")
    if len(text) > LONGEST or not (parts := PARTS.fullmatch(text)):
        return Readings()
    before, digits, after = parts.groups()
    frame, scale = f"{before}#{after}".replace(" ", ""), ""
    if frame not in SIGNS and "$" in column.unit:
        frame = DOLLARS.sub("", frame, count=1)
    if "%" in after and is_share(column) and "e" not in digits.lower():
        frame, scale = frame.replace("%", "", 1), "e-2"
    if (sign := SIGNS.get(frame)) is None:
        return Readings()
    return Readings(
        sign + digits.translate(FROM_POINT) + scale if WITH_POINT.fullmatch(digits) else None,
        sign + digits.translate(FROM_COMMA) + scale if WITH_COMMA.fullmatch(digits) else None,
    )


def plain_number(column: Column, cell: str) -> str | None:
    """What a cell must mean with nothing else to go by. `$1,200` is taken as Americans mean it."""
    point, comma = number_readings(column, cell)
    if point and comma and point != comma:
        return point if re.search(r"\$.*,", cell) else None
    return point or comma
