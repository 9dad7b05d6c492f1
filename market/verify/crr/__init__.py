"""An independent check of a CRR process, from its case and its result tables alone."""

from market.case.case import Case
from market.case.terms import periods_of
from market.results.report import Tables
from market.verify.check import Check, conclude
from market.verify.crr import awards, holdings
from market.verify.crr.network import Released

OF_EACH_TEST = (
    ("awards fit the network, intact and after each contingency", awards.feasible),
    ("only a full limit has a shadow price", awards.binding_limits),
    ("no bid or nomination would rather have other MW", awards.optimal),
    ("prices are shadow prices times shift factors", awards.prices),
)
OF_THE_WHOLE = (
    ("awards are what cleared, rounded down to 0.1 MW", holdings.rounded),
    ("each entry is accepted or rejected", holdings.answered),
    ("allocations keep to their caps", holdings.within_caps),
    ("holdings change by just what is registered", holdings.conserved),
)


def check_crrs(case: Case, tables: Tables, process: str) -> list[Check]:
    tests = []
    for period in periods_of(case) if process in ("allocate", "auction") else ():
        network = Released(case, period)
        for tier in period.among(tables["crr_cleared"])["tier"].unique().tolist():
            tests.append(awards.Test(network, tables, tier))
    checks = [
        *(
            conclude(name, (f for test in tests for f in check(test)))
            for name, check in OF_EACH_TEST
        ),
        *(conclude(name, check(case, tables, process)) for name, check in OF_THE_WHOLE),
    ]
    return [check for check in checks if check.compared]
