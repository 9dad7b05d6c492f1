"""Seeded random small markets that use every feature of the case format.

To try many seeds: python -m tests.random_markets FIRST LAST [real-time] [special]
"""

import sys
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

import gridclear
from market.case.tables.common import PRODUCTS
from tests.cases import case_of
from tests.random_resources import add_special_resources

PRIORITIES = ("ordinary", "ordinary", "must_take", "etc", "tor", "rmr")


class Market:
    """Dice, and the tables thrown so far."""

    def __init__(self, seed, hours):
        self.rng = np.random.default_rng(seed)
        self.hours = range(1, (hours or self.whole(2, 6)) + 1)
        self.rows = defaultdict(list)
        self.buses = [f"B{n}" for n in range(self.whole(3, 7))]
        self.locations = list(self.buses)

    def add(self, table, **row):
        self.rows[table].append(row)
        return row

    def chance(self, share):
        return self.rng.random() < share

    def whole(self, least, most):
        return int(self.rng.integers(least, most, endpoint=True))

    def number(self, least, most, digits=2):
        return round(float(self.rng.uniform(least, most)), digits)

    def maybe(self, share, value):
        return value if self.chance(share) else None

    def one(self, choices):
        return choices[self.rng.integers(len(choices))]

    def some(self, choices, count):
        return [choices[place] for place in self.rng.permutation(len(choices))[:count]]

    def staircase(self, from_mw, to_mw, least, most):
        """Segments with rising prices. Round ones make ties."""
        inner = self.some(range(from_mw + 1, to_mw), self.whole(0, 2))
        digits = self.one((-1, 2, 2))
        prices = sorted(self.number(least, most, digits) for _ in range(len(inner) + 1))
        return list(zip(pairwise([from_mw, *sorted(inner), to_mw]), prices, strict=True))

    def resource(self, name, kind, location, **figures):
        sc = self.one(("EAST", "WEST", "CITY"))
        return self.add("resources", resource=name, sc=sc, kind=kind, location=location, **figures)

    def names(self, table, column):
        return list(dict.fromkeys(row[column] for row in self.rows[table]))


def random_case(seed, hours=None, special=False):
    m = Market(seed, hours)
    for part in (_branches, _grid_events, _locations, _generators, _interties, _loads):
        part(m)
    for part in (_reserves, _rights, _real_time_events):
        part(m)
    rules = _rules(m)
    if special:
        add_special_resources(m)
    tables = {name: pd.DataFrame(rows) for name, rows in m.rows.items() if rows}
    return case_of(hours=len(m.hours), rules=rules, **tables)


def _rules(m):
    return {
        "losses": m.chance(0.6),
        "mitigation": m.chance(0.6),
        "effectiveness_threshold": m.one((0, 0.02, 0.02, 0.1)),
        "reserve_formulas": m.chance(0.1),
        "forecast_error": m.one((0, 0, 0.03)),
    }


def _branches(m):
    """A tree, which may leave the last two buses as an island, and some loops."""
    for place, bus in enumerate(m.buses):
        m.add("buses", bus=bus, zone="north" if place < len(m.buses) / 2 else "south")
    split = len(m.buses) - 2 if len(m.buses) > 4 and m.chance(0.25) else len(m.buses)
    ends = [(m.one(m.buses[:n]), m.buses[n]) for n in range(1, split)]
    ends += [m.some(m.buses[:split], 2) for _ in range(m.whole(1, 4))]
    ends += pairwise(m.buses[split:])
    for n, (from_bus, to_bus) in enumerate(ends):
        limit_mw = m.maybe(0.6, m.whole(40, 250))
        m.add(
            "branches",
            branch=f"L{n}",
            from_bus=from_bus,
            to_bus=to_bus,
            x_pu=m.number(0.02, 0.3, 3),
            r_pu=m.number(0, 0.02, 4),
            limit_mw=limit_mw,
            emergency_limit_mw=limit_mw and m.maybe(0.7, limit_mw + m.whole(0, 80)),
            tap=m.maybe(0.1, m.number(0.9, 1.1)),
            shift_deg=m.maybe(0.08, m.number(-3, 3)),
            competitive=m.chance(0.3),
        )
    if m.chance(0.2):
        ends = {"from_bus": m.buses[0], "to_bus": m.buses[-1]}
        m.add("dc_lines", dc_line="DC", **ends, min_mw=-m.whole(0, 40), max_mw=m.whole(10, 60))


