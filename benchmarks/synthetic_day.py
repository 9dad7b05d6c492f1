"""A seeded day's market results, made up without clearing it, for settlement to work on.

They are consistent: units keep their limits and follow their bids' order, loads take what is
supplied less losses, and each congestion component is shadow prices times shift factors.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from market.case.case import Case
from market.case.draft import Draft
from market.case.load import make_case
from market.case.tables.common import PRODUCTS
from market.results.report import Tables
from market.results.tables import MARKET_TABLES
from network.arrays import Floats

HOURS, SEGMENTS, LIMITS, LOSS_SHARE = 24, 5, 8, 0.02
PER_HOUR = {"fmm": 4, "rtd": 12}
MIX = {"generator": 0.65, "storage": 0.06, "import": 0.04, "virtual_supply": 0.05, "load": 0.2}
# A plant is the lower half of its range, or the upper half.
PLANT_SHARE, CONFIGURATIONS = 0.04, np.array(["", "1x1", "2x1"])
DAILY_SHAPE = 0.55 + 0.3 * np.sin(np.linspace(-2, 4, HOURS, endpoint=False))


def synthetic_day(resources: int, scs: int, seed: int = 0) -> tuple[Case, Tables]:
    random = np.random.default_rng(seed)
    buses = np.char.add("B", np.arange(resources // 2).astype(str))
    units = pd.DataFrame(
        {
            "resource": np.char.add("R", np.arange(resources).astype(str)),
            "sc": np.char.add("SC", (np.arange(resources) % scs).astype(str)),
            "kind": random.choice(list(MIX), resources, p=list(MIX.values())),
            "location": random.choice(buses, resources),
            "pmax_mw": random.uniform(20, 200, resources).round(),
        }
    )
    generates, stores = (units["kind"] == kind for kind in ("generator", "storage"))
    units = units.assign(
        pmin_mw=units["pmax_mw"] * (0.25 * generates - stores),
        pmax_mw=units["pmax_mw"].mask(units["kind"] == "load"),
        max_mwh=(12 * units["pmax_mw"]).where(stores),
    )
    staged = generates.to_numpy() & (random.random(resources) < PLANT_SHARE)
    case = _case(random, buses, units, units[staged])
    day = _Day(random, buses, units, staged)
    day.add_prices()
    day.add_dispatch()
    return case, day.tables()


def _case(
    random: np.random.Generator, buses: ArrayLike, units: pd.DataFrame, plants: pd.DataFrame
) -> Case:
    names, middle_mw, rights = np.asarray(buses), plants["pmax_mw"] / 2, len(units) // 2
    ranges = (("1x1", plants["pmin_mw"], middle_mw), ("2x1", middle_mw, plants["pmax_mw"]))
    frames = {
        "buses": pd.DataFrame({"bus": names}),
        "resources": units,
        "configurations": pd.concat(
            plants[["resource"]].assign(
                configuration=name, pmin_mw=low, pmax_mw=high, min_load_usd_per_h=30 * low
            )
            for name, low, high in ranges
        ),
        "transitions": pd.concat(
            plants[["resource"]].assign(
                from_configuration=old, to_configuration=new, cost_usd=300.0
            )
            for old, new in (("1x1", "2x1"), ("2x1", "1x1"))
        ),
        "crrs": pd.DataFrame(
            {
                "crr": np.arange(rights).astype(str),
                "holder": random.choice(units["sc"], rights),
                "source": names[:rights],
                "sink": np.roll(names, 1)[:rights],
                "mw": random.uniform(1, 30, rights).round(1),
            }
        ),
        "fee_rates": pd.DataFrame(
            {"fee": ["market_services", "system_operations"], "rate_usd": [0.1, 0.3]}
        ),
    }
    sheets = {name: rows.set_axis(range(2, len(rows) + 2)) for name, rows in frames.items()}
    return make_case(Draft(date(2026, 7, 15), sheets, hours=HOURS))


@dataclass
class _Day:
    random: np.random.Generator
    buses: np.ndarray
    units: pd.DataFrame
    staged: np.ndarray
    rows: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: defaultdict(list))

    def tables(self) -> Tables:
        return {
            name: pd.concat(map(table.complete, self.rows[name]), ignore_index=True)
            if name in self.rows
            else table.complete()
            for name, table in MARKET_TABLES.items()
        }

    def add(self, table: str, market: str, shown: ArrayLike, **columns: ArrayLike) -> None:
        """A row for each shown cell of [name, period]."""
        per_hour = PER_HOUR.get(market, 1)
        shape = np.broadcast_shapes(
            (1, HOURS * per_hour), *map(np.shape, (shown, *columns.values()))
        )
        cells = np.nonzero(np.broadcast_to(np.asarray(shown), shape))
        hour, interval = np.divmod(cells[1], per_hour)
        rows = {"market": market, "hour": hour + 1}
        if "interval" in MARKET_TABLES[table].names:
            rows["interval"] = (interval + 1) * (per_hour > 1)
        for name, given in columns.items():
            values = np.asarray(given)
            place = np.broadcast_to(np.arange(values.size).reshape(values.shape), shape)[cells]
            flat = (
                pd.array(values.ravel(), dtype="str")
                if values.dtype.kind in "UO"
                else values.ravel()
            )
            rows[name] = flat.take(place)
        self.rows[table].append(pd.DataFrame(rows))

    def column(self, name: str) -> np.ndarray:
        return self.units[name].to_numpy()[:, None]

    def noisy(self, values: Floats, steps: int, spread: float) -> Floats:
        held = values.repeat(steps, axis=-1)
        return held * self.random.normal(1, spread, held.shape)

    def add_prices(self) -> None:
        random, location = self.random, self.buses[:, None]
        factors = random.uniform(-0.4, 0.4, (len(self.buses), LIMITS))
        loss_factors = random.normal(0, LOSS_SHARE, location.shape)
        for market in ("ifm", "fmm", "rtd"):
            energy = self.noisy(70 * DAILY_SHAPE[None], PER_HOUR.get(market, 1), 0.05)
            shadow = random.normal(0, 10, (LIMITS, energy.size)).clip(min=0)
            congestion, loss = -factors @ shadow, loss_factors * energy
            parts = {"energy": energy, "congestion": congestion, "loss": loss}
            self.add(
                "lmps", market, True, location=location, lmp=energy + congestion + loss, **parts
            )
            if market != "ifm":
                price = random.normal(-2, 3, (2, energy.size)).clip(min=0)
                self.add("flex_prices", market, True, direction=[["up"], ["down"]], price=price)
                continue
            for limit in range(LIMITS):
                named, binds = {"constraint": f"L{limit}", "direction": 1}, shadow[[limit]] > 0
                self.add(
                    "constraints",
                    market,
                    binds,
                    **named,
                    flow_mw=300.0,
                    shadow_price=shadow[[limit]],
                )
                self.add(
                    "shift_factors",
                    market,
                    binds,
                    **named,
                    location=location,
                    factor=factors[:, [limit]],
                )

    def add_dispatch(self) -> None:
        kind, name = self.column("kind"), self.column("resource")
        low_mw, high_mw = self.column("pmin_mw"), np.nan_to_num(self.column("pmax_mw"))
        load, virtual = kind == "load", kind == "virtual_supply"
        cost = self.random.uniform(5, 55, kind.shape)
        share = (70 * DAILY_SHAPE - cost) / 20
        online = (share > 0) | (kind != "generator")
        ifm_mw = (low_mw + (high_mw - low_mw) * share.clip(0, 0.8)) * online
        fmm_mw, rtd_mw = (
            np.where(
                kind == "import", ifm_mw.repeat(steps, axis=1), self.noisy(ifm_mw, steps, 0.05)
            ).clip(low_mw, high_mw)
            * (online & ~virtual).repeat(steps, axis=1)
            for steps in PER_HOUR.values()
        )
        metered_mw, weights = self.noisy(rtd_mw, 1, 0.02), self.random.random(load.shape) * load

        def with_loads(mw: Floats) -> Floats:
            return np.asarray(mw - weights / weights.sum() * mw.sum(axis=0) * (1 - LOSS_SHARE))

        self.add("schedules", "ifm", True, resource=name, mw=with_loads(ifm_mw), online=online)
        self.add("schedules", "hasp", kind == "import", resource=name, mw=ifm_mw)
        for market, mw in (("fmm", fmm_mw), ("rtd", rtd_mw)):
            running = online.repeat(PER_HOUR[market], axis=1)
            ends = {"initial_mw": np.roll(mw, 1, axis=1), "next_mw": np.roll(mw, -1, axis=1)}
            limits = {"lower_mw": low_mw, "upper_mw": high_mw}
            self.add(
                "schedules",
                market,
                ~load & ~virtual,
                resource=name,
                mw=mw,
                online=running,
                **ends,
                **limits,
            )
            self.add("demand", market, load, location=self.column("location"), mw=-with_loads(mw))
            self.rows["demand"][-1] = (
                self.rows["demand"][-1]
                .groupby(["market", "hour", "interval", "location"], as_index=False)
                .sum()
            )
            self.add(
                "flex_awards",
                market,
                running & (cost > 45) & (kind == "generator"),
                resource=name,
                up_mw=2.0,
                down_mw=0.0,
            )
        energy = {
            "mwh": with_loads(metered_mw) / 12,
            "expected_mwh": np.where(load, np.nan, rtd_mw / 12),
        }
        self.add(
            "meters", "rtd", ~virtual, resource=name, **energy, available_mw=self.column("pmax_mw")
        )
        self.add("balances", "rtd", True, island="B0", losses_mw=LOSS_SHARE * rtd_mw.sum(axis=0))
        self.add_offers(cost)
        self.add_commitments(online, ifm_mw, cost)

    def add_offers(self, cost: Floats) -> None:
        low_mw, high_mw, name = (self.column(of) for of in ("pmin_mw", "pmax_mw", "resource"))
        staged, bids = self.staged[:, None], self.column("kind") != "load"
        ranges = (
            ("", ~staged & bids, low_mw, high_mw),
            ("1x1", staged, low_mw, high_mw / 2),
            ("2x1", staged, high_mw / 2, high_mw),
        )
        for stage in ("day_ahead", "real_time"):
            for configuration, shown, from_mw, to_mw in ranges:
                edges_mw = np.linspace(from_mw, to_mw, SEGMENTS + 1)
                for step in range(SEGMENTS):
                    span = {"from_mw": edges_mw[step], "to_mw": edges_mw[step + 1]}
                    self.add(
                        "energy_offers",
                        stage,
                        shown,
                        resource=name,
                        configuration=configuration,
                        price=cost + 4 * step,
                        **span,
                    )

    def add_commitments(self, online: np.ndarray, ifm_mw: Floats, cost: Floats) -> None:
        name, generates = self.column("resource"), self.column("kind") == "generator"
        number = (1 + (ifm_mw > self.column("pmax_mw") / 2)) * online * self.staged[:, None]
        for market in ("ifm", "ruc", "fmm"):
            on, now = (
                values.repeat(PER_HOUR.get(market, 1), axis=1) for values in (online, number)
            )
            started = on & (np.diff(on, prepend=False) != 0)
            self.add(
                "commitments",
                market,
                generates,
                resource=name,
                configuration=CONFIGURATIONS[now],
                online=on,
                started=started,
                startup_usd=1500.0 * started,
                min_load_usd_per_h=cost * self.column("pmin_mw"),
                transition_usd=300.0 * (on & ~started & (np.diff(now, prepend=0) != 0)),
            )
        spare = generates & online & (cost > 30)
        self.add(
            "ruc_awards",
            "ruc",
            spare,
            resource=name,
            capacity_mw=2.0,
            award_mw=2.0,
            price=3.0,
            bid_price=2.0,
        )
        for product in PRODUCTS:
            terms = {"resource": name, "product": product, "price": 6.0, "bid_price": 4.0}
            if product.startswith("reg"):
                terms |= {"mileage_mw": 3.0, "mileage_price": 0.2}
            for market, mw in (("ifm", 1.0), ("fmm", 0.2)):
                steps = PER_HOUR.get(market, 1)
                self.add("as_awards", market, spare.repeat(steps, axis=1), mw=mw, **terms)
                required_mw = 1.2 * spare.sum(axis=0).repeat(steps)
                self.add(
                    "as_prices",
                    market,
                    True,
                    region="system",
                    product=product,
                    requirement_mw=required_mw,
                )
