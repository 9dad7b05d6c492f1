"""Cost recovery pays only eligible shortfalls, and RMR contracts are paid by their terms."""

import numpy as np
import pandas as pd

from market.case.tables.resources import VIRTUAL_KINDS
from market.verify.check import Findings, about_rows
from network.arrays import Floats
from settlement.verify.bases import gross_demand_mwh
from settlement.verify.ledger import CENT, DAY, Ledger
from settlement.verify.pools import shared_by
from settlement.verify.subsystems import as_one

MOVES = ["startup_usd", "transition_usd", "shutdown_usd"]
COSTS = [*MOVES, "min_load_usd", "energy_usd", "capacity_usd"]
RUNS = {"ifm": "ifm", "ruc": "ruc", "rtm": "fmm"}


def _day_usd(ledger: Ledger, column: str, *markets: str) -> Floats:
    rows = ledger.tables["cost_recovery"]
    return ledger.total(
        rows[rows["market"].isin(markets)].assign(interval=0, minutes=60), column, DAY
    )


def cost_recovery(ledger: Ledger) -> Findings:
    """One credit for the IFM's shortfall, and one for that of RUC and real time (BCR-25)."""
    rows, resources = ledger.tables["cost_recovery"], ledger.case["resources"]
    subject = about_rows(rows, "resource")
    net = ("its costs less its revenue", rows[COSTS].sum(axis=1) - rows["revenue_usd"])
    yield subject.equal(("net_usd", rows["net_usd"]), net, CENT)
    barred = resources["kind"].isin(["load", "export", *VIRTUAL_KINDS]) | resources["hourly_block"]
    yield subject.never(rows["resource"].isin(resources["resource"][barred]), "it is not eligible")
    credits = ledger.under(["BCR-25"])
    for code, markets in (("6630", ["ifm"]), ("6620", ["ruc", "rtm"])):
        paid_usd = -ledger.total(credits[credits["charge_code"] == code], "amount_usd", DAY)
        short_usd = as_one(ledger, _day_usd(ledger, "net_usd", *markets))
        yield ledger.about(ledger.resources, DAY, f"BCR-25 for {' and '.join(markets)}").equal(
            ("its credit", paid_usd), ("its shortfall", np.maximum(short_usd, 0)), CENT
        )


def transitions_and_stops(ledger: Ledger) -> Findings:
    """A market pays for no more than it committed, and a plant for no more than it made."""
    last = "fmm" if ledger.has_real_time else "ruc"
    for column, rule in (("transition_usd", "BCR-5"), ("shutdown_usd", "BCR-10")):
        if not (
            ledger.tables["cost_recovery"][column].any()
            or ledger.tables["commitments"][column].any()
        ):
            continue
        subject = ledger.about(ledger.resources, DAY, rule)
        for market, run in RUNS.items():
            committed_usd = ledger.result(run, "commitments", column).sum(axis=1, keepdims=True)
            given = (f"its {column} in {market}", _day_usd(ledger, column, market))
            yield subject.at_most(given, ("what that market committed", committed_usd), CENT)
        if column == "transition_usd" and len(ledger.sheets[last].rows("commitments")):
            made = ledger.result(last, "commitments", column) > 0
            dearest = ledger.case["transitions"].groupby("resource")["cost_usd"].max()
            most_usd = made.sum(axis=1) * dearest.reindex(ledger.resources, fill_value=0).to_numpy()
            given = ("its transition_usd in all", _day_usd(ledger, column, *RUNS))
            yield subject.at_most(given, ("the most that its moves cost", most_usd[:, None]), CENT)


def rmr_contracts(ledger: Ledger) -> Findings:
    """The contract's payments, less each market's surplus, fall on its area (SET-50)."""
    contracts, lines = ledger.case["rmr_contracts"].set_index("resource"), ledger.under(["SET-50"])
    if contracts.empty and lines.empty:
        return
    claimed_usd = ledger.case["rmr_costs"].set_index("resource")["cost_usd"] * ledger.has_real_time
    terms_usd = (contracts["availability_usd"] + contracts["surcharge_usd"]).add(
        claimed_usd, fill_value=0
    )
    surplus_usd = sum(np.maximum(-_day_usd(ledger, "net_usd", market), 0) for market in RUNS)
    due_usd = np.nan_to_num(terms_usd.reindex(ledger.resources).to_numpy()[:, None] - surplus_usd)
    ordered = lines["charge"].str.contains("exceptional")
    subject = ledger.about(ledger.resources, DAY, "SET-50")
    paid = ("its credit", -ledger.total(lines[~ordered], "amount_usd", DAY))
    yield subject.equal(paid, ("its payments less its surpluses", due_usd), 3 * CENT)
    returned = ("the exceptional revenue returned", ledger.total(lines[ordered], "amount_usd", DAY))
    yield subject.at_least(returned, ("the least", 0), 0)

    demand_mwh = gross_demand_mwh(ledger) * ~ledger.of_kind("import", "export")
    for area, own in contracts.groupby("area"):
        charged = lines[(lines["resource"] == "") & (lines["detail"] == area)]
        cost_usd = -lines["amount_usd"][lines["resource"].isin(own.index)].sum()
        inside_mwh = demand_mwh.sum(axis=1, keepdims=True) * _inside(ledger, str(area))
        yield from shared_by(ledger, "SET-50", charged, DAY, ledger.by_party(inside_mwh), cost_usd)


def _inside(ledger: Ledger, area: str) -> Floats:
    """[resource, 1]: the share of its location that lies in the area."""
    case = ledger.case
    buses, aggregates = case["buses"].set_index("bus"), case["aggregates"]
    members = aggregates["bus"][aggregates["aggregate"] == area]
    chosen = buses.index.isin(members) if len(members) else buses["zone"] == area
    by_bus = pd.Series(chosen | (area == ""), buses.index, dtype=float)
    weight, of = aggregates["weight"], aggregates["aggregate"]
    by_aggregate = (weight * by_bus[aggregates["bus"]].to_numpy()).groupby(
        of
    ).sum() / weight.groupby(of).sum()
    shares = case["resources"]["location"].map({**by_bus.to_dict(), **by_aggregate.to_dict()})
    return shares.fillna(0).to_numpy(dtype=float)[:, None]
