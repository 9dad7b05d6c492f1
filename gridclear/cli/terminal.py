"""Printing in which a user's text is only ever text: no markup and no terminal escapes."""

import io
import sys
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

INDENT = 2


def console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def plain(text: object, style: str = "") -> Text:
    """Control characters are spelt out, as Python would write them."""
    return Text("".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text)), style)


def say(out: Console, text: object, style: str = "") -> None:
    """One line, left for the terminal to wrap, so that a path or a message can be copied."""
    out.print(plain(text, style), soft_wrap=True)


def count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def figure(value: float | None, decimals: int = 2) -> str:
    if value is None or value != value:
        return ""
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def show_title(out: Console, title: str, style: str = "bold") -> None:
    out.print()
    out.print(plain(title, style))


def show_table(
    out: Console, headings: Sequence[str], rows: Iterable[Sequence[object]], footnote: str = ""
) -> None:
    """A heading that starts with `>` is over figures, which are set right and never wrapped.

    A column with nothing in it is left out.
    """
    cells = [[cell if isinstance(cell, Text) else plain(cell) for cell in row] for row in rows]
    used = [at for at in range(len(headings)) if any(row[at].plain for row in cells)]
    columns = (
        Column(headings[at][1:], justify="right", no_wrap=True)
        if headings[at].startswith(">")
        else Column(headings[at], overflow="fold")
        for at in used
    )
    table = Table(*columns, box=None, header_style="dim", pad_edge=False)
    for row in cells:
        table.add_row(*(row[at] for at in used))
    out.print(Padding.indent(table, INDENT))
    if footnote:
        say(out, " " * INDENT + footnote, "dim")


def show_list(out: Console, items: Sequence[str], most: int, rest: str) -> None:
    """The first few items, then how many more there are, followed by `rest`."""
    for item in items[:most]:
        say(out, f"{' ' * INDENT}- {item}")
    if len(items) > most:
        say(out, f"{' ' * INDENT}and {len(items) - most:,} more{rest}", "dim")
