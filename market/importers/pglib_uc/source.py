"""The JSON of a PGLib-UC instance, read and checked."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from market.faults import Fault, InputError
from market.importers.common import read_text

Amount = Annotated[float, Field(ge=0)]
Hours = Annotated[int, Field(ge=0, le=1_000_000)]


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, extra="allow")


class Start(Entry):
    lag: Hours
    cost: Amount


class Production(Entry):
    mw: float
    cost: float


class Thermal(Entry):
    name: str = ""
    must_run: bool
    power_output_minimum: Amount
    power_output_maximum: Amount
    ramp_up_limit: Amount
    ramp_down_limit: Amount
    ramp_startup_limit: Amount
    ramp_shutdown_limit: Amount
    time_up_minimum: Hours
    time_down_minimum: Hours
    power_output_t0: Amount
    unit_on_t0: bool
    time_up_t0: Hours
    time_down_t0: Hours
    startup: list[Start] = Field(min_length=1)
    piecewise_production: list[Production] = Field(min_length=1)


class Renewable(Entry):
    name: str = ""
    power_output_minimum: list[Amount]
    power_output_maximum: list[Amount]


class Instance(Entry):
    time_periods: int = Field(ge=1)
    demand: list[Amount]
    reserves: list[Amount]
    thermal_generators: dict[str, Thermal]
    renewable_generators: dict[str, Renewable] = {}


def read_instance(path: Path) -> Instance:
    try:
        instance = Instance.model_validate_json(read_text(path))
    except ValidationError as error:
        raise InputError(_fault(path.name, found) for found in error.errors()) from None
    if faults := [Fault(path.name, *found) for found in _contradictions(instance)]:
        raise InputError(faults)
    return instance


def _fault(file: str, found: ErrorDetails) -> Fault:
    key = ".".join(map(str, found["loc"])) or "its content"
    if found["type"] == "json_invalid":
        return Fault(file, found["msg"].replace("Invalid", "it is not valid"), "Mend the syntax")
    if found["type"] == "missing":
        return Fault(file, f"{key} is missing", "Add it")
    cure = found["msg"].replace("Input should", "It should")
    return Fault(file, f"{key} cannot be {found['input']!r:.40}", cure)


def _contradictions(instance: Instance) -> Iterator[tuple[str, str]]:
    """The problem and the cure, for each pair of values that cannot both hold."""
    series = {"demand": instance.demand, "reserves": instance.reserves}
    for name, plant in instance.renewable_generators.items():
        key = f"renewable_generators.{name}.power_output"
        low, high = plant.power_output_minimum, plant.power_output_maximum
        series |= {f"{key}_minimum": low, f"{key}_maximum": high}
        if any(least > most for least, most in zip(low, high, strict=False)):
            yield f"{key}_minimum is above the maximum", "Lower it"
    for key, values in series.items():
        if len(values) != instance.time_periods:
            cure = f"Give one for each of the {instance.time_periods} time_periods"
            yield f"{key} has {len(values)} values", cure
    for name, unit in instance.thermal_generators.items():
        for problem, cure in _unit_contradictions(unit):
            yield f"thermal_generators.{name}.{problem}", cure


def _unit_contradictions(unit: Thermal) -> Iterator[tuple[str, str]]:
    range_mw = unit.power_output_maximum - unit.power_output_minimum
    if range_mw < 0:
        yield "power_output_minimum is above the maximum", "Lower it"
    if range_mw > 0 and 0 in (unit.ramp_up_limit, unit.ramp_down_limit):
        yield "ramp_up_limit or ramp_down_limit is 0", "Give it a rate, or make its limits equal"
    if range_mw > 0 and len(unit.piecewise_production) == 1:
        yield "piecewise_production has one point", "Give the cost at the minimum and the maximum"
    if any(a.mw >= b.mw for a, b in pairwise(unit.piecewise_production)):
        yield "piecewise_production does not rise in mw", "Sort the points, and drop repeats"
    if any(a.lag >= b.lag or a.cost > b.cost for a, b in pairwise(unit.startup)):
        yield "startup does not rise in lag and cost", "List the starts from hottest to coldest"
