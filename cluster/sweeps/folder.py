"""A sweep's folder: its comparison table, and an ordinary results folder for each scenario.

Each scenario's summary holds its figures and a seal, so the folders are the record to resume from.
"""

import hashlib
import json
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import get_args

import pandas as pd

from cluster.plan import TableFormat
from cluster.results.folder import write_table
from cluster.results.placing import NAME_ANOTHER, check_results_place, is_empty, replacing_results
from cluster.results.summary import read_summary, write_summary
from cluster.sweeps.comparison import Comparison, Standing
from cluster.sweeps.task import Delivery, Order
from market.case.dates import without_other_days
from market.case.draft import Draft
from market.faults import Fault, InputError

FORMAT = 1
SWEEP_FILE = "sweep.json"


def check_sweep_place(out: Path, names: Sequence[str], source: Path) -> None:
    """Refuse, before anything is solved, a place where the user's files would be at risk."""
    try:
        if not (out / SWEEP_FILE).is_file() and not is_empty(out):
            problem = "it holds files, and no sweep"
            raise InputError([Fault(str(out), problem, NAME_ANOTHER)])
    except OSError as error:
        raise _unusable(out, error) from None
    for name in names:
        if (out / name).exists():
            check_results_place(out / name, source)


def open_folder(out: Path, names: Sequence[str]) -> None:
    heading = {"format": FORMAT, "gridclear": version("gridclear"), "scenarios": list(names)}
    try:
        out.mkdir(parents=True, exist_ok=True)
        (out / SWEEP_FILE).write_text(f"{json.dumps(heading, indent=2)}\n", encoding="utf-8")
    except OSError as error:
        raise _unusable(out, error) from None


def _unusable(out: Path, error: OSError) -> InputError:
    return InputError([Fault(str(out), f"it cannot be used ({error.strerror})", NAME_ANOTHER)])


def write_comparison(comparison: Comparison, out: Path, table_format: TableFormat) -> None:
    partial = out / ".comparison.partial"
    write_table(comparison.table, comparison.rows, partial, table_format)
    partial.replace(out / f"comparison.{table_format}")
    for other in set(get_args(TableFormat)) - {table_format}:
        (out / f"comparison.{other}").unlink(missing_ok=True)


def digest_of_day(base: Draft, day: date | None) -> str:
    """Of all that the base case says about the day. Other days' rows may come and go."""
    day = day or base.trading_day
    digest = hashlib.sha256(repr((day, base.timezone, base.hours, base.settings)).encode())
    for name, sheet in sorted(base.tables.items()):
        rows = without_other_days(sheet, day)
        digest.update(repr((name, list(rows.columns))).encode())
        digest.update(pd.util.hash_pandas_object(rows, index=False).to_numpy().tobytes())
    return digest.hexdigest()


def kept(out: Path, order: Order, day_digest: str) -> Standing | None:
    """What an earlier sweep made of this very order, if its files are untouched."""
    folder = out / order.scenario.name
    try:
        record = read_summary(folder)["scenario"]
        if record["seal"] == _seal(folder, order, day_digest):
            return Standing("succeeded", figures=record["figures"], seconds=record["seconds"])
    except (InputError, OSError, KeyError, TypeError):
        pass  # It is missing or damaged, and is run again.
    return None


def put_away(out: Path, order: Order, day_digest: str, delivery: Delivery) -> None:
    with replacing_results(out / order.scenario.name) as staging:
        for name, content in delivery.files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_bytes(content)
        record = {
            "name": order.scenario.name,
            "levers": order.scenario.levers.model_dump(mode="json", exclude_defaults=True),
            "figures": delivery.standing.figures,
            "seconds": delivery.standing.seconds,
            "seal": _seal(staging, order, day_digest),
        }
        write_summary({**read_summary(staging), "scenario": record}, staging)


def _seal(folder: Path, order: Order, day_digest: str) -> str:
    """A digest of all that went into a scenario, and of all the files that came out."""
    inputs = [
        version("gridclear"),
        day_digest,
        order.scenario.levers.model_dump(mode="json", exclude_defaults=True),
        order.choices.model_dump(),
        order.solver,
        order.table_format,
    ]
    digest = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode())
    for name in read_summary(folder)["files"]:
        digest.update((folder / name).read_bytes())
    return digest.hexdigest()
