"""Honest results, and ways to spoil them that `verify` must notice."""

from dataclasses import replace
from functools import cache, partial

import pandas as pd

import gridclear
from market.verify.checks import MARKET_CHECKS
from market.verify.markets import read_runs
from tests.cases import case_of


@cache
def honest():
    """Two congested, lossy hours with every kind of award, in which PEAKER fails at 01:20."""
    case = case_of(
        hours=2,
        buses="bus,zone\nA,north\nB,north\nC,south",
        branches="""
            branch,from_bus,to_bus,x_pu,r_pu,limit_mw,emergency_limit_mw
            AB,A,B,0.1,0.005,,
            BC,B,C,0.1,0.005,,
            AC,A,C,0.1,0.005,200,320
        """,
        contingencies="contingency,branch\nlose_AB,AB",
        interties="intertie,bus,import_limit_mw\nTIE,B,30",
        resources="""
            resource,sc,kind,location,pmin_mw,pmax_mw,ramp_mw_per_min,initial_mw,startup_usd,min_load_usd_per_h,startup_minutes
            CHEAP,GENCO,generator,A,50,500,10,280,,1000,
            DEAR,GENCO,generator,B,0,300,10,60,,,
            PEAKER,CITY,generator,C,20,100,5,,300,900,400
            IMPORT,TRADER,import,TIE,0,50,,,,,
            TOWN,CITY,load,C,,,,,,,
            FARM,COOP,load,B,,,,,,,
        """,
        energy_bids="""
            resource,from_mw,to_mw,price
            CHEAP,50,500,20
            DEAR,0,300,80
            PEAKER,20,100,200
            IMPORT,0,50,25
        """,
        default_energy_bids="resource,from_mw,to_mw,price\nDEAR,0,300,50",
        self_schedules="resource,hour,mw\nTOWN,1,300\nTOWN,2,340\nFARM,,100",
        forecasts="location,hour,mw\nC,1,310\nC,2,360\nB,,100",
        as_requirements="product,mw\nspin,20\nreg_up,10",
        as_bids="resource,product,mw,price\nCHEAP,spin,40,3\nDEAR,spin,40,6\nDEAR,reg_up,30,8",
        ruc_bids="resource,mw,price\nDEAR,200,4\nCHEAP,100,2",
        flex_requirements="direction,mw\nup,15",
        forced_outages="resource,hour,interval\nPEAKER,2,5",
        meters="resource,hour,interval,mwh\nDEAR,1,3,2",
        crrs="crr,holder,source,sink,mw\nR1,BANK,A,C,50\nR2,CITY,A,B,20",
    )
    return gridclear.run(case, executor="inline")


def with_table(results, table, rows):
    return replace(results, tables={**results.tables, table: rows})


def chosen(rows, query):
    """The first row that matches."""
    return rows.query(query).index[0]


def shifted(results, table, query, **steps):
    """With these amounts added to one row."""
    rows = results[table].copy()
    row = chosen(rows, query)
    for column, step in steps.items():
        rows.loc[row, column] += step
    return with_table(results, table, rows)


def rewritten(results, table, query, **values):
    rows = results[table].copy()
    rows.loc[chosen(rows, query), list(values)] = list(values.values())
    return with_table(results, table, rows)


def dropped(results, table, query):
    return with_table(results, table, results[table].drop(chosen(results[table], query)))


def repeated(results, table, query):
    rows = results[table]
    return with_table(
        results, table, pd.concat([rows, rows.loc[[chosen(rows, query)]]], ignore_index=True)
    )


def failures(check, results):
    """Each failed check's name, with its messages."""
    checks = check(results.case, results.tables, results.summary)
    return {each.name: each.failures for each in checks if each.failures}


def failures_of(name, results):
    """One check alone, which is much quicker than all of them."""
    check, markets = next(entry[1:] for entry in MARKET_CHECKS if entry[0] == name)
    runs = read_runs(results.case, results.tables, results.summary["through"])
    checked = [run for market, run in runs.items() if market in markets]
    return [text for run in checked for found in check(run) for text in found.failures]


def with_case(results, table, query, **figures):
    """The same results, for a case with other figures in one row."""
    rows = results.case[table].copy()
    rows.loc[chosen(rows, query), list(figures)] = list(figures.values())
    return replace(results, case=replace(results.case, tables={**results.case.tables, table: rows}))


def with_resource(results, name, **figures):
    return with_case(results, "resources", f"resource == '{name}'", **figures)


def shift(table, query, **steps):
    return partial(shifted, table=table, query=query, **steps)


def rewrite(table, query, **values):
    return partial(rewritten, table=table, query=query, **values)


def drop(table, query):
    return partial(dropped, table=table, query=query)


def limit(name, **figures):
    return partial(with_resource, name=name, **figures)


def register(table, query, **figures):
    return partial(with_case, table=table, query=query, **figures)
