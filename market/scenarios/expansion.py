"""From a list and a grid to scenarios, each with all its levers and a name fit for a folder."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from market.case.findings import capped, quote
from market.faults import Fault, InputError
from market.scenarios.definition import MOST_SCENARIOS, Levers, Study, read_definition

# Of all the scenarios' levers as JSON, since a long list at the top is repeated in each.
MOST_LEVER_BYTES = 50_000_000
LONGEST_FOLDER_BYTES = 200
DIGEST_CHARACTERS = 8
FOLDER_NAME = re.compile(r"\w[\w .,+%=-]*(?<![ .])")
# The sweep's own files, and the devices of Windows.
RESERVED = re.compile(
    r"(comparison|summary|sweep)\.(csv|json|parquet)|(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I
)


@dataclass(frozen=True)
class Scenario:
    name: str
    levers: Levers


@dataclass(frozen=True)
class Choice:
    """Levers as they were written in one place of the definition."""

    place: str
    # What it adds to a scenario's name.
    label: str
    levers: Levers


def dimensions(study: Study, file: str) -> list[list[Choice]]:
    """The common levers, the list and each axis. A scenario takes one choice from each."""
    listed = [
        Choice(f"{file}, scenario {quote(named.name)}", named.name, named)
        for named in study.scenarios
    ]
    axes = [
        [
            Choice(
                f"{file}, grid.{key}[{number}]",
                f"{_short(key)}-{_label(value, number)}",
                Levers(**{key: value}),
            )
            for number, value in enumerate(values, start=1)
        ]
        for key, values in study.grid
        if key != "set" and values
    ]
    axes += [
        [
            Choice(
                f"{file}, grid.set.{key}[{number}]",
                f"{key}-{_label(value, number)}",
                Levers(set={key: value}),
            )
            for number, value in enumerate(values, start=1)
        ]
        for key, values in study.grid.set.items()
    ]
    return [[Choice(file, "", study)], *filter(None, [listed, *axes])]


def expand(study: Study, file: str) -> list[Scenario]:
    """The list in its order, and for each of it the grid, whose last axis turns fastest."""
    _check_count(study, file)
    choices = dimensions(study, file)
    if faults := [*_name_faults(study, file), *_clashes(study, file)]:
        raise InputError(capped(faults, len(faults)))
    scenarios, size_bytes = [], 0
    for chosen in product(*choices):
        name = _shortened("_".join(choice.label for choice in chosen[1:]))
        combined = _combine(choice.levers for choice in chosen)
        levers = read_definition(Levers, combined, f"{file}, scenario {quote(name)}")
        size_bytes += len(levers.model_dump_json())
        if size_bytes > MOST_LEVER_BYTES:
            problem = f"its scenarios' levers come to over {MOST_LEVER_BYTES // 10**6} MB"
            raise InputError([Fault(file, problem, "Choose resources by sc, technology or `*`")])
        scenarios.append(Scenario(name, levers))
    if faults := list(_repeats([scenario.name for scenario in scenarios], file)):
        raise InputError(capped(faults, len(faults)))
    return scenarios


def _check_count(study: Study, file: str) -> None:
    axes = [values for key, values in study.grid if key != "set"]
    lengths = [len(each) for each in (study.scenarios, *axes, *study.grid.set.values()) if each]
    if not lengths:
        raise InputError([Fault(file, "it has no scenarios", "Add [[scenarios]] or a [grid]")])
    if math.prod(lengths) > MOST_SCENARIOS:
        sizes = " x ".join(f"{length:,}" for length in lengths)
        problem = f"it has {sizes} scenarios, and a sweep may have {MOST_SCENARIOS:,}"
        raise InputError([Fault(file, problem, "Shorten an axis, or split the sweep")])


def _name_faults(study: Study, file: str) -> Iterator[Fault]:
    names = [named.name for named in study.scenarios]
    for name in names:
        if RESERVED.fullmatch(name):
            yield Fault(file, f"the name {quote(name)} is reserved", "Choose another")
        elif not FOLDER_NAME.fullmatch(name):
            cure = "Use letters, digits and _, and inside the name also spaces and . , + - % ="
            yield Fault(file, f"{quote(name)} cannot be the name of a scenario's folder", cure)
    yield from _repeats(names, file)


def _repeats(names: list[str], file: str) -> Iterator[Fault]:
    """Some file systems do not tell `Hot` from `hot`."""
    for name, times in Counter(name.casefold() for name in names).items():
        if times > 1:
            cure = "Give each its own name, in more than letter case, and each grid value once"
            yield Fault(file, f"{times} scenarios are named {quote(name)}", cure)


def _clashes(study: Study, file: str) -> Iterator[Fault]:
    """Scales multiply and lists add up, but a scenario has one date and one value of a setting."""
    for named in study.scenarios:
        keys = [key for key in named.set if key in study.grid.set]
        for key in ["date", *keys] if named.date and study.grid.date else keys:
            problem = f"scenario {quote(named.name)} sets {key}, which the grid also varies"
            yield Fault(file, problem, "Leave it out of one of them")


def _combine(parts: Iterable[Levers]) -> dict[str, Any]:
    combined: dict[str, Any] = dict(Levers())
    for part in parts:
        for key in part.model_fields_set & combined.keys():
            value = getattr(part, key)
            if key == "date":
                combined[key] = value or combined[key]
            elif key == "set":
                combined[key] = combined[key] | value
            elif isinstance(value, list):
                combined[key] = combined[key] + value
            else:
                combined[key] = float(f"{combined[key] * value:.15g}")  # 1.1 x 1.1 is 1.21
    return combined


def _short(key: str) -> str:
    return key.removesuffix("_scale")


def _label(value: object, number: int) -> str:
    """A value as it is written, or its number on the axis if it is a list of tables."""
    if isinstance(value, list):
        return str(number)
    return re.sub(r"[^\w.+-]|\.0?$", "", str(value).lower())


def _shortened(name: str) -> str:
    whole = name.encode()
    if len(whole) <= LONGEST_FOLDER_BYTES:
        return name
    start = whole[: LONGEST_FOLDER_BYTES - DIGEST_CHARACTERS - 1].decode(errors="ignore")
    return f"{start}_{hashlib.sha256(whole).hexdigest()[:DIGEST_CHARACTERS]}"
