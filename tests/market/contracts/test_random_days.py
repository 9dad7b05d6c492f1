"""Seeded days with every kind of contract: the ledger closes, and `verify` agrees with it all."""

import os

import numpy as np
import pytest

import gridclear
from tests.market.clearing import generator, line, load, market, resource, run

SEEDS = range(int(os.environ.get("GRIDCLEAR_SEEDS", "1")))
HOURS = int(os.environ.get("GRIDCLEAR_HOURS", "1"))


def random_day(seed):
    random = np.random.default_rng(seed)

    def some(least, most):
        return int(random.integers(least, most + 1))

    def one_of(*choices):
        return choices[some(0, len(choices) - 1)]

    under_contract, following = some(20, 60), one_of(True, False)
    owner, muni, wheel = {"sc": "OWNER"}, {"sc": "MUNI", "mss": "M"}, {"sc": "TRADER", "wheel": "W"}
    return market(
        line("A", "B", r_pu=0.01, limit_mw=some(40, 120)),
        line("B", "C", r_pu=0.02),
        line("A", "C", r_pu=0.01, limit_mw=some(60, 150)),
        generator("CHEAP", (0, 300, some(10, 25)), spin=(50, 9)),
        generator("DEAR", (0, 400, some(40, 70)), at="B", spin=(50, 12)),
        generator("DAM", (0, 80, some(15, 60)), **owner),
        load("OWN_LOAD", None, at="B", **owner),
        load("CITY", some(100, 200), at="LAP"),
        load("HOMES", some(20, 50), at="C", **muni),
        generator(
            "HYDRO", (10, 70, some(20, 90)), at=one_of("A", "C"), schedule=some(10, 60), **muni
        ),
        resource("import", "IN", (0, 40, some(10, 40)), at="TIE", **wheel),
        resource("export", "OUT", (0, 40, some(30, 70)), at="B", **wheel),
        resource("import", "FIRM", (0, 40, some(5, 30)), at="TIE", spin=(20, 1)),
        {
            "self_schedules": [
                {"resource": name, "mw": under_contract, "contract": "K"}
                for name in ("DAM", "OWN_LOAD")
            ]
        },
        contracts="contract,sc,source,sink,mw,kind,loss_credit,loss_share\n"
        f"K,OWNER,A,B,60,{one_of('etc,,', 'tor,true,0.01')}",
        subsystems="mss,sc,lap,default_lap,settlement,load_following,ruc_opt_out\n"
        f"M,MUNI,C,LAP,{one_of('net', 'gross')},{following},{one_of(True, False)}",
        load_following="resource,up_mw,down_mw" + "\nHYDRO,8,8" * following,
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,A,0.2\nLAP,default_lap,B,0.8",
        lap_meters=f"aggregate,bus,mwh\nLAP,A,{some(10, 50)}\nLAP,B,120",
        interties=f"intertie,bus,import_limit_mw\nTIE,A,{some(30, 90)}",
        as_requirements="product,mw\nspin,30",
        trades="trade,seller,buyer,product,market,mw,location,resource\n"
        f"T1,SC_CHEAP,BANK,,,{some(20, 200)},LAP,CHEAP\nT2,BANK,MUNI,,,60,LAP,CHEAP\n"
        "T3,BANK,OWNER,,real_time,9,LAP,\nT4,BANK,SC_CITY,spin,,4,,",
        forecasts=f"location,market,mw\nC,,{some(20, 50)}\nC,real_time,{some(20, 50)}",
        meters="resource,hour,interval,mwh\n"
        f"HOMES,1,3,{some(1, 6)}\nOWN_LOAD,1,5,{some(1, 6)}\nHYDRO,1,7,{some(1, 6)}",
        hours=HOURS,
        rules={"mitigation": one_of(True, False)},
    )


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS)
def test_the_ledger_closes_without_neutrality(seed):
    results = run(random_day(seed), "real-time").results
    lines = results["statement_lines"]
    assert results.summary["trial_balance_usd"] == 0
    assert not lines.loc[lines["rule"] == "SET-57", "amount_usd"].any()
    assert {"SET-6", "SET-8", "SET-26", "SET-38"} <= set(lines["rule"])
    assert gridclear.verify(results).failures == ()
