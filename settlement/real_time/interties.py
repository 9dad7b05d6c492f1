"""The charge on hourly imports and exports that do not flow as awarded (SET-51, 11.31)."""

from collections.abc import Iterator

import numpy as np

from network.arrays import Floats
from settlement.books import Books
from settlement.catalogue import inputs
from settlement.catalogue.charge import Charge, pool_share, posts
from settlement.demand import measured_demand_mwh
from settlement.exceptional.effects import tie_instruction_mw
from settlement.ledger import Posting, post
from settlement.periods import INTERVALS, QUARTERS, Period, hold, split, total
from settlement.portfolio import Portfolio

REFUND = pool_share(
    "SET-51",
    "Intertie deviation refund",
    Period.DAY,
    section="11.31",
    meaning="The day's intertie deviation charges go back to demand.",
    quantity="Measured Demand, less what was scheduled under existing rights",
)
DEVIATION = Charge(
    "SET-51",
    "Intertie deviation",
    Period.QUARTER,
    section="11.31",
    meaning="An hourly import or export is charged for not flowing as it was awarded.",
    quantity="the difference between its award and its e-tag, either way",
    price="a share of the highest of the quarter's FMM and RTD LMPs, or the floor if more; both "
    "are lower for a declined award",
    inputs=(inputs.SCHEDULES.of(market="hasp"), inputs.METER, inputs.LMPS.of(market="fmm rtd")),
    balanced_by=(REFUND.name,),
)


@posts(DEVIATION)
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


@posts(REFUND)
def refund(books: Books) -> Iterator[Posting]:
    base_mwh = books.by_sc(demand_without_rights_mwh, Period.DAY)
    yield books.allocate(REFUND, books.costs([DEVIATION], Period.DAY), base_mwh)
