"""Rights that passed the feasibility test are paid in full by a day-ahead on the same grid."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gridclear
from tests.cases import case_of

BUSES = [f"N{number}" for number in range(6)]
RULES = {
    "losses": False,
    "mitigation": False,
    "effectiveness_threshold": 0,
    "crr_time_of_use": "off_peak",
}


def random_case(random):
    """Every bus can serve its own load, so no limit is ever relaxed."""
    ends = [(n, (n + 1) % 6) for n in range(6)] + [random.choice(6, 2, replace=False) for _ in "ab"]
    limit_mw = random.integers(15, 60, len(ends))
    branches = pd.DataFrame(np.array(BUSES)[np.array(ends)], columns=["from_bus", "to_bus"]).assign(
        branch=[f"L{number}" for number in range(len(ends))],
        x_pu=random.uniform(0.05, 0.3, len(ends)),
        limit_mw=limit_mw,
        emergency_limit_mw=1.2 * limit_mw,
    )
    units = pd.DataFrame({"resource": [f"G{bus}" for bus in BUSES], "location": BUSES})
    load = pd.DataFrame({"resource": ["LOAD"], "location": "LAP", "kind": "load", "sc": "CITY"})
    bids = []
    for number in range(25):
        source, sink = random.choice([*BUSES, "LAP"], 2, replace=False)
        price, fall = random.uniform(-10, 60), random.choice([0, 25])
        path = (f"B{number}", f"H{number % 3}", source, sink)
        bids += [(*path, 0, price), (*path, random.integers(10, 900) / 10, price - fall)]
    laps = pd.DataFrame({"bus": BUSES[3:], "weight": random.uniform(1, 3, 3)})
    asked = pd.DataFrame({"nomination": BUSES[:3], "source": BUSES[:3], "tier": [1, 1, 2]})
    return case_of(
        1,
        RULES,
        buses=pd.DataFrame({"bus": BUSES}),
        branches=branches,
        contingencies="contingency,branch\nONE,L0\nTWO,L2\nTWO,L6",
        aggregates=laps.assign(aggregate="LAP", kind="default_lap"),
        resources=pd.concat([units.assign(kind="generator", sc="GENCO", pmax_mw=400), load]),
        energy_bids=units[["resource"]].assign(
            from_mw=0, to_mw=400, price=np.sort(random.integers(10, 90, 6))
        ),
        self_schedules="resource,mw\nLOAD,350",
        crrs="crr,holder,source,sink,mw,kind\nMERCHANT,M,N1,N4,5,option",
        crr_loads="holder,sink,mw\nCITY,LAP,350",
        crr_nominations=asked.assign(holder="CITY", sink="LAP", mw=random.integers(5, 40, 3)),
        crr_bids=pd.DataFrame(bids, columns=["bid", "holder", "source", "sink", "mw", "price"]),
    )


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
def test_feasible_rights_are_fully_funded(seed):
    """CRR-6, SET-13"""
    case = random_case(np.random.default_rng(seed))
    allocation = gridclear.run_crr("allocate", case)
    auction = gridclear.run_crr("auction", case, after=allocation)
    assert gridclear.verify(allocation).failures + gridclear.verify(auction).failures == ()
    crrs = auction["crrs"]
    day = replace(case, tables={**case.tables, "crrs": crrs})
    results = gridclear.run(day, through="day-ahead", gap=0, executor="inline")

    price = results["lmps"].query("market == 'ifm'").set_index("location")["congestion"]
    notional_usd = (crrs["mw"] * (crrs["sink"].map(price) - crrs["source"].map(price))).sum()
    paid_usd = (
        -results["statement_lines"].query("rule == 'SET-13' and hour == 1")["amount_usd"].sum()
    )
    limits = results["constraints"].query("market == 'ifm'")
    cleared_mw = pd.concat([allocation["crr_cleared"], auction["crr_cleared"]])["mw"].sum()
    rounded_off_mw = abs(cleared_mw - (crrs["mw"].sum() - 5))
    assert len(limits) and len(auction["crr_constraints"])
    assert paid_usd == pytest.approx(
        notional_usd, abs=0.2 + rounded_off_mw * limits["shadow_price"].sum()
    )
