"""One feasibility test's awards fit the network, and no others are worth more (CRR-6 to 24)."""

from functools import cached_property

import numpy as np
import pandas as pd

from market.results.report import Tables
from market.verify.check import Findings, Subject, about, about_rows
from market.verify.crr.network import Released
from network.arrays import Floats

MW = 1e-3
USD_PER_MW = 1e-3
CENT = 0.01
CURVE = ["bid", "source", "sink"]
LIMIT = ["constraint", "contingency", "direction"]


class Test:
    """An auction, whose tier is 0, or one tier of an allocation."""

    def __init__(self, network: Released, tables: Tables, tier: int) -> None:
        self.network, self.tables, self.tier = network, tables, tier
        self.cleared, self.limits = self.rows("crr_cleared"), self.rows("crr_constraints")

    def rows(self, table: str) -> pd.DataFrame:
        rows = self.network.period.among(self.tables[table])
        return rows[rows["tier"] == self.tier].reset_index(drop=True)

    @cached_property
    def loadings(self) -> pd.DataFrame:
        """The limits that are published, and each state's fullest: with `excess_mw`."""
        network, found = self.network, []
        awards = network.period.among(self.tables["crr_awards"]).query(f"tier < {self.tier}")
        held = network.case["crrs"]
        earlier = awards.assign(kind="obligation", start_date="", end_date="")
        added_mw = network.injections(self.cleared) @ self.cleared["mw"].to_numpy()
        published = self.limits.assign(
            element=network.elements.get_indexer(pd.Index(self.limits["constraint"])),
            side=(self.limits["direction"] < 0).astype(int),
        ).groupby("contingency")[["side", "element"]]
        cells = {name: set(map(tuple, rows.to_numpy())) for name, rows in published}
        for state in network.states(pd.concat([held, earlier], ignore_index=True), added_mw):
            limit_mw = np.maximum(state.limit_mw, state.fixed_mw)
            excess_mw = state.fixed_mw + state.added_mw - limit_mw
            fullest = (
                {np.unravel_index(excess_mw.argmax(), excess_mw.shape)} if excess_mw.size else set()
            )
            for at in sorted(cells.get(state.contingency, set()) | fullest):
                figures = (limit_mw[at], state.fixed_mw[at], state.added_mw[at], excess_mw[at])
                found.append(
                    (network.elements[at[1]], state.contingency, 1.0 - 2 * at[0], *figures)
                )
        columns = [*LIMIT, "limit_mw", "fixed_mw", "flow_mw", "excess_mw"]
        return pd.DataFrame(found, columns=columns).astype({"direction": float})

    @cached_property
    def price(self) -> Floats:
        """By location, from the shadow prices."""
        known = self.limits["constraint"].isin(self.network.elements)
        known &= self.limits["contingency"].isin(["", *self.network.grid.contingencies])
        return self.network.congestion(self.limits[known])


def feasible(test: Test) -> Findings:
    rows = test.loadings
    yield about_rows(rows, "constraint", "contingency").at_most(
        ("the flow of the rights", rows["fixed_mw"] + rows["flow_mw"]),
        ("the limit", rows["limit_mw"]),
        MW,
    )


def binding_limits(test: Test) -> Findings:
    limits = test.limits
    own, subject = limits[LIMIT].merge(test.loadings, how="left"), about_rows(limits, *LIMIT[:2])
    yield subject.at_least(("shadow_price", limits["shadow_price"]), ("the least", 0), 0)
    for column in ("fixed_mw", "flow_mw"):
        yield subject.equal((column, limits[column]), ("that of the rights", own[column]), MW)
    kept = test.rows("crr_imports").set_index("intertie")["auction_mw"]
    kept_mw = kept.reindex(limits["constraint"], fill_value=0.0).to_numpy() * (
        limits["direction"] > 0
    )
    released = ("what is released", np.maximum(own["limit_mw"] - kept_mw, own["fixed_mw"]))
    yield subject.equal(("limit_mw", limits["limit_mw"]), released, MW)
    yield subject.equal(("its flow", own["fixed_mw"] + own["flow_mw"]), released, MW)


