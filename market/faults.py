"""Bad input, described so that a user can find it and cure it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. Rows count as a spreadsheet does: the header is row 1."""

    file: str
    problem: str
    cure: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        stop = "" if self.cure.endswith("?") else "."
        return f"{', '.join(place)}: {self.problem}. {self.cure}{stop}"


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one most likely misspells, if any."""
    by_plain = {_plain(other): other for other in known if other}
    near = get_close_matches(_plain(name), by_plain, n=1, cutoff=0.7)
    return by_plain[near[0]] if near else None


def _plain(name: str) -> str:
    """Letter case and leading zeros are what typists and spreadsheets lose most."""
    return name.casefold().lstrip("0")


def suggest(name: str, known: Iterable[str], otherwise: str) -> str:
    """A cure for an unknown name: the nearest known one, if any is near."""
    near = nearest(name, known)
    return f"Did you mean {near!r}?" if near else otherwise


class InputError(ValueError):
    """The input cannot be used. `faults` lists everything that was found wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class SolveError(RuntimeError):
    """A market run ended with no schedule."""
