"""Resettling and invoicing a month of a large market, through the commands and over Ray.

GRIDCLEAR_BILLING_DAYS lists the numbers of days to measure, such as `2` or `10,20,30`.
"""

import os
import shutil
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from benchmarks.measure import GRIDCLEAR, header, measure, row
from benchmarks.synthetic_day import synthetic_day
from cluster.billing.publishing import archived, publish
from cluster.plan import Plan
from cluster.results.results import gather
from cluster.store.store import Store
from market.options import SolveOptions
from market.results.report import Report
from network.mapper import map_in_turn
from settlement.billing.cycle.calendar import Calendar
from settlement.billing.journal import Account
from settlement.day import settle_day

RESOURCES, SCS, DAYS = 2000, 100, "6,30"
FIRST_DAY = date(2026, 7, 1)
# Each day, the share of resources whose every meter is corrected, and by how much.
CORRECTED_SHARE, CORRECTION = 0.01, 1.05
CORRECTED_BUSES = 20


def resettle_and_invoice(work: Path) -> None:
    """The first statements and their invoices are made once, and are not timed."""
    sizes = sorted(map(int, os.environ.get("GRIDCLEAR_BILLING_DAYS", DAYS).split(",")))
    days, calendar = [FIRST_DAY + timedelta(number) for number in range(sizes[-1])], Calendar()
    books = work / "books"
    for day in days:
        with ProcessPoolExecutor(1) as process:
            process.submit(_publish_first, work, day).result()
    rates = pd.DataFrame({"year": 2026, "quarter": [3, 4], "annual_percent": 8})
    rates.to_csv(work / "interest_rates.csv", index=False)
    measure([*GRIDCLEAR, "books", "load", work / "interest_rates.csv", "--data", books])
    _invoice(books, calendar.business_days_after(days[-1], 9))

    header("Days", "Resettle s", "Invoice s", "s a day", "Peak GB", "Left unbilled")
    for size in sizes:
        data = shutil.copytree(books, work / "resettled", copy_function=_linked)
        files = []
        for name in ("meters", "prices"):
            rows = pd.concat(pd.read_csv(work / f"{name}-{day}.csv") for day in days[:size])
            rows.to_csv(work / f"{name}.csv", index=False)
            files += [f"--{name}", str(work / f"{name}.csv")]
        span = [str(FIRST_DAY), "--to", str(days[size - 1])]
        resettled = measure([*GRIDCLEAR, "resettle", *span, *files, "--data", data])
        invoice_s = _invoice(data, calendar.business_days_after(days[size - 1], 70))
        with Store.open(data) as store:
            left = len(store.books.balances(Account.UNBILLED))
        seconds = resettled.seconds, invoice_s, (resettled.seconds + invoice_s) / size
        row(size, *(f"{each:.1f}" for each in seconds), f"{resettled.peak_gb:.2f}", left)
        shutil.rmtree(data)


def _publish_first(work: Path, day: date) -> None:
    """With the day's corrections, in files beside the books."""
    case, tables = synthetic_day(RESOURCES, SCS, seed=day.toordinal())
    case = replace(case, day=replace(case.day, date=day))
    plan = Plan("real-time", SolveOptions(), "parquet")
    results = gather(case, plan, Report(tables), settle_day(case, tables, map_in_turn))
    issued = Calendar().business_days_after(day, 9)
    with Store.open(work / "books") as store:
        statement = archived(store, results, period=str(day), version="T+9B", number=1, on=issued)
        publish(store, "benchmark", statement, results["statement_lines"])

    resources, meters, lmps = case["resources"], tables["meters"], tables["lmps"]
    loads = resources["resource"][resources["kind"] == "load"]
    meters = meters[meters["resource"].isin(loads.head(round(RESOURCES * CORRECTED_SHARE)))]
    meters = meters[["resource", "hour", "interval"]].assign(mwh=-CORRECTION * meters["mwh"])
    lmps = lmps[lmps["location"].isin(case["buses"]["bus"].head(CORRECTED_BUSES))]
    lmps = lmps[["market", "hour", "interval", "location", "lmp"]][lmps["hour"] == 18]
    lmps = lmps.assign(
        lmp=lmps["lmp"] - 30, interval=lmps["interval"].astype("Int64").replace(0, None)
    )
    for name, rows in (("meters", meters), ("prices", lmps)):
        rows.assign(date=day).to_csv(work / f"{name}-{day}.csv", index=False)


def _invoice(data: Path, last_statement: date) -> float:
    issued = Calendar().invoice_date(last_statement + timedelta(1))
    return measure([*GRIDCLEAR, "invoice", "--on", str(issued), "--data", data]).seconds


def _linked(source: str, target: str) -> None:
    """An archive never changes, so only the database needs copying."""
    (os.link if "blobs" in Path(source).parts else shutil.copy2)(source, target)