def optimal(test: Test) -> Findings:
    """At its price, a curve wants neither more nor less. A nomination is worth 1 a MW."""
    rows = test.cleared
    subject, price = about_rows(rows, *CURVE), -(test.network.injections(rows).T @ test.price)
    points = _points(test)
    most_mw = points.groupby("curve")["mw"].max().reindex(rows.index)
    yield subject.at_least(("mw", rows["mw"]), ("the least", 0), 0)
    yield subject.at_most(("mw", rows["mw"]), ("what it asked", most_mw), MW)
    next_price, last_price = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
    won_mw, signs = rows["mw"].to_numpy(), np.where(rows["sink"] == "", -1, 1)
    mws, prices = points["mw"].to_numpy(), points["price"].to_numpy()
    for key, own in points.groupby("curve").indices.items():
        at = int(str(key))
        if won_mw[at] + MW < mws[own].max():
            next_price[at] = signs[at] * np.interp(won_mw[at] + MW, mws[own], prices[own])
        if won_mw[at] > MW:
            last_price[at] = signs[at] * np.interp(won_mw[at] - MW, mws[own], prices[own])
    # A multi-point bid moves one source and one sink together.
    more = pd.Series(next_price - price).groupby([rows["bid"], signs]).max()
    less = pd.Series(price - last_price).groupby([rows["bid"], signs]).max()
    for gains, move in ((more, "more"), (less, "less")):
        gain = gains.groupby(level=0).sum()
        yield Subject((len(gain),), gain.index.__getitem__).at_most(
            (f"its gain from one MW {move}", gain), ("that of an optimum", 0), USD_PER_MW
        )
    net_mw = (rows["mw"] * signs)[(rows[["source", "sink"]] == "").any(axis=1)]
    net = net_mw.groupby(rows["bid"]).sum().reset_index()
    yield about_rows(net, "bid").equal(
        ("its sinks less its sources", net["mw"]), ("balance", 0), MW
    )


def _points(test: Test) -> pd.DataFrame:
    """The case's curves, numbered as the cleared rows are."""
    case, curves = test.network.case, test.cleared.rename_axis("curve").reset_index()
    if not test.tier:
        return curves[["curve", *CURVE]].merge(case["crr_bids"], on=CURVE)
    asked = case["crr_nominations"].set_index("nomination")["mw"]
    mw = curves["bid"].map(asked).mask(curves["bid"] == "", curves["offered_mw"])
    return curves.assign(mw=mw, price=1.0)


def prices(test: Test) -> Findings:
    if test.tier:
        return
    network, awards = test.network, test.rows("crr_awards")
    published = network.period.among(test.tables["crr_prices"]).set_index("location")["price"]
    nodal = published.reindex(network.grid.locations).rename_axis("location").reset_index()
    yield about_rows(nodal, "location").equal(
        ("price", nodal["price"]), ("shadow prices times shift factors", test.price), USD_PER_MW
    )
    subject, path_price = about_rows(awards, "bid"), -(network.injections(awards).T @ test.price)
    yield subject.equal(("price", awards["price"]), ("its path's", path_price), USD_PER_MW)
    due = ("MW times price", awards["mw"] * awards["price"])
    yield subject.equal(("amount_usd", awards["amount_usd"]), due, CENT / 2 + 1e-6)
    limits, cleared = test.limits, test.cleared
    revenue_usd = -(network.injections(cleared) @ cleared["mw"].to_numpy()) @ test.price
    sold_usd = (limits["shadow_price"] * (limits["limit_mw"] - limits["fixed_mw"])).sum()
    yield about(str(network.period)).equal(
        ("revenue before rounding", revenue_usd),
        ("the value of the capacity left", sold_usd),
        CENT + MW * limits["shadow_price"].sum(),
    )
