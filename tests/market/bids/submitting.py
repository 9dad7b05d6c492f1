"""Shorthand for submitting bids and reading what became of them."""

import pandas as pd

from market.bids.day_ahead import clean_day_ahead_bids
from market.bids.real_time import clean_real_time_bids
from market.plants.names import by_unit
from market.results.report import Report, merge
from tests.cases import case_of

TEXTBOOK = {"preset": "textbook"}


def csv(*lines):
    return "\n".join(lines)


def resource(name="G", kind="generator", **figures):
    return {"resource": name, "sc": "SC", "kind": kind, "location": "A", **figures}


def market_of(*resources, **tables):
    return case_of(resources=pd.DataFrame(resources), **tables)


def curve(*segments, name="G", **columns):
    """An `energy_bids` table from (from MW, to MW, price)."""
    rows = pd.DataFrame(segments, columns=["from_mw", "to_mw", "price"], dtype=float)
    return rows.assign(resource=name, **columns)


def day_ahead(*resources, **tables):
    return clean_day_ahead_bids(market_of(*resources, **tables))[1]


def characteristics(*resources, **tables):
    return clean_day_ahead_bids(market_of(*resources, **tables))[0]


def real_time(*resources, cleared=None, **tables):
    """`cleared` maps a day-ahead result table to its rows, of G in IFM hour 1 unless they say."""
    case = market_of(*resources, **tables)
    usual = {"market": "ifm", "hour": 1, "resource": "G"}
    results = {
        name: pd.DataFrame([usual | row for row in rows]) for name, rows in (cleared or {}).items()
    }
    complete = {name: by_unit(rows) for name, rows in merge([Report(results)]).tables.items()}
    return clean_real_time_bids(case, clean_day_ahead_bids(case)[0], complete)


def rows(table, *columns):
    return [tuple(row) for row in table[list(columns)].round(6).itertuples(index=False)]


def segments(bids):
    return rows(bids.energy, "from_mw", "to_mw", "price")


def schedules(bids):
    return rows(bids.self_schedules, "priority", "mw")


def verdicts(bids, component="energy"):
    return rows(bids.status[bids.status["component"] == component], "status", "rule")
