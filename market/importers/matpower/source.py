"""The fields of a MATPOWER case file. The file is parsed, never run."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from market.faults import Fault, InputError
from market.importers.common import read_text
from network.arrays import Floats

QUOTED = r"'(?:[^'\n]|'')*'|\"[^\"\n]*\""
BLOCK_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*\n.*?^[ \t]*%\}[ \t]*$", re.MULTILINE | re.DOTALL)
COMMENT = re.compile(rf"({QUOTED}|\.\.\.)(?:(?<=\.\.\.).*)?|[%#].*")
STRUCT = re.compile(r"^\s*function\s+(\w+)\s*=", re.MULTILINE)
VALUE = rf"\[[^\]=]*\]'?|\{{(?:{QUOTED}|[^}}'\"])*\}}|[^;,\n]*"
RESAVE = "Load the case in MATPOWER and write it out with savecase"


@dataclass(frozen=True)
class Field:
    line: int
    text: str

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and the cells of each row of a matrix."""
        carried = ""
        for line, text in enumerate(self.text.strip("[]").split("\n"), start=self.line):
            if text.endswith("..."):
                carried += text.removesuffix("...") + " "
                continue
            for row in (carried + text).split(";"):
                if cells := row.replace(",", " ").split():
                    yield line, cells
            carried = ""


@dataclass(frozen=True)
class Source:
    file: str
    fields: Mapping[str, Field]

    def matrix(self, name: str, columns: Mapping[str, int]) -> pd.DataFrame:
        """The named columns, which count from 1, indexed by line. An absent matrix is empty."""
        rows = self.number_rows(name)
        width = max(columns.values())
        cure = f"Give at least {width}"
        if short := [
            Fault(self.file, f"this row of mpc.{name} has {len(row)} values", cure, line)
            for line, row in rows
            if len(row) < width
        ]:
            raise InputError(short)
        values = np.array([row[:width] for _, row in rows]).reshape(len(rows), width)
        named = {column: values[:, place - 1] for column, place in columns.items()}
        return pd.DataFrame(named, index=[line for line, _ in rows])

    def number_rows(self, name: str) -> list[tuple[int, Floats]]:
        rows = []
        faults = []
        for line, cells in self.fields[name].rows() if name in self.fields else ():
            try:
                rows.append((line, np.array(cells, dtype=float)))
            except ValueError as error:
                cell = str(error).rpartition(": ")[2]
                problem = f"mpc.{name} holds {cell:.40}"
                faults.append(Fault(self.file, problem, "Write a plain number", line))
        if faults:
            raise InputError(faults)
        return rows

    def labels(self, name: str) -> list[str]:
        """The first text in each row of a cell array."""
        text = self.fields[name].text if name in self.fields else ""
        rows = re.findall(rf"({QUOTED})(?:{QUOTED}|[^;\n])*", text)
        return [label[1:-1].replace("''", "'").strip() for label in rows]

    def faults(self, wrong: "pd.Series[bool]", column: str, problem: str, cure: str) -> list[Fault]:
        """A fault on each line of a matrix where `wrong` holds."""
        return [Fault(self.file, problem, cure, line, column) for line in wrong.index[wrong]]


def read_source(path: Path) -> Source:
    text = read_text(path).replace("\r\n", "\n").replace("\r", "\n")
    text = BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text)
    text = COMMENT.sub(lambda found: found[1] or "", text)
    struct = found[1] if (found := STRUCT.search(text)) else "mpc"
    assignment = rf"\b{struct}\.([\w.]+)[ \t]*(\([^=\n]*\))?[ \t]*=(?!=)[ \t]*({VALUE})"
    fields = {}
    faults = []
    for found in re.finditer(assignment, text):
        name, part, value = found.groups()
        line = text.count("\n", 0, found.start()) + 1
        fields[name] = Field(line, value.strip())
        if value.startswith("[") and "]" not in value:
            faults.append(Fault(path.name, f"mpc.{name} is never closed", "End it with ];", line))
        elif part or text[found.end() : found.end() + 80].lstrip(" \t")[:1] in set("*/+-."):
            faults.append(Fault(path.name, f"mpc.{name} is computed by code", RESAVE, line))
    for name in ("baseMVA", "bus", "gen", "branch", "gencost"):
        if name not in fields:
            cure = "Give a case of format version 2, with its costs"
            faults.append(Fault(path.name, f"there is no mpc.{name}", cure))
    if faults:
        raise InputError(faults)
    return Source(path.name, fields)
