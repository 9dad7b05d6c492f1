"""Which correction moved a line (BIL-7). Of another party's it tells only that there was one."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from math import isnan

import pandas as pd

from market.explain.evidence import Row, records
from settlement.explain.arithmetic import figure, usd

CAUSES = {
    "own_meter": "The party's own corrected meters",
    "lapsed_estimate": "Estimates of the party's meters, which lapsed to zero",
    "price": "Corrected prices",
    "dispute": "An upheld dispute",
    "pool": "A pool's size or base",
    "others": "Other parties' corrected meters",
    "other": "Inputs that were worked out again",
}
AWARD_RULE = "BIL-11"
LAPSED = "estimate lapsed"
WORKED_AGAIN = "Its inputs were worked out again."
# A month and a year have no corrections of their own.
CLOSED_AGAIN = "A statement that it draws on was revised, or a rate or another term changed."
# As an hour, a resource or a location, a blank stands for any.
ANY_HOUR, ANY = 0, ""


@dataclass(frozen=True)
class Cause:
    name: str
    sentence: str
    # Only ever one of the party's own.
    dispute: str = ""


class Corrected:
    """What was corrected between two versions, by party, place and hour.

    `locations` says where each resource is priced, and `disputants` who filed each dispute.
    """

    def __init__(
        self,
        corrections: pd.DataFrame,
        locations: Mapping[str, str],
        disputants: Mapping[str, str],
        *,
        of_a_day: bool = True,
    ) -> None:
        self._otherwise = WORKED_AGAIN if of_a_day else CLOSED_AGAIN
        self._locations, self._disputants = locations, disputants
        self._meters: dict[tuple[str, str, int], set[str]] = defaultdict(set)
        self._prices: dict[tuple[str, int], set[str]] = defaultdict(set)
        self._metered: dict[int, set[str]] = defaultdict(set)
        self._has_awards = bool((corrections["input"] == "award").any())
        about = ["input", "party", "resource", "location", "hour", "cause"]
        for row in records(corrections[about].drop_duplicates()):
            for hour in (row["hour"], ANY_HOUR):
                if row["input"] == "meter":
                    self._metered[hour].add(row["party"])
                    for resource in (row["resource"], ANY):
                        self._meters[row["party"], resource, hour].add(row["cause"])
                elif row["input"] == "lmp":
                    for location in (row["location"], ANY):
                        self._prices[location, hour].add(row["cause"])

    def of_quantity(self, line: Row) -> Cause:
        return (
            _award(line)
            or self._own_meter(line, line["resource"])
            or self._own_meter(line, ANY)
            or self._price(line, self._locations.get(line["resource"], ANY))
            or self._others(line)
            or self._rest(line)
        )

    def of_price(self, line: Row) -> Cause:
        return (
            _award(line)
            or self._pool(line)
            or self._price(line, self._locations.get(line["resource"], ANY))
            or self._own_meter(line, line["resource"])
            or self._others(line)
            or self._rest(line)
        )

    def _own_meter(self, line: Row, resource: str) -> Cause | None:
        if not (causes := self._meters.get((line["party"], resource, line["hour"]))):
            return None
        meter = f"meter of {resource}" if resource else "party's meter data"
        if causes == {LAPSED}:
            return Cause("lapsed_estimate", f"The estimate of the {meter} lapsed to zero (BIL-6).")
        return self._upheld(line, "own_meter", f"The {meter} was corrected", causes)

    def _price(self, line: Row, location: str) -> Cause | None:
        if not (causes := self._prices.get((location, line["hour"]))):
            return None
        price = f"The price at {location}" if location else "A price"
        return self._upheld(line, "price", f"{price} was corrected", causes)

    def _upheld(self, line: Row, name: str, sentence: str, causes: set[str]) -> Cause:
        own = ", ".join(sorted(of for of in causes if self._disputants.get(of) == line["party"]))
        return Cause(name, sentence + f" under dispute {own}" * bool(own) + ".", own)

    def _others(self, line: Row) -> Cause | None:
        if self._metered.get(line["hour"], set()) <= {line["party"]}:
            return None
        return Cause("others", "It follows from other parties' corrected meters.")

    def _rest(self, line: Row) -> Cause:
        """An hour's charge may turn on other hours, as a day's cost recovery does."""
        day = {**line, "hour": ANY_HOUR}
        found = self._own_meter(day, ANY) or self._price(day, ANY) or self._others(day)
        return found or Cause("other", self._otherwise)

    def _pool(self, line: Row) -> Cause | None:
        if not _is_pooled(line):
            return None
        movers = self._movers(line) or self._movers({**line, "hour": ANY_HOUR})
        listed = " and ".join(filter(None, (", ".join(movers[:-1]), *movers[-1:])))
        return Cause("pool", _pool_move(line) + f", after {listed}" * bool(movers) + ".")

    def _movers(self, line: Row) -> list[str]:
        found = {
            "the party's own corrections": self._own_meter(line, ANY),
            "others' corrections": self._others(line),
            "a corrected price": self._price(line, ANY),
        }
        if self._has_awards and line["rule"] == "SET-57":
            return ["a dispute's award"]
        return [words for words, cause in found.items() if cause]


def _is_pooled(line: Row) -> bool:
    return not (isnan(line["before_pool_usd"]) and isnan(line["after_pool_usd"]))


def _pool_move(line: Row) -> str:
    sides = ("before", "after")
    # Results may have a share's line, and no record of its pool.
    if any(isnan(line[f"{of}_pool_usd"]) and _or_zero(line[f"{of}_amount_usd"]) for of in sides):
        return "The pool or its base moved"
    before, after = (_or_zero(line[f"{side}_pool_usd"]) for side in sides)
    bases = [figure(line[f"{side}_total_base"]) for side in sides]
    moves = [f"pool went from {usd(before)} to {usd(after)}"] * (usd(before) != usd(after))
    if bases[0] != bases[1] and before and after:
        moves.append(f"total base went from {bases[0]} to {bases[1]}")
    return f"The {' and the '.join(moves)}" if moves else "A spare cent of the pool moved"


def _award(line: Row) -> Cause | None:
    if line["rule"] != AWARD_RULE:
        return None
    return Cause("dispute", f"Dispute {line['detail']} was upheld.", line["detail"])


def _or_zero(amount: float) -> float:
    return 0.0 if isnan(amount) else amount