def _grid_events(m):
    branches = m.names("branches", "branch")
    for n in range(m.whole(0, 3)):
        for branch in m.some(branches, m.one((1, 1, 2))):
            m.add("contingencies", contingency=f"C{n}", branch=branch)
    if m.chance(0.3):
        limit_mw = m.whole(30, 150)
        for branch in m.some(branches, 2):
            weight = m.one((1, -1, 0.5))
            m.add("nomograms", nomogram="N", branch=branch, coefficient=weight, limit_mw=limit_mw)
    if m.chance(0.3):
        m.add("branch_outages", branch=m.one(branches), hour=m.one(m.hours))
    if m.chance(0.3):
        derate = {"limit_mw": m.maybe(0.7, m.whole(20, 90)), "bias_mw": m.whole(-10, 10)}
        m.add("derates", constraint=m.one(branches), hour=m.one(m.hours), **derate)


def _locations(m):
    for name, kind in (("LAP", "default_lap"), ("OWN", "custom_lap"), ("HUB", "hub")):
        if m.chance(0.5):
            m.locations.append(name)
            for bus in m.some(m.buses, m.whole(2, 3)):
                m.add("aggregates", aggregate=name, kind=kind, bus=bus, weight=m.whole(1, 5))


def _generators(m):
    for n in range(m.whole(3, 7)):
        pmin_mw = m.one((0, m.whole(10, 50), m.whole(10, 50)))
        pmax_mw = pmin_mw + m.whole(40, 200)
        unit = m.resource(f"G{n}", "generator", m.one(m.buses), pmin_mw=pmin_mw, pmax_mw=pmax_mw)
        unit |= {
            "initial_mw": m.one((None, 0, m.whole(pmin_mw, pmax_mw))),
            "ra_mw": m.maybe(0.4, m.whole(pmin_mw, pmax_mw)),
            "max_daily_mwh": m.maybe(0.12, m.whole(50, 400)),
            "technology": m.one(("other", "steam", "combustion_turbine", "hydro", "wind")),
        }
        if pmin_mw:
            _commitment(m, unit)
        for part in (_ramping, _limits, _supply_bids, _costs):
            part(m, unit)


def _commitment(m, unit):
    unit |= {
        "min_load_usd_per_h": m.whole(0, 1500),
        "startup_usd": m.whole(0, 2000),
        "startup_minutes": m.one((0, 5, 10, 40, 120, 400, 800)),
        "min_up_h": m.one((0, 0.5, 1, 2, 3)),
        "min_down_h": m.one((0, 0.5, 1, 2, 3)),
        "initial_h": m.maybe(0.6, m.one((0.5, 1, 2, 8))),
        "max_daily_starts": m.maybe(0.2, m.whole(1, 2)),
        "startup_mw": m.maybe(0.2, unit["pmin_mw"] + m.whole(0, 30)),
        "shutdown_mw": m.maybe(0.2, unit["pmin_mw"] + m.whole(0, 30)),
        "must_run": m.chance(0.08),
    }
    if m.chance(0.3):
        for n, down_minutes in enumerate((0, m.one((60, 90, 120)), 240)):
            tier = {"down_minutes": down_minutes, "startup_usd": unit["startup_usd"] + 300 * n}
            m.add("startup_tiers", resource=unit["resource"], **tier)


def _ramping(m, unit):
    name, pmin_mw, pmax_mw = unit["resource"], unit["pmin_mw"], unit["pmax_mw"]
    if m.chance(0.25):
        for (from_mw, to_mw), _ in m.staircase(pmin_mw, pmax_mw, 0, 0):
            rate = m.number(0.3, 4)
            m.add("ramp_curves", resource=name, from_mw=from_mw, to_mw=to_mw, mw_per_min=rate)
    elif m.chance(0.7):
        unit["ramp_mw_per_min"] = m.number(0.3, 5)
        unit["ramp_down_mw_per_min"] = m.maybe(0.3, m.number(0.3, 5))
    if m.chance(0.15):
        from_mw = m.whole(pmin_mw + 1, pmax_mw - 25)
        region = {"from_mw": from_mw, "to_mw": from_mw + m.whole(5, 20)}
        m.add("forbidden_regions", resource=name, **region, transit_minutes=m.maybe(0.5, 12))


