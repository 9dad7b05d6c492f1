"""Seeded days with every kind of resource at once, cleared by the engine and then settled."""

import os
from dataclasses import replace

import numpy as np
import pytest

from market.case.tables.resources import DEMAND_KINDS, SUPPLY_KINDS
from network.mapper import map_in_turn
from settlement.day import settle_day
from settlement.verify import check_ledger
from tests.market.clearing import clear, generator, line, load, required, resource
from tests.market.plants.building import combined_cycle
from tests.market.real_time.operator.hands import order
from tests.settlement.explain.checks import check_explanations
from tests.settlement.random_days import with_meter_noise
from tests.settlement.results import Statement
from tests.tampering import failures

SEEDS = range(int(os.environ.get("GRIDCLEAR_SEEDS", "1")))


def random_day(seed):
    random = np.random.default_rng(seed)

    def some(least, most):
        return int(random.integers(least, most + 1))

    def bus():
        return random.choice(list("ABC"))

    store = {"pmin_mw": -30, "pmax_mw": 30, "max_mwh": 60, "charge_efficiency": 0.9}
    pump = {"pmin_mw": 20, "pmax_mw": 20, "shutdown_usd": 40}
    owner, muni, demand_mw = {"sc": "OWNER"}, {"sc": "MUNI", "mss": "M"}, some(300, 480)
    reason = random.choice(["emergency", "other_limit", "voltage_support", "black_start"])
    return clear(
        line("A", "B", r_pu=0.005, limit_mw=some(120, 200)),
        line("B", "C", r_pu=0.01),
        line("A", "C", r_pu=0.005),
        combined_cycle(initial_mw=150),
        generator("PEAK", (0, 600, some(60, 95)), at="B", reg_up=(30, 8), ruc=(300, some(1, 6))),
        generator("MUST", (0, 20, 30), at="B"),
        generator("BLOCK", at=bus(), pmax_mw=15, min_load_usd_per_h=600, constrained_output=True),
        generator("CALLED", (0, 30, 200), at=bus()),
        order("CALLED", "fixed", some(5, 30), interval=some(1, 9), reason=reason),
        resource(
            "storage",
            "CELL",
            (-30, 0, some(15, 40)),
            (0, 30, 45),
            at=bus(),
            initial_mwh=30,
            **store,
        ),
        resource("pump", "PUMP", at=bus(), min_load_usd_per_h=-20 * some(15, 80), **pump),
        resource("demand_response", "SHED", (0, 10, some(40, 90)), at="B", pmax_mw=10),
        resource("virtual_supply", "UP", (0, some(5, 40), some(5, 50)), at=bus(), sc="FUND"),
        resource("virtual_demand", "DOWN", (0, some(5, 60), 150), at="B", sc="FUND"),
        resource("import", "IN", (0, 40, some(5, 30)), at="TIE", spin=(20, 1)),
        resource("export", "OUT", (0, 30, some(20, 120)), at=bus()),
        load("CITY", demand_mw, at="LAP"),
        load("HOMES", some(20, 50), at="C", **muni),
        generator("HYDRO", (0, 60, some(10, 70)), at="C", **muni),
        generator("DAM", (0, 50, some(15, 60)), **owner),
        load("MILL", None, at="B", **owner),
        {"self_schedules": [{"resource": of, "mw": 25, "contract": "K"} for of in ("DAM", "MILL")]},
        required(reg_up=10, spin=10),
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,A,0.2\nLAP,default_lap,B,0.8",
        interties=f"intertie,bus,import_limit_mw\nTIE,A,{some(25, 60)}",
        contracts="contract,sc,source,sink,mw,kind\nK,OWNER,A,B,40,etc",
        subsystems="mss,sc,lap,default_lap,settlement,load_following\n"
        f"M,MUNI,C,LAP,{random.choice(['net', 'gross'])},{random.choice([True, False])}",
        rmr_contracts="resource,condition,proxy_price,availability_usd\nMUST,1,30,5000",
        crrs=f"crr,holder,source,sink,mw,kind\n1,FUND,A,B,{some(50, 300)},\n2,BANK,B,C,20,option",
        trades="trade,seller,buyer,mw,location,resource\nT,SC_PEAK,BANK,60,LAP,PEAK",
        forecasts=f"location,market,mw\nLAP,,{demand_mw + some(60, 120)}\nC,,35",
        through="real-time",
    ).results


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS)
def test_the_ledger_closes_without_neutrality_whatever_the_meters(seed):
    """SET-4, SET-57."""
    results = random_day(seed)
    assert set(results.case["resources"]["kind"]) == {*SUPPLY_KINDS, *DEMAND_KINDS}
    tables = with_meter_noise(results.tables, seed)
    tables |= settle_day(results.case, tables, map_in_turn, batch_resources=4).tables
    for settled in (results.tables, tables):
        rules = set(Statement(settled).lines["rule"])
        assert {"SET-6", "SET-7", "SET-8", "SET-32", "SET-38", "SET-50"} <= rules
        assert not failures(check_ledger, replace(results, tables=settled))
    check_explanations(results.case, tables)
