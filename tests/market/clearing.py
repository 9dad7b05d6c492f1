"""Small markets written as a list of resources, then cleared.

A bid segment is (from MW, to MW, price), with the hour after them if it holds for only one.
A supplier's Pmin and Pmax are the ends of its bid unless given. A quantity that may differ by
hour is one number, or a list of them.
"""

from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

import gridclear
from market.case.tables.common import PRODUCTS
from tests.cases import case_of
from tests.checking import verify_if_asked

TEXTBOOK = {"preset": "textbook"}


def _hourly(mw, **cells):
    if isinstance(mw, list):
        return [cells | {"hour": hour, "mw": each} for hour, each in enumerate(mw, 1)]
    return [] if mw is None else [cells | {"mw": mw}]


def resource(kind, name, *bid, at="A", schedule=None, priority=None, ruc=None, **columns):
    """Its rows in each table. `ruc` and each product, such as `spin`, are (MW, price)."""
    own = {"resource": name}
    reserves = {product: columns.pop(product) for product in PRODUCTS if product in columns}
    if bid and kind in ("generator", "import"):
        ends = {"pmin_mw": min(s[0] for s in bid), "pmax_mw": max(s[1] for s in bid)}
        columns = ends | columns
    segment_columns = ("from_mw", "to_mw", "price", "hour", "block")
    return {
        "resources": [own | {"sc": f"SC_{name}", "kind": kind, "location": at} | columns],
        "energy_bids": [own | dict(zip(segment_columns, s, strict=False)) for s in bid],
        "self_schedules": _hourly(schedule, **own, priority=priority),
        "as_bids": [
            own | {"product": product, "mw": mw, "price": price, "self_provided": price is None}
            for product, (mw, price) in reserves.items()
        ],
        "ruc_bids": [own | {"mw": ruc[0], "price": ruc[1]}] if ruc else [],
    }


def generator(name, *bid, **details):
    return resource("generator", name, *bid, **details)


def load(name, mw, *bid, **details):
    return resource("load", name, *bid, schedule=mw, **details)


def forecast(mw, at="A"):
    return {"forecasts": _hourly(mw, location=at)}


def required(region="system", **mw):
    rows = [row for name, each in mw.items() for row in _hourly(each, product=name, region=region)]
    return {"as_requirements": rows}


def line(from_bus, to_bus, x_pu=0.1, **columns):
    """Named after its ends, unless `branch` is given."""
    ends = {"branch": from_bus + to_bus, "from_bus": from_bus, "to_bus": to_bus}
    return {"branches": [ends | {"x_pu": x_pu} | columns]}


def market(*parts, rules=None, **tables):
    """Unless given, its buses are the lines' ends, and mitigation is off to save two runs."""
    rows = defaultdict(list)
    for part in parts:
        for table, more in part.items():
            rows[table] += more
    ends = {branch[end] for branch in rows["branches"] for end in ("from_bus", "to_bus")}
    rows["buses"] = [{"bus": bus} for bus in sorted(ends)]
    written = {
        table: pd.DataFrame(some, dtype=object).to_csv(index=False)
        for table, some in rows.items()
        if some
    }
    return case_of(rules={"mitigation": False} | (rules or {}), **written | tables)


def run(case, through="ifm", **options):
    results = gridclear.run(case, through=through, executor="inline", **{"gap": 0} | options)
    verify_if_asked(results)
    return Day(results)


def clear(*parts, through="ifm", **tables):
    return run(market(*parts, **tables), through)


@dataclass(frozen=True)
class Day:
    """Results as dictionaries, to three decimals. A day of several hours gives lists."""

    results: gridclear.Results

    def rows(self, table, market="ifm"):
        rows = self.results[table]
        return rows[rows["market"] == market]

    def column(self, table, name, key, market="ifm"):
        hours = range(1, self.results.case.day.hours + 1)
        wide = self.rows(table, market).pivot(index=key, columns="hour", values=name)
        wide = wide.reindex(columns=hours).astype(float).fillna(0).round(3)
        values = wide.to_numpy()[:, 0] if len(hours) == 1 else wide.to_numpy()
        return dict(zip(wide.index, values.tolist(), strict=True))

    def mw(self, market="ifm"):
        return self.column("schedules", "mw", "resource", market)

    def lmp(self, component="lmp", market="ifm"):
        return self.column("lmps", component, "location", market)

    def flows(self):
        return self.column("flows", "flow_mw", "branch")

    def limits(self, name="shadow_price", market="ifm"):
        return self.column("constraints", name, "constraint", market)

    def shortages(self, market="ifm"):
        return self.column("shortages", "mw", ["kind", "name"], market)

    def reserves(self, name="mw"):
        return self.column("as_awards", name, ["resource", "product"])

    def reserve_prices(self, name="price"):
        return self.column("as_prices", name, ["region", "product"])

    def ruc(self, name):
        return self.column("ruc_awards", name, "resource", "ruc")

    def cost_usd(self, market="ifm"):
        return round(self.results.summary["markets"][market]["objective_usd"], 3)

    @property
    def warnings(self):
        return " ".join(self.results.summary["warnings"])
