"""Settling a whole day of synthetic results, at ten times the resources and the SCs."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.measure import header, row
from benchmarks.synthetic_day import synthetic_day
from network.mapper import map_in_turn
from settlement.day import settle_day
from settlement.ledger import trial_balance_usd

# Resources and SCs.
SIZES = ((200, 10), (2000, 10), (2000, 100), (2000, 1000))


def whole_day(work: Path) -> None:
    """Each size has a process of its own, whose peak includes the results that it settles."""
    header("Resources", "SCs", "Lines", "CPU s", "GB", "Trial balance", "Neutrality")
    for size in SIZES:
        with ProcessPoolExecutor(1) as process:
            row(*size, *process.submit(_settle, *size).result())


def _settle(resources: int, scs: int) -> tuple[str, ...]:
    case, tables = synthetic_day(resources, scs)
    started = time.process_time()
    lines = settle_day(case, tables, map_in_turn).tables["statement_lines"]
    seconds = time.process_time() - started
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    left_usd = lines["amount_usd"][lines["rule"] == "SET-57"].abs().sum()
    money = (f"${usd:.2f}" for usd in (trial_balance_usd(lines), left_usd))
    return f"{len(lines):,}", f"{seconds:.1f}", f"{peak_gb:.2f}", *money
