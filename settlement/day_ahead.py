"""Day-ahead energy, RUC availability, and the surplus that losses leave."""

from collections.abc import Iterator

from settlement.books import Books
from settlement.ledger import Charge, Posting, post, post_energy
from settlement.periods import Period
from settlement.portfolio import Portfolio

ENERGY = Charge("SET-5", "Day-ahead energy", Period.HOUR, "6011")
LOSS_SURPLUS = Charge("SET-10", "Day-ahead loss surplus", Period.HOUR)
RUC_AVAILABILITY = Charge("SET-11", "RUC availability", Period.HOUR, "6800")


def energy(portfolio: Portfolio) -> Iterator[Posting]:
    """Every schedule settles at the LMP of its node, LAP or intertie (11.2.1)."""
    day_ahead = portfolio.day_ahead
    yield post_energy(ENERGY, portfolio.payers, day_ahead.mw, day_ahead.prices)


def ruc_availability(portfolio: Portfolio) -> Iterator[Posting]:
    """RUC awards earn the RUC price; they leave out RA capacity and minimum load (11.2.2.1)."""
    ruc = portfolio.day_ahead.ruc
    yield post(RUC_AVAILABILITY, portfolio.payers, ruc.award_mw, ruc.price)


def loss_surplus(books: Books) -> Iterator[Posting]:
    """Return what energy collected beyond the congestion charge of SET-9 (11.2.1.6)."""
    surplus = books.pool([ENERGY], Period.HOUR) - books.congestion([ENERGY], Period.HOUR)
    yield books.allocate(LOSS_SURPLUS, -surplus)
