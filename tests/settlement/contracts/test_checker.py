"""`verify` notices a wrong credit, trade or penalty."""

import pytest

from market.verify.check import conclude
from settlement.verify import contracts
from settlement.verify.ledger import Ledger
from tests.settlement.contracts.test_charges import day_of, importing, trades, with_contract
from tests.settlement.contracts.test_subsystems import day_of as subsystem_day
from tests.settlement.contracts.test_subsystems import metered

DAYS = {
    "SET-8": lambda: with_contract("tor,true,0.02"),
    "SET-38": lambda: day_of(trades=trades("T,GEN,TOWN,60,B,H,")),
    "SET-40": importing,
    "SET-55": lambda: metered(subsystem_day("gross,true,,"), g1_meter=30),
}


@pytest.mark.parametrize("rule", DAYS)
def test_doubled_lines_are_caught(rule):
    day = DAYS[rule]()
    tables = day.tables | day.settle().tables

    def failures(lines):
        through = "real-time" if rule == "SET-55" else "day-ahead"
        ledger = Ledger(day.case, tables | {"statement_lines": lines}, through)
        return [conclude(name, check(ledger)).failures for name, check in contracts.CHECKS]

    lines = tables["statement_lines"].copy()
    assert not any(failures(lines))
    lines.loc[lines["rule"] == rule, ["price", "amount_usd"]] *= 2
    assert sum(map(bool, failures(lines))) == 1
