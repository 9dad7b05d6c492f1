"""The charge on hourly imports and exports that do not flow as awarded (SET-51, 11.31)."""

from collections.abc import Iterator

import numpy as np

from network.arrays import Floats
from settlement.books import Books
from settlement.demand import measured_demand_mwh
from settlement.exceptional.effects import tie_instruction_mw
from settlement.ledger import Charge, Posting, post
from settlement.periods import INTERVALS, QUARTERS, Period, hold, split, total
from settlement.portfolio import Portfolio

DEVIATION = Charge("SET-51", "Intertie deviation", Period.QUARTER)
REFUND = Charge("SET-51", "Intertie deviation refund", Period.DAY)


def deviation(portfolio: Portfolio) -> Iterator[Posting]:
    """Existing rights, dynamic resources and curtailments for reliability are exempt."""
    fleet, real_time, rules = portfolio.fleet, portfolio.real_time, portfolio.rules
    quarters = portfolio.hours * QUARTERS
    contract_mw = np.maximum(portfolio.day_ahead.offers.contract_mw, real_time.offers.contract_mw)
    awarded_mw = np.maximum(np.abs(tie_instruction_mw(portfolio)), hold(contract_mw))
    tagged_mw = np.maximum(np.abs(real_time.metered_mw), hold(contract_mw))
    missed_mw = (awarded_mw - tagged_mw) * (fleet.hourly_block & ~real_time.tags.curtailed)
    highest_rtd = split(real_time.rtd.prices.lmp, quarters).max(axis=-1)
    lmp = np.maximum(real_time.fmm.prices.lmp, highest_rtd)
    price = np.where(
        split(real_time.tags.declined, quarters).all(axis=-1),
        np.maximum(rules.declined_intertie_share * lmp, rules.declined_intertie_floor),
        np.maximum(rules.intertie_deviation_share * lmp, rules.intertie_deviation_floor),
    )
    yield post(DEVIATION, portfolio.payers, -np.abs(total(missed_mw, quarters)) / INTERVALS, price)


def demand_without_rights_mwh(portfolio: Portfolio) -> Floats:
    """Measured Demand, less what was scheduled under existing contracts and ownership rights."""
    demand_mwh = total(measured_demand_mwh(portfolio), portfolio.hours)
    return np.maximum(demand_mwh - portfolio.day_ahead.offers.contract_mw, 0)


def refund(books: Books) -> Iterator[Posting]:
    base_mwh = books.by_sc(demand_without_rights_mwh, Period.DAY)
    yield books.allocate(REFUND, -books.pool([DEVIATION], Period.DAY), base_mwh)
