"""Holding a definition against its base case, before anything runs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from itertools import islice

from market.case.calendar import hours_in_day
from market.case.case import Case
from market.case.draft import Draft
from market.case.findings import MOST_OF_A_KIND
from market.case.load import make_case
from market.case.rules import make_rules
from market.faults import Fault, InputError
from market.scenarios import targets
from market.scenarios.definition import Levers, Study
from market.scenarios.expansion import Choice, Scenario, dimensions, expand
from market.scenarios.levers import fuel_prices
from market.scenarios.levers.sizes import renewable_scales

DraftOn = Callable[[date | None], Draft]


def checked_scenarios(study: Study, file: str, draft_on: DraftOn) -> list[Scenario]:
    """Raises `InputError`. The case is checked on the first day, and the names against that."""
    scenarios = expand(study, file)
    choices = [choice for dimension in dimensions(study, file) for choice in dimension]
    _raise_any(_faults(choices, lambda levers: make_rules(levers.set)))
    if days := [scenario.levers.date for scenario in scenarios if scenario.levers.date]:
        for day in (min(days), max(days)):
            draft_on(day)  # A source of many days may lack them.
    first = scenarios[0].levers
    draft = draft_on(first.date)
    case = make_case(draft, day=first.date, overrides=first.set)
    _raise_any(_faults(choices, lambda levers: _take_hold(case, levers)))
    _raise_any(_late_outages(scenarios, draft, file))
    return scenarios


def _raise_any(faults: Iterator[Fault]) -> None:
    if first := list(islice(faults, MOST_OF_A_KIND)):
        raise InputError(first)


def _faults(choices: list[Choice], check: Callable[[Levers], object]) -> Iterator[Fault]:
    for choice in choices:
        try:
            check(choice.levers)
        except InputError as error:
            yield from (replace(fault, file=choice.place) for fault in error.faults)


def _take_hold(case: Case, levers: Levers) -> None:
    if levers.load_scale != 1:
        targets.loads(case)
    for technologies, _ in renewable_scales(levers):
        targets.plants(case, technologies)
    for price in fuel_prices(levers):
        targets.fuel_burners(case, price)
    for markup in levers.markups:
        targets.sellers(case, markup)
    for outage in levers.outages:
        targets.chosen(case, outage)
        targets.branches(case, outage)


def _late_outages(scenarios: list[Scenario], draft: Draft, file: str) -> Iterator[Fault]:
    for scenario in scenarios:
        day = scenario.levers.date or draft.trading_day
        hours = draft.hours or hours_in_day(day, draft.timezone)
        last = max((hour for outage in scenario.levers.outages for hour in outage.hours), default=0)
        if last > hours:
            problem = f"an outage in hour {last} moves nothing, as {day} runs to hour {hours}"
            yield Fault(f"{file}, scenario {scenario.name!r}", problem, "Give hours of the day")
