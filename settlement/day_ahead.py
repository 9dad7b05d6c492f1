"""Day-ahead energy, RUC availability, and the surplus that losses leave."""

from collections.abc import Iterator

from settlement.books import Books
from settlement.circular import DAY_AHEAD_CUT
from settlement.contracts import credits
from settlement.contracts.subsystems import elections
from settlement.demand import loss_base_mwh
from settlement.ledger import Charge, Posting, post, post_energy
from settlement.periods import Period
from settlement.portfolio import Portfolio
from settlement.virtuals import VIRTUAL_AWARD

ENERGY = Charge("SET-5", "Day-ahead energy", Period.HOUR, "6011")
SUBSYSTEM_ENERGY = Charge("SET-6", "Day-ahead subsystem energy", Period.HOUR, "6011")
LOSS_SURPLUS = Charge("SET-10", "Day-ahead loss surplus", Period.HOUR)
RUC_AVAILABILITY = Charge("SET-11", "RUC availability", Period.HOUR, "6800")
# The lines whose congestion components are the congestion charge (SET-9).
DAY_AHEAD_ENERGY = (ENERGY, SUBSYSTEM_ENERGY, VIRTUAL_AWARD)


def energy(portfolio: Portfolio) -> Iterator[Posting]:
    """Every schedule settles at the LMP of its node, LAP or intertie (11.2.1)."""
    day_ahead, member = portfolio.day_ahead, elections(portfolio).member
    for charge, settled in ((ENERGY, ~member), (SUBSYSTEM_ENERGY, member)):
        yield post_energy(charge, portfolio.payers, day_ahead.mw * settled, day_ahead.prices)


def ruc_availability(portfolio: Portfolio) -> Iterator[Posting]:
    """RUC awards earn the RUC price; they leave out RA capacity and minimum load (11.2.2.1)."""
    ruc = portfolio.day_ahead.ruc
    yield post(RUC_AVAILABILITY, portfolio.payers, ruc.award_mw, ruc.price)


def loss_surplus(books: Books) -> Iterator[Posting]:
    """Return what energy collected beyond the congestion charge of SET-9 (11.2.1.6)."""
    charges = (*DAY_AHEAD_ENERGY, credits.DAY_AHEAD.losses, credits.DAY_AHEAD.contract_losses)
    surplus = books.pool((*charges, DAY_AHEAD_CUT), Period.HOUR) - books.congestion(
        DAY_AHEAD_ENERGY, Period.HOUR
    )
    yield books.allocate(LOSS_SURPLUS, -surplus, books.by_sc(loss_base_mwh, Period.HOUR))
