"""The names of columns and tables however they are typed, and which row is the header."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from market.columns import Table
from market.faults import nearest

# A header further down than this is not looked for.
HEADER_ROWS = 50
# These change what a heading means, so they are spelt out where other signs are dropped.
SIGNS = str.maketrans({"$": "usd", "/": "per", "%": "pct"})
FIGURE = re.compile(r"[\s$(+-]*[0-9][0-9.,\s]*\)?")

Row = Sequence[str]


def squeezed(name: object) -> str:
    """What is left of a name without its letter case, spacing and punctuation."""
    text = unicodedata.normalize("NFKC", str(name)).casefold()
    return re.sub(r"[\W_]+", "", text.translate(SIGNS))


def known_as(name: object, known: Iterable[str]) -> str | None:
    """The known name that this one is, but for letter case, spacing and punctuation."""
    return _by_squeezed(tuple(known)).get(squeezed(name))


@lru_cache(maxsize=256)
def _by_squeezed(names: tuple[str, ...]) -> dict[str, str]:
    return {squeezed(name): name for name in names}


def column_named(table: Table, heading: object) -> str | None:
    """`Pmax (MW)` is pmax_mw, and `Price [$/MWh]` is price. Another unit makes another name."""
    if heading in table.names:
        return str(heading)
    with_units = {f"{column.name} {column.unit}": column.name for column in table.columns}
    return known_as(heading, table.names) or with_units.get(known_as(heading, with_units) or "")


def find_header(table: Table, rows: Sequence[Row]) -> int:
    """The first row that names the most columns, or failing that nearly names them."""
    named: list[int] = []
    for row in rows:
        names = {column_named(table, cell) for cell in row if cell.strip()}
        if not named and None not in names and names.issuperset(table.required_names) and names:
            return 0
        named.append(len(names - {None}))
    if not any(named):
        named = [len({nearest(cell, table.names) for cell in row} - {None}) for row in rows]
    return named.index(max(named)) if named else 0


def is_data(table: Table, header: Row, row: Row) -> bool:
    """Whether a row above the header is one of the table's own, as after a careless sort."""
    cells = {
        column_named(table, heading): cell.strip()
        for heading, cell in zip(header, row, strict=False)
        if cell.strip()
    }
    numeric = [column.name for column in table.columns if column.kind in ("number", "count")]
    figures = [cells[name] for name in numeric if name in cells]
    is_remark = any(cell.startswith("#") or cell.endswith(":") for cell in cells.values())
    return (
        bool(figures)
        and all(map(FIGURE.fullmatch, figures))
        and cells.keys() >= set(table.required_names)
        and not is_remark
    )