def _limits(m, unit):
    name, pmin_mw, pmax_mw = unit["resource"], unit["pmin_mw"], unit["pmax_mw"]
    for hour in m.some(m.hours, m.one((0, 0, 0, 1, 2))):
        changed = m.one(("pmax_mw", "pmax_mw", "pmin_mw"))
        mw = m.one((0, m.whole(pmin_mw, pmax_mw), m.whole(pmin_mw, pmax_mw)))
        when = {"hour": hour, "market": m.maybe(0.2, "real_time")}
        m.add("resource_limits", resource=name, **when, **{changed: mw})
    if m.chance(0.15):
        unit |= {"reg_min_mw": pmin_mw + m.whole(0, 10), "reg_max_mw": pmax_mw - m.whole(0, 10)}


def _supply_bids(m, unit):
    name, pmin_mw, pmax_mw = unit["resource"], unit["pmin_mw"], unit["pmax_mw"]
    least = m.one((5, 20, 20, 40, 300, -60))
    for hour in m.one(([None], [None], m.hours, m.some(m.hours, len(m.hours) - 1))):
        for market in m.one(([None], [None], ["day_ahead"], ["day_ahead", "real_time"])):
            top_mw = pmax_mw - m.one((0, 0, 15))
            for (from_mw, to_mw), price in m.staircase(pmin_mw, top_mw, least, least + 60):
                segment = {"from_mw": from_mw, "to_mw": to_mw, "price": price}
                m.add("energy_bids", resource=name, hour=hour, market=market, **segment)
    if m.chance(0.25):
        for hour in m.some(m.hours, m.whole(1, len(m.hours))):
            mw = m.whole(max(pmin_mw, 1), pmax_mw)
            m.add("self_schedules", resource=name, hour=hour, mw=mw, priority=m.one(PRIORITIES))
    if m.chance(0.5):
        m.add("ruc_bids", resource=name, mw=m.whole(10, pmax_mw - pmin_mw), price=m.number(0, 20))


def _costs(m, unit):
    for (from_mw, to_mw), price in m.staircase(unit["pmin_mw"], unit["pmax_mw"], 15, 60):
        segment = {"resource": unit["resource"], "from_mw": from_mw, "to_mw": to_mw}
        if unit["technology"] in ("steam", "combustion_turbine"):
            m.add("heat_rates", **segment, btu_per_kwh=200 * price)
        if unit["technology"] in ("steam", "other"):
            m.add("default_energy_bids", **segment, price=price)


def _interties(m):
    if m.chance(0.4):
        return
    limits = {"import_limit_mw": m.whole(20, 120), "export_limit_mw": m.whole(10, 60)}
    m.add("interties", intertie="TIE", bus=m.one(m.buses), **limits)
    for name, kind in m.some((("I1", "import"), ("I2", "import"), ("X", "export")), m.whole(1, 3)):
        m.resource(name, kind, "TIE", pmax_mw=100, dynamic=m.chance(0.3))
        bid = {"resource": name, "from_mw": 0, "to_mw": m.whole(20, 100), "price": m.number(10, 70)}
        if kind == "import" and m.chance(0.4):
            for hour in m.hours[:3]:
                m.add("energy_bids", **bid, hour=hour, block="peak")
        else:
            m.add("energy_bids", **bid)
        if m.chance(0.2):
            m.add("self_schedules", resource=name, mw=m.whole(5, 20), priority=m.one(PRIORITIES))


