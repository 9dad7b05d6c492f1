"""The comparison table: a row for each scenario, with its levers and its figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from cluster.sweeps.figures import FIGURE_COLUMNS, Figures
from market.columns import Cell, Column, Table
from market.faults import InputError, SolveError
from market.scenarios.definition import Levers, Part
from market.scenarios.expansion import Scenario

SETTING_PREFIX = "set_"
SCALES = ("load_scale", "renewable_scale", "wind_scale", "solar_scale", "fuel_scale")
LISTS = ("fuel_prices", "outages", "markups")


@dataclass(frozen=True)
class Standing:
    """How far a scenario has come, and what came of it."""

    status: str = "queued"
    error: str = ""
    figures: Figures = field(default_factory=dict)
    seconds: float | None = None


@dataclass(frozen=True)
class Comparison:
    # Its columns depend on the settings that the scenarios change.
    table: Table
    rows: pd.DataFrame


def failure(error: Exception) -> Standing:
    """On one line, for a cell."""
    expected = isinstance(error, InputError | SolveError | OSError)
    words = str(error) if expected else f"{type(error).__name__}: {error}"
    return Standing("failed", " ".join(words.split()))


def compare(scenarios: Sequence[Scenario], standings: Sequence[Standing]) -> Comparison:
    columns = (
        *(Column(name, "text", "") for name in ("scenario", "status", "error")),
        Column("date", "date", ""),
        *(Column(name, "number", "") for name in SCALES),
        *(Column(name, "text", "") for name in LISTS),
        *(settings := _setting_columns(scenarios)),
        *FIGURE_COLUMNS,
        Column("seconds", "number", "", "s"),
    )
    table = Table("comparison", "A row for each scenario.", columns)
    rows = [
        {
            "scenario": scenario.name,
            "status": standing.status,
            "error": standing.error,
            **_lever_cells(scenario.levers),
            **_setting_cells(scenario.levers.set, settings),
            **{column.name: standing.figures.get(column.name) for column in FIGURE_COLUMNS},
            "seconds": standing.seconds,
        }
        for scenario, standing in zip(scenarios, standings, strict=True)
    ]
    return Comparison(table, table.complete(pd.DataFrame(rows)))


def _setting_columns(scenarios: Sequence[Scenario]) -> list[Column]:
    numeric: dict[str, bool] = {}
    for scenario in scenarios:
        for key, value in scenario.levers.set.items():
            numeric[key] = numeric.get(key, True) and not isinstance(value, bool | str)
    return [
        Column(SETTING_PREFIX + key, "number" if is_number else "text", "")
        for key, is_number in numeric.items()
    ]


def _setting_cells(settings: Mapping[str, Cell], columns: list[Column]) -> dict[str, Cell]:
    return {
        column.name: settings[key] if column.kind == "number" else str(settings[key]).lower()
        for column in columns
        if (key := column.name.removeprefix(SETTING_PREFIX)) in settings
    }


def _lever_cells(levers: Levers) -> dict[str, Cell]:
    return {
        "date": str(levers.date or ""),
        **{name: getattr(levers, name) for name in SCALES},
        **{name: "; ".join(map(_in_words, getattr(levers, name))) for name in LISTS},
    }


def _in_words(lever: Part) -> str:
    """As `resource=G1,G2 hours=17,18`."""
    return " ".join(
        f"{key}={','.join(map(str, value)) if isinstance(value, list) else f'{value:.10g}'}"
        for key, value in lever.model_dump(exclude_defaults=True).items()
    )
