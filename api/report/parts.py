"""What a page is made of. Every string is plain text: only `rendering` knows of markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

# A Plotly trace or layout, as plotly.js reads it. Arrays may be NumPy's or pandas'.
Spec = dict[str, Any]

ROWS_SHOWN = 12


@dataclass(frozen=True)
class Option:
    label: str
    # What changes in each of the figure's traces, in their order.
    traces: Sequence[Spec]


@dataclass(frozen=True)
class Control:
    kind: Literal["slider", "menu"]
    label: str
    options: Sequence[Option]
    start: int = 0


@dataclass(frozen=True)
class Figure:
    title: str
    traces: Sequence[Spec]
    layout: Spec
    control: Control | None = None
    note: str = ""
    height_px: int = 340
    # Colours by their meaning, for a figure whose traces have no names.
    key: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Listing:
    """A table. A heading that starts with `>` is over figures, which are set right."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    detail: str = ""
    alarming: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    sentence: str
    figures: Sequence[Figure] = ()
    tables: Sequence[Listing] = ()


@dataclass(frozen=True)
class Opening:
    """What mattered."""

    headlines: Sequence[Headline]
    sentences: Sequence[str]
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    opening: Opening
    sections: Sequence[Section] = field(default_factory=tuple)


def first_rows(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[object]], table: str
) -> Listing:
    """The first few rows, and which result table has the rest."""
    every = list(rows)
    more = len(every) - ROWS_SHOWN
    note = f"And {more:,} more, in the table {table}." if more > 0 else ""
    return Listing(title, headings, every[:ROWS_SHOWN], note)
