"""Seeded markets that use the whole network model at once, checked by `verify`."""

import numpy as np
import pandas as pd
import pytest

import gridclear
from tests.market.clearing import generator, line, load, market, resource

HOME, HOURS = ["A", "B", "C", "D"], [1, 2]
LINES = ["AB", "BC", "CD", "DA", "AC", "XY", "XA", "YC"]
AGGREGATES = """
    aggregate,kind,bus,weight,intertie
    LAP,default_lap,B,1,
    LAP,default_lap,C,2,
    LAP,default_lap,D,1,
    DAMS,plant,A,1,
    DAMS,plant,D,1,
    IN,ibaa_import,X,1,TIE
    OUT,ibaa_export,Y,1,TIE
    DEAL,meea,X,1,TIE
    DEAL,meea,Y,3,TIE
"""


def random_case(seed):
    rng = np.random.default_rng(seed)

    def whole(least, most):
        return int(rng.integers(least, most + 1))

    def table(*rows):
        return pd.DataFrame(rows, dtype=object).to_csv(index=False)

    def bid(mw):
        return 0, mw, whole(1000, 9000) / 100

    one, other, lost = rng.choice(LINES, 3, replace=False)
    times = [("2026-07-14", 30), ("2026-07-14", 90), ("", whole(0, 100))]
    return market(
        *(line(*ends, r_pu=whole(0, 9) / 1000, limit_mw=whole(20, 120)) for ends in LINES),
        *(generator(f"G{bus}", bid(150), at=bus) for bus in HOME),
        generator("RIVER", bid(100), at="DAMS"),
        generator("REMOTE", bid(50), at="B", connection="D"),
        resource("import", "PLAIN", bid(60), at="IN"),
        resource("import", "AGREED", bid(60), at="DEAL"),
        resource("export", "SALE", bid(40), at="OUT", pmax_mw=40),
        load("TOWN", [whole(150, 350) for _ in HOURS], at="LAP"),
        hours=len(HOURS),
        rules={"mitigation": bool(seed % 2)},
        buses="bus,area\nA,\nB,\nC,\nD,\nX,WEST\nY,WEST",
        areas=table({"area": "WEST", "priced_losses": whole(0, 1)}),
        aggregates=AGGREGATES,
        interties=f"intertie,bus,import_limit_mw,loss_share\nTIE,A,{whole(30, 100)},0.03",
        meea_certificates=f"resource,mwh\nAGREED,{whole(0, 40)}",
        contingencies=f"contingency,branch\nLOSS,{lost}",
        forced_outages=f"branch,hour,interval\n{other},2,{whole(1, 6)}",
        constraint_actions=table(
            {"constraint": one, "action": "drop", "hour": 1},
            {"constraint": one, "action": "enforce", "outage_of": other, "limit_share": 0.8},
            {"constraint": lost, "action": "enforce", "margin_mw": whole(0, 10)},
            {"contingency": "LOSS", "action": "drop", "hour": whole(1, 2)},
        ),
        distribution_factors=f"aggregate,bus,hour,weight\nDAMS,A,2,{whole(0, 9)}\nDAMS,D,2,3",
        load_estimates=table(
            *(
                {"bus": bus, "day": day, "minute": minute, "mw": whole(20, 100)}
                for day, minute in times
                for bus in HOME[1:]
            )
        ),
        crrs="crr,holder,source,sink,mw\nR,BANK,DAMS,LAP,10",
    )


@pytest.mark.long
@pytest.mark.parametrize("seed", [5, 6])
def test_a_random_network_verifies(seed):
    results = gridclear.run(random_case(seed), through="day-ahead", executor="inline")
    assert gridclear.verify(results).failures == ()
