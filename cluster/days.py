"""Trading days back to back, each in its own folder, resumed where an earlier run stopped."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from cluster.executor import Executor
from cluster.plan import Plan
from cluster.progress import Announcer, Listener
from cluster.results.folder import read_results, write_results
from cluster.results.placing import is_empty, replacing_results, staged
from cluster.results.results import Results
from cluster.results.summary import (
    Summary,
    finished_days,
    heading,
    own_files,
    read_summary,
    write_summary,
)
from cluster.workflow import run_day
from market.carry_over import begin_from, closing_state
from market.case.case import Case
from market.case.draft import Draft
from market.case.load import make_case, read_draft
from market.contracts.subsystems import closing_ruc_points, with_ruc_points
from market.faults import InputError


@dataclass(frozen=True)
class Days:
    """The case of each day, made when it is needed so that memory stays flat."""

    draft: Draft
    settings: Mapping[str, object]
    first: Case
    count: int

    def __iter__(self) -> Iterator[Case]:
        yield self.first
        for later in range(1, self.count):
            day = self.first.day.date + timedelta(days=later)
            yield make_case(self.draft, day=day, overrides=self.settings)


def read_days(source: Path, first: date | None, count: int, settings: Mapping[str, object]) -> Days:
    """Check every day now, so that a fault in the last does not wait for the others to run."""
    draft = read_draft(source, day=first, days=count)
    days = Days(draft, settings, make_case(draft, day=first, overrides=settings), count)
    for _ in days:
        pass
    return days


def run_days(
    days: Days, plan: Plan, out: Path, executor: Executor, listener: Listener | None
) -> dict[str, Any]:
    """Run each day from the state that the last one left, unless `out` has it already."""
    logbook = _Logbook(out, plan, days.count)
    state = None
    ruc_points: dict[str, float] = {}
    for case in days:
        today = case if state is None else with_ruc_points(begin_from(case, state), ruc_points)
        announce = Announcer(today.day.date, listener)
        if logbook.holds(today):
            with announce.step("resumed"):
                results = logbook.reuse(today)
        else:
            results = run_day(today, plan, executor, listener)
            with announce.step("writing"):
                logbook.add(results)
        state = closing_state(results.case, results.tables)
        ruc_points = closing_ruc_points(results.case, results.tables)
        del results  # Or two days would be in memory while the next one runs.
    return logbook.close()


class _Logbook:
    """The folder of a run of several days. It is a whole set of results after every day."""

    def __init__(self, out: Path, plan: Plan, days_asked: int) -> None:
        self._out = out
        self._plan = plan
        self._days_asked = days_asked
        self._summaries: list[Summary] = []
        self._seals: dict[str, str] = {}

    def holds(self, case: Case) -> bool:
        """Whether this very day was finished earlier, and its files are untouched."""
        # Nothing shows whether a hook still does what it did.
        if self._plan.options.pyomo_hook is not None or is_empty(self._out):
            return False
        day = case.day.date.isoformat()
        try:
            entry = {"trading_day": day, "seal": _seal(case, self._plan, self._out / day)}
        except (InputError, OSError):
            return False
        return entry in read_summary(self._out).get("days", ())

    def reuse(self, case: Case) -> Results:
        folder = self._out / case.day.date.isoformat()
        results = read_results(folder)
        self._note(case, results.summary, folder)
        return results

    def add(self, results: Results) -> None:
        day = results.case.day.date.isoformat()
        if self._is_up_to_date() and not (self._out / day).exists():
            with staged(self._out / day) as staging:
                self._write_day(results, staging)
            write_summary(self._summary(), self._out)
        else:
            with replacing_results(self._out, keep=list(self._seals)) as staging:
                (staging / day).mkdir()
                self._write_day(results, staging / day)
                write_summary(self._summary(), staging)

    def close(self) -> dict[str, Any]:
        summary = self._summary()
        if self._is_up_to_date():
            write_summary(summary, self._out)
        else:
            # Every day was reused, from a longer run.
            with replacing_results(self._out, keep=list(self._seals)) as staging:
                write_summary(summary, staging)
        return summary

    def _is_up_to_date(self) -> bool:
        """Whether the folder holds this run's days so far, and no others."""
        return bool(self._seals) and finished_days(read_summary(self._out)) == list(self._seals)

    def _write_day(self, results: Results, folder: Path) -> None:
        write_results(results, folder, self._plan.table_format)
        self._note(results.case, results.summary, folder)

    def _note(self, case: Case, summary: Summary, folder: Path) -> None:
        self._summaries.append(summary)
        self._seals[summary["trading_day"]] = _seal(case, self._plan, folder)

    def _summary(self) -> dict[str, Any]:
        days = self._summaries
        return {
            **heading(self._plan, "succeeded" if len(days) == self._days_asked else "unfinished"),
            "warnings": _warnings(days),
            "trial_balance_usd": round(sum(day["trial_balance_usd"] for day in days), 2),
            "markets": _markets(days),
            "days_asked": self._days_asked,
            "days": [{"trading_day": day, "seal": seal} for day, seal in self._seals.items()],
        }


def _seal(case: Case, plan: Plan, folder: Path) -> str:
    """A digest of all that went into a day, and of all the files that came out."""
    inputs = [heading(plan, ""), plan.table_format, repr(case.day), case.rules.model_dump_json()]
    digest = hashlib.sha256(json.dumps(inputs).encode())
    for name, rows in case.tables.items():
        digest.update(name.encode())
        digest.update(pd.util.hash_pandas_object(rows, index=False).to_numpy().tobytes())
    for file in sorted(own_files(folder)):
        digest.update((folder / file).read_bytes())
    return digest.hexdigest()


def _warnings(days: list[Summary]) -> list[str]:
    """Each warning with its date, or just once if every day has it."""
    always = [text for text in days[0]["warnings"] if all(text in d["warnings"] for d in days)]
    dated = [
        f"{day['trading_day']}: {text}"
        for day in days
        for text in day["warnings"]
        if text not in always
    ]
    return always + dated


def _markets(days: list[Summary]) -> dict[str, dict[str, float | None]]:
    """Each figure added up over the days, but for the gap, which is the largest."""
    figures: dict[str, dict[str, list[float]]] = {}
    for day in days:
        for market, totals in day["markets"].items():
            for name, figure in totals.items():
                figures.setdefault(market, {}).setdefault(name, []).append(figure)
    return {
        market: {
            name: None if None in each else max(each) if name == "gap" else sum(each)
            for name, each in named.items()
        }
        for market, named in figures.items()
    }
