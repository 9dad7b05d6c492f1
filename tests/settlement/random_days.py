"""Seeded days with a little of everything: congestion, losses, an island, outages and noise."""

import numpy as np
import pandas as pd

from tests.cases import case_of

GRID = {
    "buses": "bus\nA\nB\nC\nD\nFAR",
    "aggregates": "aggregate,kind,bus,weight\nLAP,default_lap,B,1\nLAP,default_lap,C,2",
    "interties": "intertie,bus,import_limit_mw\nTIE,A,50",
    "contingencies": "contingency,branch\nLOSE_AB,AB",
}
FEES = "fee,rate_usd\nmarket_services,0.1\nsystem_operations,0.3\nbid_segment,0.005"
RESOURCES = """
    resource,sc,kind,location,pmin_mw,pmax_mw,ramp_mw_per_min,startup_usd,min_load_usd_per_h,min_up_h
    BASE,NORTH,generator,A,60,260,3,900,1200,2
    MID,NORTH,generator,B,30,140,2,600,1300,1
    PEAK,SOUTH,generator,C,20,120,10,300,1500,0.5
    HYDRO,SOUTH,generator,D,0,90,6,,,
    WIND,GREEN,generator,D,0,80,,,,
    DIESEL,ISLE,generator,FAR,0,30,,,,
    IMPORT,TRADER,import,TIE,0,70,,,,
    EXPORT,TRADER,export,D,0,30,,,,
    CITY,CITY,load,LAP,,,,,,
    TOWN,SOUTH,load,LAP,,,,,,
    MILL,MILL,load,D,,,,,,
    VILLAGE,ISLE,load,FAR,,,,,,"""
BIDS = {
    "BASE": (60, 260, 18),
    "MID": (30, 140, 35),
    "PEAK": (20, 120, 70),
    "HYDRO": (0, 90, 45),
    "WIND": (0, 80, -5),
    "DIESEL": (0, 30, 120),
    "IMPORT": (0, 70, 25),
}
LOADS = {"CITY": 200, "TOWN": 90, "MILL": 50, "VILLAGE": 24}


def table(columns, rows):
    return pd.DataFrame(rows, columns=columns.split())


def random_case(seed, hours=2):
    random = np.random.default_rng(seed)
    clock = [(hour, interval) for hour in range(1, hours + 1) for interval in range(1, 13)]
    load_mw = {name: mw * random.uniform(0.6, 1.3, hours) for name, mw in LOADS.items()}
    forecast_mw = {
        "LAP": load_mw["CITY"] + load_mw["TOWN"],
        "D": load_mw["MILL"],
        "FAR": load_mw["VILLAGE"],
    }
    schedules = [(name, h + 1, mw[h]) for name, mw in load_mw.items() for h in range(hours)]
    forecasts = [
        (location, market, hour, interval, mw[hour - 1] * random.normal(bias, spread))
        for location, mw in forecast_mw.items()
        for market, bias, spread in (("day_ahead", 1.1, 0), ("real_time", 1.04, 0.03))
        for hour, interval in clock
    ]
    failed = random.choice(["BASE", "MID", "HYDRO"])
    return case_of(
        hours,
        **GRID,
        **_offers(random, hours),
        resources=RESOURCES,
        fee_rates=FEES,
        branches=table(
            "branch from_bus to_bus x_pu r_pu limit_mw",
            [
                (a + b, a, b, 0.1, 0.01, random.uniform(90, 160))
                for a, b in ("AB", "BC", "CD", "DA", "AC")
            ],
        ),
        self_schedules=table("resource hour mw", schedules),
        forecasts=table("location market hour interval mw", forecasts),
        resource_limits=table(
            "resource market hour interval pmax_mw",
            [("WIND", "real_time", *at, random.uniform(40, 80)) for at in clock],
        ),
        forced_outages=f"""
            resource,branch,hour,interval,minutes,pmax_mw
            {failed},,{hours},{random.integers(1, 8)},25,{random.choice([0, 65])}
            ,CD,1,{random.integers(1, 12)},30,""",
        as_requirements="product,mw\nreg_up,10\nreg_down,10\nspin,20\nnon_spin,15",
        flex_requirements="direction,mw\nup,400\ndown,60",
        crrs="crr,holder,source,sink,mw,kind\n1,BANK,A,LAP,150,\n2,CITY,TIE,C,40,\n3,BANK,C,A,20,option",
    )


def _offers(random, hours):
    energy = [
        (name, hour, from_mw, to_mw, price + step + random.uniform(0, 8))
        for name, (low_mw, high_mw, price) in BIDS.items()
        for hour in range(1, hours + 1)
        for from_mw, to_mw, step in ((low_mw, high_mw - 20, 0), (high_mw - 20, high_mw, 10))
    ]
    energy += [("EXPORT", hour, 0, 30, random.uniform(20, 90)) for hour in range(1, hours + 1)]
    reserves = [
        (name, product, 20, random.uniform(1, 12))
        for name in ("BASE", "MID", "PEAK", "HYDRO")
        for product in ("reg_up", "reg_down", "spin", "non_spin")
    ]
    return {
        "energy_bids": table("resource hour from_mw to_mw price", energy),
        "as_bids": table("resource product mw price", reserves),
        "ruc_bids": "resource,mw,price\nBASE,200,2\nMID,110,3\nPEAK,100,4\nHYDRO,90,5",
    }


def with_meter_noise(tables, seed):
    meters = tables["meters"]
    noise = np.random.default_rng(seed).normal(1, 0.04, len(meters))
    return {**tables, "meters": meters.assign(mwh=meters["mwh"] * noise)}