def _loads(m):
    """Usually about half of the fleet, but some days are short and some have too much."""
    fleet_mw = sum(row["pmax_mw"] for row in m.rows["resources"])
    places = m.some([name for name in m.locations if name != "HUB"], m.whole(1, 3))
    mean_mw = fleet_mw * m.one((0.08, 0.3, 0.4, 0.4, 0.5, 0.9)) / len(places)
    forecast = m.chance(0.7)
    for n, location in enumerate(places):
        name, elastic = m.resource(f"D{n}", "load", location)["resource"], m.chance(0.4)
        for hour in m.hours:
            mw = round(mean_mw * m.number(0.7, 1.3))
            m.add("self_schedules", resource=name, hour=hour, mw=mw)
            if elastic:
                segment = {"from_mw": mw, "to_mw": mw + m.whole(5, 40), "price": m.number(10, 90)}
                m.add("energy_bids", resource=name, hour=hour, **segment)
            if forecast:
                m.add("forecasts", location=location, hour=hour, mw=mw * m.number(0.9, 1.25))
            for interval in m.some(range(1, 13), m.one((0, 2))):
                when = {"market": "real_time", "hour": hour, "interval": interval}
                m.add("forecasts", location=location, **when, mw=mw * m.number(0.85, 1.2))


def _reserves(m):
    if m.chance(0.3):
        return
    m.add("as_regions", region="pocket", member=m.buses[0])
    for region in ("system", *m.some(("north", "pocket"), m.whole(0, 2))):
        for product in m.some(PRODUCTS, m.whole(1, 4)):
            mw = m.whole(5, m.one((30, 30, 150)) if region == "system" else 12)
            m.add("as_requirements", region=region, product=product, mw=mw)
    for name in m.names("resources", "resource"):
        for product in m.some(PRODUCTS, m.whole(0, 4)):
            bid = {"resource": name, "product": product, "contingency_only": m.chance(0.2)}
            m.add("as_bids", **bid, mw=m.whole(5, 40), price=m.number(0, 15))
            if m.chance(0.08):
                m.add("as_bids", **bid, mw=m.whole(2, 10), self_provided=True)


def _rights(m):
    for n in range(m.whole(0, 3)):
        source, sink = m.some(m.locations, 2)
        right = {"source": source, "sink": sink, "kind": m.one(("obligation", "option"))}
        m.add("crrs", crr=f"R{n}", holder=m.one(("CITY", "BANK")), mw=m.whole(5, 120), **right)
    if m.chance(0.3):
        for fee in ("market_services", "system_operations", "bid_segment"):
            m.add("fee_rates", fee=fee, rate_usd=m.number(0.005, 0.3, 3))


def _real_time_events(m):
    units = [row for row in m.rows["resources"] if row["kind"] == "generator"]

    def moment():
        return {"hour": m.one(m.hours), "interval": m.whole(1, 12)}

    for key, name in (
        ("resource", m.one(units)["resource"]),
        ("branch", m.one(m.names("branches", "branch"))),
    ):
        if m.chance(0.35):
            outage = {"minutes": m.maybe(0.5, m.whole(5, 70)), "pmax_mw": m.one((0, 0, 55))}
            m.add("forced_outages", **{key: name}, **moment(), **outage)
    for unit in m.some(units, m.whole(0, 2)):
        mw = m.whole(unit["pmin_mw"], unit["pmax_mw"])
        m.add("telemetry", resource=unit["resource"], **moment(), mw=mw)
    for name in m.some(m.names("resources", "resource"), m.whole(0, 3)):
        m.add("meters", resource=name, **moment(), mwh=m.number(0, 8))
    for direction in m.some(("up", "down"), m.whole(0, 2)):
        m.add("flex_requirements", direction=direction, mw=m.whole(5, 60))


def run_random(seed, through, special=False):
    """Real time is slow, so its days are two hours long."""
    case = random_case(seed, hours=2 if through == "real-time" else None, special=special)
    return gridclear.run(case, through=through, executor="inline")


if __name__ == "__main__":
    first, last, *words = sys.argv[1:]
    through = "real-time" if "real-time" in words else "day-ahead"
    for seed in range(int(first), int(last) + 1):
        for failure in gridclear.verify(run_random(seed, through, "special" in words)).failures:
            print(f"seed {seed}: {failure}")
