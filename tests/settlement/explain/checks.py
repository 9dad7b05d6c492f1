"""What must hold of the explanation of any statement line."""

import json
from dataclasses import asdict

import pytest

from settlement.catalogue.charge import Method
from settlement.charges import CATALOGUE
from settlement.explain import explain_line
from settlement.explain.arithmetic import ADJUSTED

KEYS = ("charge", "resource", "hour", "interval", "detail")


def check_pools(tables):
    """Sources add up to their pool, and each that is a charge declares the pool's as its closer."""
    pools = tables["pools"]
    sums = pools.groupby(["charge", "hour", "interval", "detail"]).agg(
        {"pool_usd": "first", "source_usd": "sum"}
    )
    assert sums["source_usd"].tolist() == pytest.approx(sums["pool_usd"].tolist(), abs=1e-6)
    for name, source in set(zip(pools["charge"], pools["source"], strict=True)):
        charge, fed = CATALOGUE.charges[name], CATALOGUE.charges.get(source)
        assert fed is None or fed.rule == charge.rule or charge in CATALOGUE.closers(fed), source


def check_explanations(case, tables):
    """For each charge's largest line."""
    check_pools(tables)
    lines = tables["statement_lines"]
    for line in lines.loc[lines["amount_usd"].abs().groupby(lines["charge"]).idxmax()].itertuples():
        answer = explain_line(case, tables, line.party, **{key: getattr(line, key) for key in KEYS})
        assert (answer.lines, answer.amount_usd) == (1, line.amount_usd)
        json.dumps(asdict(answer), allow_nan=False)
        steps = [step for step in answer.tables[0].rows if step[0] != ADJUSTED]
        if line.rule != "SET-13":
            assert round(sum(step[2] for step in steps), 2) == line.amount_usd, answer.title
            pooled = CATALOGUE.charges[line.charge].method in (Method.SHARE, Method.RATE)
            assert (answer.share is not None) == pooled or not line.amount_usd, answer.title
